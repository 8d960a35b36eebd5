package dev.qrp.model;

import java.io.Serializable;

/**
 * Where responses lie between and beyond their fitted quantiles, pooled over the rows of a fit.
 *
 * <p>A response's <i>position</i> is k at its quantile of level number k, and k + s a share s of
 * the way to the next. Beyond the outermost, it goes on in units of that quantile's distance from
 * the median. The distribution of the positions is taken to be the same for all rows.
 *
 * @param logits those of some rising levels, among them the fitted ones; empty if no shape was
 *     learnt
 * @param positions the positions' quantiles there
 * @param lower what lies below the first of those
 * @param rows Kish's effective number of those that were pooled
 * @param meanRow on the working columns
 * @param floor a response below which the lower tail does not go, as the upper does not go above
 *     the cap
 */
public record PooledShape(
    double[] logits,
    double[] positions,
    Pareto lower,
    Pareto upper,
    double rows,
    double[] meanRow,
    double floor,
    double cap)
    implements Serializable {
  public static final PooledShape NONE =
      new PooledShape(
          new double[0],
          new double[0],
          Pareto.FLAT,
          Pareto.FLAT,
          0,
          new double[0],
          Double.NEGATIVE_INFINITY,
          Double.POSITIVE_INFINITY);

  public boolean isLearnt() {
    return logits.length > 0;
  }

  public PooledShape within(double newFloor, double newCap) {
    return new PooledShape(logits, positions, lower, upper, rows, meanRow, newFloor, newCap);
  }

  public PooledShape unbounded() {
    return within(NONE.floor, NONE.cap);
  }
}
