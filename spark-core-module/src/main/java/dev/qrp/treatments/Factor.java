package dev.qrp.treatments;

import dev.qrp.data.Counts;
import dev.qrp.data.Frame;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Labeller;
import java.io.Serializable;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A column whose categories are arms or segments.
 *
 * @param declared the order of the categories, if the column has one
 */
public record Factor(String column, Computation text, List<String> declared)
    implements Serializable {
  /**
   * The field of its categories as text. The column itself stays, since it may be a covariate too.
   */
  String labelled() {
    return " category of " + column;
  }

  Frame added(Frame frame) {
    return frame.with(labelled(), Labeller.labels(text, frame));
  }

  /** The rows of each category that has any, in order. The frame has counts. */
  Map<String, Double> counts(Frame distinct) {
    Map<String, Double> found = new HashMap<>();
    for (int row = 0; row < distinct.rows(); row++) {
      String category = Labeller.at(distinct.column(labelled()), row);
      if (category != null) {
        found.merge(category, distinct.numbers(Counts.COUNT)[row], Double::sum);
      }
    }
    Map<String, Double> ordered = new LinkedHashMap<>();
    Stream.concat(declared.stream(), Labeller.sorted(text, found.keySet()).stream())
        .filter(found::containsKey)
        .forEach(category -> ordered.put(category, found.get(category)));
    return ordered;
  }
}
