package dev.qrp.assessment;

import dev.qrp.numeric.Normal;
import java.util.Arrays;
import org.apache.commons.math3.special.Beta;

/**
 * The weighted share of a slice's responses at or below their quantile. Weights and clusters enter
 * as in Korn and Graubard (1998): the share counts as binomial, on the number of independent rows
 * that would give it the same variance.
 *
 * @param strictlyBelow differs from the share only where responses tie with their quantile
 * @param effectiveRows NaN for a slice that lies in one cluster
 * @param degreesOfFreedom of the estimated variance
 */
record Share(
    double tau, double value, double strictlyBelow, double effectiveRows, double degreesOfFreedom) {

  /** In units of √(τ(1 − τ)): 0.05 at the median, 0.03 at 0.1, and 0.01 at 0.01. */
  private static final double FAR = 0.1;

  /** By level. */
  static Share[] of(ShareSums sums, double[] taus) {
    double[][] clusters = sums.clusters == null ? new double[0][] : sums.clusters.sums();
    Share[] shares = new Share[taus.length];
    Arrays.setAll(shares, k -> of(sums, clusters, taus, k));
    return shares;
  }

  private static Share of(ShareSums sums, double[][] clusters, double[] taus, int level) {
    double share = Math.min(1, sums.atOrBelow[level] / sums.weight);
    double spread = share * (1 - share);
    // Σw²(1{y ≤ q} − p)² / p(1 − p), but no less than Kish's Σw²: a few heavy rows on one side
    // would otherwise hide their own variance.
    double squares = sums.squaredWeight;
    if (spread > 0) {
      double own =
          sums.squaredAtOrBelow[level] * (1 - 2 * share) + share * share * sums.squaredWeight;
      squares = Math.max(squares, own / spread);
    }
    double degrees = Double.POSITIVE_INFINITY;
    if (clusters.length > 0) {
      double deviations = 0;
      double weights = 0;
      for (double[] cluster : clusters) {
        deviations += Math.pow(cluster[level] - share * cluster[taus.length], 2);
        weights += Math.pow(cluster[taus.length], 2);
      }
      double count = clusters.length;
      degrees = Math.max(1, sums.weight * sums.weight / weights - 1);
      // With every row on one side, nothing shows how alike a cluster's rows are.
      double clustered = spread > 0 ? deviations / spread * count / (count - 1) : weights;
      squares = count < 2 ? Double.NaN : Math.max(squares, clustered);
    }
    return new Share(
        taus[level],
        share,
        Math.min(1, sums.below[level] / sums.weight),
        sums.weight * sums.weight / squares,
        degrees);
  }

  /** Wilson's interval, with Student's critical value. */
  double[] interval(double coverage) {
    double critical = Normal.studentQuantile((1 + coverage) / 2, degreesOfFreedom);
    double pull = critical * critical / effectiveRows;
    double centre = (value + pull / 2) / (1 + pull);
    double half = Math.sqrt(pull * (value * (1 - value) + pull / 4)) / (1 + pull);
    return new double[] {
      Math.max(0, Math.min(value, centre - half)), Math.min(1, Math.max(value, centre + half))
    };
  }

  /** The share nearest to τ that the ties allow. A right quantile has P(Y < q) ≤ τ ≤ P(Y ≤ q). */
  double nearest() {
    return Math.max(strictlyBelow, Math.min(value, tau));
  }

  /** The distance from τ, in units of √(τ(1 − τ)). */
  double distance() {
    return Math.abs(nearest() - tau) / Math.sqrt(tau * (1 - tau));
  }

  /** Whether it is far from τ, and a two-sided binomial test at this significance says so too. */
  boolean isFarOff(double significance) {
    if (!(distance() >= FAR && effectiveRows > 0)) {
      return false;
    }
    double point = 1 - significance / 2;
    double rows =
        effectiveRows
            * Math.pow(Normal.quantile(point) / Normal.studentQuantile(point, degreesOfFreedom), 2);
    boolean high = nearest() > tau;
    double excess = rows * (high ? nearest() : 1 - nearest());
    // P(X ≥ x) = I_p(x, n − x + 1), for the side that has too many.
    return Beta.regularizedBeta(high ? tau : 1 - tau, excess, rows - excess + 1) < significance / 2;
  }
}
