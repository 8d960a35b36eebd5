package dev.qrp.inference;

import java.io.Serializable;

/** Some smooth statistics of the fitted quantiles at a point. */
interface Statistics extends Serializable {
  int count();

  /**
   * Adds the weighted statistics of one point.
   *
   * @param arms the point's loadings: one row, or the two of a contrast
   * @return whether the fitted levels were wide enough for all of the statistics
   */
  boolean add(double weight, double[][] arms, Linearised[] sums);
}
