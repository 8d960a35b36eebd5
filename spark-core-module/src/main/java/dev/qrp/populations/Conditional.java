package dev.qrp.populations;

import dev.qrp.inference.Distribution;
import java.util.Arrays;

/**
 * One point's distribution on the whole line. Its quantiles are straight in logit τ between the
 * fitted levels, and go on straight beyond them, so its tails are exponential.
 */
final class Conditional {
  /**
   * A tail's slope is taken over this distance in logit τ, since two close levels give a noisy one.
   */
  private static final double TAIL_BASE = 1;

  /** The density of a point mass, in units of the response's size. */
  private static final double STEEPEST = 1e12;

  private final double[] logits;
  private final int last;
  private final int lowerBase;
  private final int upperBase;
  private final double window;

  /** The caller fills and sorts these for each point in turn. */
  final double[] quantiles;

  /**
   * The rows are those of the fit, which set the window of a density as in {@link Distribution}.
   */
  Conditional(double[] taus, long rows) {
    logits = Arrays.stream(taus).map(Conditional::logit).toArray();
    last = taus.length - 1;
    quantiles = new double[taus.length];
    lowerBase = Math.min(last, Distribution.countUpTo(logits, logits[0] + TAIL_BASE));
    upperBase = Math.max(0, Distribution.countUpTo(logits, logits[last] - TAIL_BASE) - 1);
    window = Math.min(0.7, 8 / Math.cbrt((double) rows));
  }

  /**
   * A place on the line through the quantiles at two fitted levels.
   *
   * @param share of the way from the first to the second; outside [0, 1] in a tail
   */
  record Place(int from, int to, double share) {
    double in(double[] values) {
      return Double.isInfinite(share) ? share : values[from] + share * (values[to] - values[from]);
    }

    boolean isInTail() {
      return share < 0 || share > 1;
    }
  }

  static double logit(double tau) {
    return Math.log(tau / (1 - tau));
  }

  double quantile(double logit) {
    return place(logits, logit).in(quantiles);
  }

  Place place(double y) {
    return place(quantiles, y);
  }

  double cdf(Place place) {
    return 1 / (1 + Math.exp(-place.in(logits)));
  }

  /** The derivative in y of {@link #cdf}, which is given. */
  double slope(Place place, double cdf) {
    double rise = quantiles[place.to] - quantiles[place.from];
    return rise > 0 ? cdf * (1 - cdf) * (logits[place.to] - logits[place.from]) / rise : 0;
  }

  /** As {@link #slope}, but over a window, which takes out the noise of neighbouring levels. */
  double density(Place place, double cdf) {
    if (cdf == 0 || cdf == 1) {
      return 0;
    }
    double logit = place.in(logits);
    double rise = quantile(logit + window) - quantile(logit - window);
    return cdf
        * (1 - cdf)
        * 2
        * window
        / Math.max(rise, Math.abs(quantiles[place.from]) / STEEPEST + 1e-100);
  }

  private Place place(double[] rising, double value) {
    int above = Distribution.countUpTo(rising, value);
    int from = above > last ? upperBase : Math.max(0, above - 1);
    int to = above == 0 ? lowerBase : Math.min(last, above);
    double rise = rising[to] - rising[from];
    return new Place(
        from,
        to,
        rise > 0
            ? (value - rising[from]) / rise
            : above == 0 ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY);
  }
}
