package dev.qrp.summary;

import dev.qrp.formula.Computation;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The computed numbers and categories that a summary should cover. Each is computed once. */
public final class SummaryRequest implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The label is that of the first term to ask, for messages. */
  record Item(String label, Computation value) implements Serializable {}

  final List<Item> numbers = new ArrayList<>();
  final List<Item> factors = new ArrayList<>();

  final int mostCategories;
  private final Map<Computation, Integer> numberPositions = new HashMap<>();

  public SummaryRequest(int mostCategories) {
    this.mostCategories = mostCategories;
  }

  int positionOfNumber(Computation number) {
    return numberPositions.getOrDefault(number, -1);
  }

  public void range(String label, Computation number) {
    if (numberPositions.putIfAbsent(number, numbers.size()) == null) {
      numbers.add(new Item(label, number));
    }
  }

  public void counts(String label, Computation text) {
    if (position(factors, text) < 0) {
      factors.add(new Item(label, text));
    }
  }

  static int position(List<Item> items, Computation value) {
    return IntStream.range(0, items.size())
        .filter(i -> items.get(i).value().equals(value))
        .findFirst()
        .orElse(-1);
  }
}
