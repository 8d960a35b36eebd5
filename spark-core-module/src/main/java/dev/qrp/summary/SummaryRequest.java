package dev.qrp.summary;

import dev.qrp.formula.Computation;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** The computed numbers and categories that a summary should cover. Each is computed once. */
public final class SummaryRequest implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int MOST_HISTOGRAMS = 16;

  /** The label is that of the first term to ask, for messages. */
  record Item(String label, Computation value) implements Serializable {}

  final List<Item> numbers = new ArrayList<>();

  /** The positions of the numbers that get a histogram. */
  final Set<Integer> ranked = new HashSet<>();

  final List<Item> factors = new ArrayList<>();

  final int mostCategories;
  boolean countsRows;
  private final Map<Computation, Integer> numberPositions = new HashMap<>();

  public SummaryRequest(int mostCategories) {
    this.mostCategories = mostCategories;
  }

  /** Asks for the {@link Repeats} too. */
  public void distinctRows() {
    countsRows = true;
  }

  int positionOfNumber(Computation number) {
    return numberPositions.getOrDefault(number, -1);
  }

  public void range(String label, Computation number) {
    if (numberPositions.putIfAbsent(number, numbers.size()) == null) {
      numbers.add(new Item(label, number));
    }
  }

  /** Its range, and a start on its quantiles. */
  public void quantiles(String label, Computation number) {
    range(label, number);
    if (ranked.size() < MOST_HISTOGRAMS) {
      ranked.add(positionOfNumber(number));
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
