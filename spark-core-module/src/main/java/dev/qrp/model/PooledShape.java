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
 */
public record PooledShape(
    double[] logits, double[] positions, Pareto lower, Pareto upper, double rows, double[] meanRow)
    implements Serializable {
  public static final PooledShape NONE =
      new PooledShape(new double[0], new double[0], Pareto.FLAT, Pareto.FLAT, 0, new double[0]);

  public boolean isLearnt() {
    return logits.length > 0;
  }
}
