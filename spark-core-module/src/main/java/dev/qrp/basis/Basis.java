package dev.qrp.basis;

import java.io.Serializable;

/** A family of functions of one number, of which at most {@link #slots} are non-zero at a point. */
public interface Basis extends Serializable {
  int width();

  int slots();

  /**
   * Writes the column and the derivative of the given order (0 to 2) for each slot. Columns may
   * repeat.
   */
  void evaluate(double x, int order, int[] columns, double[] values);

  /** What follows the term's text in the name of a column. */
  default String suffix(int column) {
    return Integer.toString(column + 1);
  }

  /** Whether x lies beyond the boundary knots. */
  default boolean extrapolates(double x) {
    return false;
  }
}
