package dev.qrp.model;

import dev.qrp.data.Frame;
import dev.qrp.formula.Calculator;
import dev.qrp.formula.Computation;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.ResponseScale;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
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
   * @param forScore whether a value at the cap counts as just below it. The cap's own rank is 1,
   *     which has no normal score.
   */
  public record Threshold(Computation value, @Nullable ResponseScale scale, boolean forScore)
      implements Serializable {
    public Threshold(Computation value, @Nullable ResponseScale scale) {
      this(value, scale, false);
    }

    public Threshold asScore() {
      return new Threshold(value, scale, true);
    }

    /** The greatest value that it takes in a distribution, on the formula's scale. */
    public double most(PooledShape shape) {
      return forScore && Double.isFinite(shape.cap())
          ? shape.cap() - 1e-9 * Math.max(1, Math.abs(shape.cap()))
          : Double.POSITIVE_INFINITY;
    }

    /** Its value if that is the same for all rows. */
    public DoubleStream constant() {
      return value.columns().isEmpty()
          ? Arrays.stream(of(Frame.of(0, 1, Map.of())))
          : DoubleStream.empty();
    }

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
