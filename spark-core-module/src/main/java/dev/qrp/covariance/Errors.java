package dev.qrp.covariance;

import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.exact.Outcome;
import dev.qrp.model.Covariance;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;

/**
 * The estimated variation of a process.
 *
 * @param bridge as in {@link Covariance}
 * @param spreads by τ; empty where the method failed
 * @param columns R's, that the spreads have degrees of freedom for; empty if each has one for all
 */
public record Errors(
    ErrorMethod kind,
    boolean bridge,
    Map<Double, Optional<CovarianceFactor>> spreads,
    int[] columns) {
  /** The sums of one pass, within the 64 MiB that Kryo allows a result by default. */
  public static final long PASS_BYTES = 60_000_000;

  /** The most that the pooled sums of all levels take. */
  public static long kernelBytes(int width, int levels, boolean clustered) {
    return (levels + 1) * PooledSums.bytes(width, Bundles.most(width, levels, clustered));
  }

  public static Errors none() {
    return new Errors(ErrorMethod.NONE, true, Map.of(), new int[0]);
  }

  public static Errors of(
      ErrorMethod kind,
      boolean bridge,
      double[] taus,
      IntFunction<Optional<CovarianceFactor>> spreadAt) {
    Map<Double, Optional<CovarianceFactor>> spreads = new TreeMap<>();
    for (int k = 0; k < taus.length; k++) {
      spreads.put(taus[k], spreadAt.apply(k).filter(CovarianceFactor::isFinite));
    }
    return new Errors(kind, bridge, spreads, new int[0]);
  }

  /** Those of some levels that have no entry count as failed, and so get a warning. */
  public Errors failingElsewhere(double[] taus) {
    Map<Double, Optional<CovarianceFactor>> all = new TreeMap<>(spreads);
    Arrays.stream(taus).forEach(tau -> all.putIfAbsent(tau, Optional.empty()));
    return new Errors(kind, bridge, all, columns);
  }

  public Errors without(List<Double> levels) {
    Map<Double, Optional<CovarianceFactor>> others = new TreeMap<>(spreads);
    levels.forEach(others::remove);
    return new Errors(kind, bridge, others, columns);
  }

  public Errors about(List<EffectiveSample> supports) {
    return new Errors(
        kind, bridge, spreads, supports.stream().mapToInt(EffectiveSample::column).toArray());
  }

  /**
   * The errors of one fit, as those of another that a penalty or a shape has moved away from it. A
   * multiple of the move may be bias, so it counts as one more source of error.
   */
  public Errors around(Outcome moved, Outcome own, double multiple) {
    return plus(
        tau ->
            Arithmetic.scaled(
                multiple / (bridge ? Math.sqrt(tau * (1 - tau)) : 1),
                Arithmetic.combine(
                    1,
                    moved.at(tau).plane().coefficients(),
                    -1,
                    own.at(tau).plane().coefficients())));
  }

  /** The standard error of a target; NaN at a level that has none. */
  public double error(double tau, double[] loadings) {
    return spreads
        .getOrDefault(tau, Optional.empty())
        .map(spread -> CovarianceFactor.error(spread.factor(), loadings))
        .orElse(Double.NaN);
  }

  /** With each level's standard errors multiplied by a factor, which is given by τ. */
  public Errors times(DoubleUnaryOperator factor) {
    return map(
        (tau, found) ->
            new CovarianceFactor(
                Arithmetic.scaled(factor.applyAsDouble(tau), found.factor()),
                found.degreesOfFreedom()));
  }

  /** With one more source of error, which is given by τ. */
  public Errors plus(DoubleFunction<double[]> source) {
    return map((tau, found) -> found.plus(source.apply(tau)));
  }

  private Errors map(BiFunction<Double, CovarianceFactor, CovarianceFactor> change) {
    Map<Double, Optional<CovarianceFactor>> changed = new TreeMap<>();
    spreads.forEach(
        (tau, spread) -> changed.put(tau, spread.map(found -> change.apply(tau, found))));
    return new Errors(kind, bridge, changed, columns);
  }

  /**
   * The model's covariance, in the response's units. It warns of levels at which the method failed.
   */
  public Covariance covariance(double[] taus, double responseScale, Progress progress) {
    List<Double> failed =
        spreads.entrySet().stream()
            .filter(entry -> entry.getValue().isEmpty())
            .map(Map.Entry::getKey)
            .toList();
    if (!failed.isEmpty()) {
      Obstacles.warn(
          failed,
          new Obstacles.Reason(
              Warning.Kind.NO_DENSITY,
              "too few rows lie near the fit to estimate the density of the response there"),
          progress);
    }
    List<CovarianceFactor> byLevel =
        Arrays.stream(taus)
            .mapToObj(
                tau ->
                    spreads
                        .getOrDefault(tau, Optional.empty())
                        .orElse(new CovarianceFactor(new double[0][], Double.POSITIVE_INFINITY)))
            .toList();
    return new Covariance(
        bridge,
        byLevel.stream()
            .map(spread -> Arithmetic.scaled(1 / responseScale, spread.factor()))
            .toArray(double[][][]::new),
        byLevel.stream()
            .mapToDouble(spread -> Arrays.stream(spread.degreesOfFreedom()).max().orElseThrow())
            .toArray(),
        columns,
        byLevel.stream()
            .map(
                spread ->
                    columns.length == 0 || spread.factor().length == 0
                        ? new double[0]
                        : Arrays.stream(spread.degreesOfFreedom())
                            .map(Covariance::coarse)
                            .toArray())
            .toArray(double[][]::new));
  }
}
