package dev.qrp.populations;

import dev.qrp.common.InputException;
import dev.qrp.data.Frame;
import dev.qrp.data.Table;
import dev.qrp.numeric.Logits;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.Precision;

/**
 * Inverts the distribution functions of a mixture by Newton's method, with all levels in each pass.
 */
final class MixtureQuantiles {
  /** A miss this small, in logit τ, leaves about its square after one more step. */
  private static final double CLOSE = 1e-5;

  /** A quantile on a point mass is found to this share of the spread. */
  private static final double RESOLUTION = 1e-9;

  private static final int MOST_PASSES = 200;

  /** With more points, the start comes from about this many. */
  private static final double START_POINTS = 50_000;

  private MixtureQuantiles() {}

  /** By scenario and level. The count is that of the points. */
  static double[][] of(Mixture mixture, Table points, long count, double[] taus) {
    Table few =
        count <= 2 * START_POINTS
            ? points
            : points.map(frame -> spaced(frame, START_POINTS / count));
    double[] logits = Arrays.stream(taus).map(Logits::of).toArray();
    Mixture.Tally means =
        (point, sums) -> {
          double[] quantiles = point.distribution.quantiles();
          for (int t = 0; t < logits.length; t++) {
            sums[t][0] += point.weight;
            sums[t][1] += point.weight * point.distribution.quantile(logits[t]);
            sums[t][2] += point.weight * (quantiles[quantiles.length - 1] - quantiles[0]);
          }
        };
    String task = "averaging the points' quantiles";
    double[][][] sums = mixture.sum(few, task, taus.length, 3, means);
    if (Arrays.stream(sums).anyMatch(scenario -> scenario[0][0] == 0)) {
      // A small population has slipped through the sample.
      few = points;
      sums = mixture.sum(points, task, taus.length, 3, means);
    }
    Search[][] searches = new Search[sums.length][taus.length];
    for (int s = 0; s < sums.length; s++) {
      for (int t = 0; t < taus.length; t++) {
        double[] sum = sums[s][t];
        searches[s][t] = new Search(logits[t], sum[1] / sum[0], sum[2] / sum[0]);
      }
    }
    for (Table table : Stream.of(few, points).distinct().toList()) {
      solve(mixture, table, searches);
    }
    return values(searches);
  }

  private static Frame spaced(Frame frame, double share) {
    int kept = (int) Math.ceil(share * frame.rows());
    return frame.select(IntStream.range(0, kept).map(i -> i * frame.rows() / kept).toArray());
  }

  private static void solve(Mixture mixture, Table points, Search[][] searches) {
    List<Search> all = Arrays.stream(searches).flatMap(Arrays::stream).toList();
    all.forEach(Search::restart);
    for (int pass = 0; !all.stream().allMatch(search -> search.done); pass++) {
      if (pass == MOST_PASSES) {
        throw new InputException(
            "the population's quantiles cannot be found, because its fitted values differ too much"
                + " in size.");
      }
      double[][] ys = values(searches);
      double[][][] sums =
          mixture.sum(
              points,
              "inverting the population's distribution",
              ys[0].length,
              3,
              (point, own) -> {
                for (int t = 0; t < own.length; t++) {
                  double logit = point.distribution.logit(ys[point.scenario][t]);
                  double cdf = Logits.probability(logit);
                  own[t][0] += point.weight;
                  own[t][1] += point.weight * cdf;
                  own[t][2] += point.weight * point.distribution.slope(logit);
                }
              });
      for (int s = 0; s < sums.length; s++) {
        for (int t = 0; t < sums[s].length; t++) {
          double[] sum = sums[s][t];
          searches[s][t].step(sum[1] / sum[0], sum[2] / sum[0]);
        }
      }
    }
  }

  private static double[][] values(Search[][] searches) {
    return Arrays.stream(searches)
        .map(scenario -> Arrays.stream(scenario).mapToDouble(search -> search.y).toArray())
        .toArray(double[][]::new);
  }

  /**
   * The least y whose distribution function reaches a level. Bisection takes over where Newton's
   * steps stall.
   */
  private static final class Search {
    private final double logit;
    private final double spread;
    private double y;
    private double low;
    private double high;
    private double longestStep;
    private double lastMiss;
    private boolean done;

    Search(double logit, double start, double spread) {
      this.logit = logit;
      this.spread = Math.max(spread, 1e-6 * Math.abs(start) + 1e-30);
      y = start;
    }

    void restart() {
      low = Double.NEGATIVE_INFINITY;
      high = Double.POSITIVE_INFINITY;
      longestStep = spread;
      lastMiss = Double.POSITIVE_INFINITY;
      done = false;
    }

    void step(double cdf, double slope) {
      if (done) {
        return;
      }
      double miss = logit - Logits.of(Math.min(1, cdf));
      low = miss > 0 ? y : low;
      high = miss > 0 ? high : y;
      double newton = miss * cdf * (1 - cdf) / slope;
      boolean usable = Math.abs(newton) <= longestStep && y + newton >= low && y + newton <= high;
      if (usable && Math.abs(miss) <= CLOSE) {
        y += newton;
        done = true;
      } else if (Double.isInfinite(high - low)) {
        y +=
            usable && Math.abs(miss) <= lastMiss / 2
                ? newton
                : miss > 0 ? longestStep : -longestStep;
        longestStep *= 2;
      } else if (high - low <= RESOLUTION * spread + 2 * Math.ulp(y)) {
        // The digits beyond the resolution would only hide a point mass at a round value.
        y = Precision.round(high, (int) Math.floor(-Math.log10(4 * RESOLUTION * spread))) + 0.0;
        done = true;
      } else {
        y = usable && Math.abs(miss) <= lastMiss / 2 ? y + newton : low / 2 + high / 2;
      }
      lastMiss = Math.abs(miss);
    }
  }
}
