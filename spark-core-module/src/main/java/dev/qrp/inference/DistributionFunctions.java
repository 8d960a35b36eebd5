package dev.qrp.inference;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.data.Batches;
import dev.qrp.data.Frame;
import dev.qrp.model.Distribution;
import dev.qrp.model.Fit;
import dev.qrp.model.ShapeTable;
import dev.qrp.numeric.Logits;
import dev.qrp.numeric.Selection;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
  private final ShapeTable table;
  private final double[] ys;

  private DistributionFunctions(Bands bands, double[] ys) {
    this.bands = bands;
    this.ys = ys;
    fit = bands.fit();
    table = fit.shapeTable();
  }

  /** By point and y, with a band for each point that is uniform over the given ys. */
  public static Interval[][] estimate(
      Bands bands, Batches<Frame> points, Query query, double[] ys, Progress progress) {
    Fit fit = bands.fit();

    if (query.order() > 0) {
      throw new InputException(
          "a derivative of quantiles has no distribution function. Use a contrast.");
    }
    Limits.check(ys.length, Limits.POINTS, "values of the response");
    Evaluation evaluation =
        new Evaluation(fit, points, query, Math.max(ys.length, fit.grid().size()), progress);
    DistributionFunctions functions = new DistributionFunctions(bands, ys);
    Statistics statistics = new AtValues(functions.table, fit.coefficients(), ys);
    List<Interval[]> results =
        query.average() || !query.contrast().isEmpty()
            ? evaluation.map(
                statistics,
                estimates ->
                    functions.byDeltaMethod(estimates, query.contrast().isEmpty() ? 0 : -1))
            : evaluation.arms().stream()
                .map(arms -> functions.byInversion(arms[0], evaluation.at(arms, statistics)))
                .toList();
    if (results.stream().flatMap(Arrays::stream).anyMatch(each -> Double.isNaN(each.estimate()))) {
      progress.warn(fit.unknown("some probabilities are empty"));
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
                errors[s] > 0 && !Double.isNaN(intervals[s].estimate())
                    ? intervals[s].banded(uniform).within(least, 1)
                    : Interval.around(intervals[s].estimate(), Double.NaN, 0, 0))
        .toArray(Interval[]::new);
  }

  private boolean isBeyond(double probability) {
    return probability % 1 == 0 && !bands.paths().isEmpty();
  }

  private Interval[] byInversion(Arm point, Estimates estimates) {
    double[] errors = errors(bands.pointwise(estimates));
    QuantileLimits limits = new QuantileLimits(point, bands.uniformOver(estimates, errors));
    return IntStream.range(0, ys.length)
        .mapToObj(
            s ->
                !Double.isNaN(estimates.statistics()[s].value())
                        && (errors[s] > 0 || isBeyond(estimates.statistics()[s].value()))
                    ? new Interval(
                        estimates.statistics()[s].value(),
                        errors[s],
                        limits.at(ys[s], Interval::upper, -1),
                        limits.at(ys[s], Interval::lower, 1),
                        limits.at(ys[s], Interval::bandUpper, -1),
                        limits.at(ys[s], Interval::bandLower, 1))
                    : Interval.around(estimates.statistics()[s].value(), Double.NaN, 0, 0))
        .toArray(Interval[]::new);
  }

  /** A point's quantiles with their limits, at those nodes of the table that are asked for. */
  private final class QuantileLimits {
    private final Arm point;
    private final Distribution distribution;
    private final double uniform;
    private final Map<Double, Interval> known = new HashMap<>();

    QuantileLimits(Arm point, double uniform) {
      this.point = point;
      this.uniform = uniform;
      distribution = Distribution.sorting(table, point.fitted(fit.coefficients()));
    }

    private Interval quantile(double logit) {
      double[] gradient = distribution.noGradient();
      distribution.addGradient(logit, 1, gradient);
      Linearised[] statistic = Linearised.zeros(1, fit.grid().size());
      statistic[0].add(1, distribution.quantile(logit), gradient, point.loadings());
      return bands.pointwise(new Estimates(statistic, Sampling.NONE))[0].banded(uniform);
    }

    /**
     * The first level, on the way down or up from the estimate, at which a limit of the quantile
     * passes y. If none does, nothing bounds the probability.
     */
    double at(double y, ToDoubleFunction<Interval> end, int way) {
      // So many rows cannot show that a tail holds less than one of them.
      double reach = 1.0 / table.rows();
      return way < 0
          ? Math.min(1 - reach, passing(y, end, way))
          : Math.max(reach, passing(y, end, way));
    }

    private double passing(double y, ToDoubleFunction<Interval> end, int way) {
      double[] nodes = table.logits();
      double logit = Math.max(nodes[0], Math.min(nodes[nodes.length - 1], distribution.logit(y)));
      double left = way * (y - end.applyAsDouble(byLogit(logit)));
      for (int j = Selection.countUpTo(nodes, logit) - (way < 0 ? 1 : 0);
          j >= 0 && j < nodes.length && table.knows(nodes[j]);
          j += way) {
        double next = way * (y - end.applyAsDouble(byLogit(nodes[j])));
        if (next < 0) {
          return Logits.probability(
              left > 0 ? logit + (nodes[j] - logit) * left / (left - next) : logit);
        } else if (!Double.isNaN(next)) {
          logit = nodes[j];
          left = next;
        }
      }
      return way < 0 ? 0 : 1;
    }

    private Interval byLogit(double logit) {
      return known.computeIfAbsent(logit, this::quantile);
    }
  }

  /** An error of zero, as beyond a point mass, means that nothing is known. */
  private static double[] errors(Interval[] intervals) {
    return Arrays.stream(intervals)
        .mapToDouble(interval -> interval.error() > 0 ? interval.error() : Double.NaN)
        .toArray();
  }

  private record AtValues(ShapeTable table, double[][] coefficients, double[] ys)
      implements Statistics {
    @Override
    public int count() {
      return ys.length;
    }

    @Override
    public void add(double weight, Arm[] arms, Linearised[] sums) {
      for (int arm = 0; arm < arms.length; arm++) {
        Distribution distribution = Distribution.sorting(table, arms[arm].fitted(coefficients));
        for (int s = 0; s < ys.length; s++) {
          double logit = distribution.logit(ys[s]);
          double[] gradient = distribution.noGradient();
          distribution.addGradient(logit, -distribution.density(logit), gradient);
          sums[s].add(
              arm == 0 ? weight : -weight,
              table.knows(logit) ? Logits.probability(logit) : Double.NaN,
              gradient,
              arms[arm].loadings());
        }
      }
    }
  }
}
