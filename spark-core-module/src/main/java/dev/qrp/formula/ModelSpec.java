package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A formula with the kinds of its columns, and the frame columns that hold weights and clusters.
 *
 * @param weights empty for equal weights
 * @param cluster empty for independent rows
 */
public record ModelSpec(Formula formula, Map<String, Kind> kinds, String weights, String cluster)
    implements Serializable {

  /** The frame columns in which a row must be complete. */
  public List<String> columns() {
    return Stream.concat(
            formula.variables().stream(),
            Stream.of(weights, cluster).filter(name -> !name.isEmpty()))
        .distinct()
        .toList();
  }

  /** The cluster's column as the user named it, or the empty string. */
  public String clusterColumn() {
    return cluster.startsWith("\t") ? cluster.substring(1, cluster.length() - 1) : cluster;
  }

  /** The frame column that holds a cluster column's keys. No formula can name it. */
  public static String clusterKey(String column) {
    return column.isEmpty() ? "" : "\t" + column + "\t";
  }

  /** How to compute the response. */
  public Computation response() {
    return new Resolver(kinds, new Learner.Refusing()).number(formula.response());
  }

  public double[] response(Frame frame) {
    return Calculator.values(response(), frame);
  }

  /** The complete rows of positive weight. */
  public Frame rowsToFit(Frame raw) {
    return positivelyWeighted(raw.complete(columns()));
  }

  public Frame positivelyWeighted(Frame frame) {
    if (weights.isEmpty()) {
      return frame;
    }
    double[] values = frame.numbers(weights);
    for (double weight : values) {
      if (weight < 0 || Double.isInfinite(weight)) {
        throw InputException.of(
            "the weights in column %s must be finite and not negative, but one is %s.",
            Text.quote(weights), Text.number(weight));
      }
    }
    int[] positive = IntStream.range(0, values.length).filter(i -> values[i] > 0).toArray();
    return positive.length == values.length ? frame : frame.select(positive);
  }

  public double[] weightsOf(Frame frame) {
    return weights.isEmpty() ? Arithmetic.filled(frame.rows(), 1) : frame.numbers(weights);
  }

  /** The same response on an intercept alone, with the given weights. */
  public ModelSpec constant(String newWeights) {
    return new ModelSpec(
        Formula.withoutTerms(
            formula.response().text() + " ~ 1", formula.response(), true, List.of()),
        kinds,
        newWeights,
        "");
  }
}
