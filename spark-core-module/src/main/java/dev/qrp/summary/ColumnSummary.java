package dev.qrp.summary;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Text;
import dev.qrp.data.Cells;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** What one pass learns about one column of the data. */
public final class ColumnSummary implements Serializable {
  private static final long serialVersionUID = 1L;

  long missing;
  public long vectorEntries;
  public final Range range = new Range();
  final MissingCodes codes = new MissingCodes();

  /** The rows of each value, for a column of categories. Past the limit, the first in order. */
  final HashMap<String, Long> counts = new HashMap<>();

  void add(String name, Cells cells) {
    Range batch = Range.of(cells.values());
    range.merge(batch);
    codes.add(cells.values(), batch);
    vectorEntries += cells.entries().length;
    if (!Arrays.stream(cells.entries()).allMatch(Double::isFinite)) {
      throw InputException.of("a vector in %s has an infinite entry. Remove such rows.", name);
    }
  }

  void count(Map<String, Long> more) {
    more.forEach((value, rows) -> counts.merge(value, rows, Long::sum));
    if (!hasAllCounts()) {
      counts.keySet().stream()
          .sorted()
          .skip(Limits.CATEGORIES + 1)
          .toList()
          .forEach(counts::remove);
    }
  }

  boolean hasAllCounts() {
    return counts.size() <= Limits.CATEGORIES;
  }

  void merge(ColumnSummary other) {
    missing += other.missing;
    vectorEntries += other.vectorEntries;
    range.merge(other.range);
    codes.merge(other.codes);
    count(other.counts);
  }

  /** The commonest category, or else the mean. */
  public String typical() {
    return counts.isEmpty()
        ? Text.number(range.mean())
        : Collections.max(new TreeMap<>(counts).entrySet(), Map.Entry.comparingByValue()).getKey();
  }
}
