package dev.qrp.inference;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Batches;
import dev.qrp.data.Frame;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.functions;

/**
 * Conditional distribution functions, whose error is −f(y) · (Q̂ − Q)(F(y)) by Corollary 4.1.
 *
 * <p>At a single point, the limits invert those of the quantiles, so they need no density and stay
 * inside [0, 1]. Contrasts and averages use the delta method.
 */
public final class DistributionFunctions {
  private final Bands bands;
  private final Fit fit;
  private final Kernel kernel;
  private final double[] ys;
  private boolean coarse;

  private DistributionFunctions(Bands bands, double[] ys) {
    this.bands = bands;
    this.ys = ys;
    fit = bands.fit();
    kernel = new Kernel(fit);
  }

  /** By point and y, with a band for each point that is uniform over the given ys. */
  public static Interval[][] estimate(
      Bands bands, Batches<Frame> points, Query query, double[] ys, Progress progress) {
    Fit fit = bands.fit();
    Distribution.requireLevels(fit.taus(), "a distribution function");
    if (query.order() > 0) {
      throw new InputException(
          "a derivative of quantiles has no distribution function. Use a contrast.");
    } else if (ys.length == 0 || !Arrays.stream(ys).allMatch(Double::isFinite)) {
      throw new InputException("give one or more finite values of the response.");
    }
    Limits.check(ys.length, Limits.POINTS, "values of the response");
    Evaluation evaluation =
        new Evaluation(fit, points, query, Math.max(ys.length, fit.grid().size()), progress);
    DistributionFunctions functions = new DistributionFunctions(bands, ys);
    Statistics statistics =
        new AtValues(fit.taus(), fit.coefficients(), fit.diagnostics().rows(), ys);
    List<Interval[]> results =
        query.average() || !query.contrast().isEmpty()
            ? evaluation.map(
                statistics,
                estimates ->
                    functions.byDeltaMethod(estimates, query.contrast().isEmpty() ? 0 : -1))
            : evaluation.arms().stream()
                .map(arms -> functions.byInversion(arms[0], evaluation.at(arms, statistics)))
                .toList();
    if (evaluation.outOfRange() > 0) {
      progress.warn(
          Warning.Kind.BEYOND_LEVELS,
          "at %s some y is outside the fitted quantiles, where the distribution function is"
              + " held at the level %s or %s. Fit wider levels to reach further.",
          Text.count(evaluation.outOfRange(), "point"),
          Text.plain(fit.taus()[0]),
          Text.plain(fit.taus()[fit.taus().length - 1]));
    }
    if (functions.coarse) {
      progress.warn(
          Warning.Kind.COARSE_LEVELS,
          "the fitted levels are too far apart for this precision: interpolating between them can"
              + " cost more than a standard error. Fit more levels.");
    }
    return results.toArray(Interval[][]::new);
  }

  private Interval[] byDeltaMethod(Estimates estimates, double least) {
    Interval[] intervals = bands.pointwise(estimates);
    double[] errors = errors(intervals);
    double uniform = bands.uniformOver(estimates, errors);
    return IntStream.range(0, ys.length)
        .mapToObj(
            s ->
                errors[s] > 0
                    ? intervals[s].banded(uniform).within(least, 1)
                    : Interval.around(intervals[s].estimate(), Double.NaN, 0, 0))
        .toArray(Interval[]::new);
  }

  private Interval[] byInversion(Arm point, Estimates estimates) {
    Linearised[] statistics = estimates.statistics();
    int[] levels = kernel.usableLevels();
    double[] errors = errors(bands.pointwise(estimates));
    double uniform = bands.uniformOver(estimates, errors);
    double[] quantiles = point.fitted(fit.coefficients());
    double[] degrees = bands.degrees().of(point.loadings());
    Interval[] curve =
        Rearrangement.of(
            Arrays.stream(levels)
                .mapToObj(
                    k ->
                        Interval.around(
                            quantiles[k],
                            kernel.error(point.loadings(), k),
                            bands.pointwise(degrees[k]),
                            uniform))
                .toArray(Interval[]::new));
    double[] taus = Arithmetic.gather(fit.taus(), levels, levels.length);
    Distribution estimate = new Distribution(fit.taus(), quantiles);
    Interval[] intervals = new Interval[ys.length];
    for (int s = 0; s < ys.length; s++) {
      double y = ys[s];
      coarse |= estimate.interpolationError(y) > errors[s];
      intervals[s] =
          levels.length == 0 || (estimate.spans(y) && Double.isNaN(errors[s]))
              ? Interval.around(statistics[s].value(), Double.NaN, 0, 0)
              : new Interval(
                  statistics[s].value(),
                  errors[s],
                  limit(taus, curve, Interval::upper, 1, y),
                  limit(taus, curve, Interval::lower, -1, y),
                  limit(taus, curve, Interval::bandUpper, 1, y),
                  limit(taus, curve, Interval::bandLower, -1, y));
    }
    return intervals;
  }

  /** Upper quantiles give the lower limit. Beyond them nothing is known, so the limit is 0 or 1. */
  private static double limit(
      double[] taus, Interval[] curve, ToDoubleFunction<Interval> end, int side, double y) {
    Distribution shifted = new Distribution(taus, Arrays.stream(curve).mapToDouble(end).toArray());
    if (side > 0 ? y < shifted.quantiles()[0] : y > shifted.quantiles()[taus.length - 1]) {
      return side > 0 ? 0 : 1;
    }
    return shifted.cdf(y);
  }

  /** An error of zero, as beyond the fitted quantiles, means that nothing is known. */
  private static double[] errors(Interval[] intervals) {
    return Arrays.stream(intervals)
        .mapToDouble(interval -> interval.error() > 0 ? interval.error() : Double.NaN)
        .toArray();
  }

  private record AtValues(double[] taus, double[][] coefficients, long rows, double[] ys)
      implements Statistics {
    @Override
    public int count() {
      return ys.length;
    }

    @Override
    public boolean add(double weight, Arm[] arms, Linearised[] sums) {
      boolean inside = true;
      for (int arm = 0; arm < arms.length; arm++) {
        Distribution distribution = new Distribution(taus, arms[arm].fitted(coefficients));
        for (int s = 0; s < ys.length; s++) {
          double tau = distribution.cdf(ys[s]);
          double[] gradient = distribution.weightsAt(tau);
          double density = distribution.density(ys[s], rows);
          Arrays.setAll(gradient, k -> gradient[k] == 0 ? 0 : -density * gradient[k]);
          sums[s].add(arm == 0 ? weight : -weight, tau, gradient, arms[arm].loadings());
          inside &= distribution.spans(ys[s]);
        }
      }
      return inside;
    }
  }
}
