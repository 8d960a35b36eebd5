package dev.qrp.model;

import dev.qrp.data.Frame;
import dev.qrp.formula.Calculator;
import dev.qrp.formula.Computation;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.ResponseScale;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a fit is asked for each row, in this order: its quantiles at some levels; the two ends of
 * its interval for each coverage; the logit of P(Y ≤ y) for each threshold; and each quantile's two
 * confidence limits.
 *
 * @param rearrange concerns the quantiles and their limits. The others always rest on sorted ones.
 * @param confidence that of the limits; 0 for none
 */
public record Outputs(
    double[] taus,
    double[] coverages,
    boolean rearrange,
    List<Threshold> thresholds,
    double confidence)
    implements Serializable {
  public Outputs(double[] taus, double[] coverages, boolean rearrange) {
    this(taus, coverages, rearrange, List.of(), 0);
  }

  public static Outputs quantiles(double[] taus, boolean rearrange) {
    return new Outputs(taus, new double[0], rearrange);
  }

  /**
   * A value of the response for each row.
   *
   * @param scale null if it is on that of the formula
   */
  public record Threshold(Computation value, @Nullable ResponseScale scale)
      implements Serializable {
    /**
     * One that the response passes as it was recorded. If that is rounded, it is the end of a step.
     */
    public static Threshold recorded(
        ModelSpec spec, Computation value, @Nullable ResponseScale scale) {
      Optional<ResponseScale> own = ResponseScale.find(spec);
      return !spec.rounding().applies() || own.isEmpty()
          ? new Threshold(value, scale)
          : new Threshold(
              spec.rounding().upperEnd(scale == null ? own.get().inverse().on(value) : value),
              own.get());
    }

    public double[] of(Frame frame) {
      double[] values = Calculator.values(value, frame);
      return scale == null ? values : scale.apply(values);
    }
  }

  public int firstEnd() {
    return taus.length;
  }

  public int firstLogit() {
    return firstEnd() + 2 * coverages.length;
  }

  public int firstLimit() {
    return firstLogit() + thresholds.size();
  }

  public int size() {
    return firstLimit() + (confidence > 0 ? 2 * taus.length : 0);
  }

  /** The columns that a row needs for these. */
  public List<String> columns(ModelSpec spec) {
    return Stream.concat(
            spec.formula().scored().stream(),
            thresholds.stream().flatMap(each -> each.value.columns().stream()))
        .distinct()
        .toList();
  }
}
