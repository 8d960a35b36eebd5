package dev.qrp.model;

import dev.qrp.numeric.Logits;
import dev.qrp.numeric.Selection;
import java.util.Arrays;

/**
 * One row's distribution on the whole line. Levels are given by their logits.
 *
 * @param quantiles at the fitted levels, sorted. Other values by level, such as derivatives, serve
 *     {@link #quantile} and its gradient.
 */
public record Distribution(ShapeTable table, double[] quantiles) {
  /**
   * A value this near a quantile, relative to the largest, lies on it. Otherwise rounding could
   * make it miss a point mass.
   */
  public static final double ROUNDING = 1e-13;

  /** The density of a point mass, in units of the response's size. */
  private static final double STEEPEST = 1e12;

  /** In half-widths, the most by which an interval is off its centre. */
  public static final double MOST_SKEW = 0.5;

  public static Distribution sorting(ShapeTable table, double[] fitted) {
    double[] sorted = fitted.clone();
    Arrays.sort(sorted);
    return new Distribution(table, sorted);
  }

  public double quantile(double logit) {
    ShapeTable.Place place = table.place(logit);
    return place.share() > 1 ? bounded(place.in(quantiles)) : place.in(quantiles);
  }

  /** A tail stops at the floor or the cap, or at the fitted quantile if that has passed it. */
  double bounded(double value) {
    return Math.max(floor(), Math.min(cap(), value));
  }

  /**
   * How far outwards the interval of a quantile in a tail is moved. The error of such a quantile
   * grows with its distance D from the median, so a low estimate comes with a narrow interval. This
   * shift, h²/D for a half-width h, is that of an interval for 1/D, to second order.
   */
  double skew(double tau, double quantile, double half) {
    double distance = quantile - quantiles[table.inner(tau > table.taus()[0])];
    return distance == 0 ? 0 : half * Math.max(-MOST_SKEW, Math.min(MOST_SKEW, half / distance));
  }

  private double floor() {
    return Math.min(table.shape().floor(), quantiles[0]);
  }

  private double cap() {
    return Math.max(table.shape().cap(), quantiles[quantiles.length - 1]);
  }

  /** The logit of P(Y ≤ y). */
  public double logit(double value) {
    int last = quantiles.length - 1;
    double y = value + ROUNDING * Math.max(Math.abs(quantiles[0]), Math.abs(quantiles[last]));
    if (y < table.shape().floor() || y >= table.shape().cap()) {
      return y < table.shape().floor() ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    int above = Selection.countUpTo(quantiles, y);
    int from = Math.max(0, above - 1);
    double unit =
        above == 0
            ? quantiles[table.inner(false)] - quantiles[0]
            : above > last
                ? quantiles[last] - quantiles[table.inner(true)]
                : quantiles[above] - quantiles[from];
    return table.logit(
        unit > 0
            ? from + (y - quantiles[from]) / unit
            : above == 0 ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY);
  }

  /**
   * The quantile's derivative in the logit, over a window that takes out the noise of neighbouring
   * nodes.
   */
  public double rise(double logit) {
    return rise(logit, table.window());
  }

  private double rise(double logit, double window) {
    return (quantile(logit + window) - quantile(logit - window)) / (2 * window);
  }

  public double density(double logit) {
    return density(logit, table.window());
  }

  /** The derivative in y of the distribution function itself, with no smoothing. */
  public double slope(double logit) {
    return density(logit, 1e-5);
  }

  private double density(double logit, double window) {
    double spread = Logits.probability(logit) * Logits.probability(-logit);
    return spread == 0
        ? 0
        : spread / Math.max(rise(logit, window), Math.abs(quantile(logit)) / STEEPEST + 1e-100);
  }

  /**
   * A gradient has an entry for each fitted quantile, and then one for the position at each node.
   */
  public double[] noGradient() {
    return new double[quantiles.length + table.logits().length];
  }

  /** Adds a multiple of the gradient of the quantile at a level. */
  public void addGradient(double logit, double factor, double[] gradient) {
    if (factor == 0) {
      return;
    }
    ShapeTable.Place place = table.place(logit);
    double value = place.in(quantiles);
    if (place.share() > 1 && value != bounded(value)) {
      gradient[place.to()] += bounded(value) == quantiles[place.to()] ? factor : 0;
      return;
    }
    gradient[place.from()] += factor * (1 - place.share());
    gradient[place.to()] += factor * place.share();
    table.addGradient(logit, factor * place.unit(quantiles), gradient, quantiles.length);
  }
}
