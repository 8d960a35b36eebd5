package dev.qrp.summary;

import dev.qrp.common.Meaning;
import dev.qrp.data.Cells;
import dev.qrp.data.Pass;
import dev.qrp.formula.Labeller;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The rows of some wanted texts, however they are spelt, and of others up to a number. */
public record TextCounts(int most, Set<String> wanted)
    implements Pass<Cells, HashMap<String, Long>> {
  @Override
  public HashMap<String, Long> over(int partition, Iterator<Cells> batches) {
    HashMap<String, Long> counts = new HashMap<>();
    batches.forEachRemaining(cells -> add(counts, Labeller.count(cells)));
    return counts;
  }

  @Override
  public HashMap<String, Long> merge(HashMap<String, Long> left, HashMap<String, Long> right) {
    add(left, right);
    return left;
  }

  private void add(Map<String, Long> counts, Map<String, Long> more) {
    Set<String> meant = wanted.stream().map(Meaning::of).collect(Collectors.toSet());
    more.forEach(
        (text, rows) -> {
          if (counts.size() < most || (!meant.isEmpty() && meant.contains(Meaning.of(text)))) {
            counts.merge(text, rows, Long::sum);
          }
        });
  }
}
