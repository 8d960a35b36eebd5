package dev.qrp.inference;

import dev.qrp.common.InputException;
import dev.qrp.model.LevelGrid;
import dev.qrp.numeric.Normal;
import java.util.Arrays;

/** A conditional distribution between the lowest and highest level, from rearranged quantiles. */
public final class Distribution {
  /** With fewer levels, straight lines between them say more than the data do. */
  private static final int FEWEST_LEVELS = 5;

  private final double[] taus;
  private final double[] quantiles;

  public Distribution(double[] taus, double[] fitted) {
    this.taus = taus;
    quantiles = fitted.clone();
    Arrays.sort(quantiles);
  }

  public static void requireLevels(double[] taus, String purpose) {
    if (taus.length < FEWEST_LEVELS) {
      throw InputException.of(
          "%s needs at least %d fitted levels, and the model has %d. Fit again with more, such as"
              + " 0.01:0.99:0.01.",
          purpose, FEWEST_LEVELS, taus.length);
    }
  }

  double[] quantiles() {
    return quantiles;
  }

  boolean spans(double y) {
    return y >= quantiles[0] && y <= quantiles[quantiles.length - 1];
  }

  /** τ_L + ∫ 1{Q(τ) ≤ y} dτ, the functional Φ of section 4. */
  public double cdf(double y) {
    return interpolate(quantiles, taus, y);
  }

  double quantile(double tau) {
    return interpolate(taus, quantiles, tau);
  }

  /** A difference quotient about y, over a window in τ that shrinks with the rows; 0 outside. */
  double density(double y, long rows) {
    if (!spans(y)) {
      return 0;
    }
    double tau = cdf(y);
    // In logit τ, the window has the N^(−1/3) rate of Hall and Sheather's.
    double half = Math.min(0.7, 8 / Math.cbrt((double) rows)) * tau * (1 - tau);
    double from = Math.max(taus[0], tau - half);
    double to = Math.min(taus[taus.length - 1], tau + half);
    return (to - from) / (quantile(to) - quantile(from));
  }

  /** The weights on the fitted levels of the straight line through τ. */
  double[] weightsAt(double tau) {
    return new LevelGrid(taus, 0).weights(tau);
  }

  /** How far F(y) would move were the lines drawn in normal scores: a guide to their error. */
  double interpolationError(double y) {
    return Math.abs(
        cdf(y)
            - Normal.cdf(
                interpolate(quantiles, Arrays.stream(taus).map(Normal::quantile).toArray(), y)));
  }

  /** The number of some rising values that are at or below another. */
  public static int countUpTo(double[] rising, double value) {
    int count = 0;
    for (int end = rising.length; count < end; ) {
      int middle = (count + end) >>> 1;
      if (rising[middle] <= value) {
        count = middle + 1;
      } else {
        end = middle;
      }
    }
    return count;
  }

  private static double interpolate(double[] from, double[] to, double at) {
    int above = countUpTo(from, at);
    if (above == 0 || above == from.length) {
      return to[Math.max(0, above - 1)];
    }
    return to[above - 1]
        + (to[above] - to[above - 1]) * (at - from[above - 1]) / (from[above] - from[above - 1]);
  }
}
