package dev.qrp.matrix;

import dev.qrp.numeric.Arithmetic;

/**
 * The Gram matrix of a wide, dense design. A few rows are copied out at a time, so that they stay
 * in the cache and every inner loop gets vector instructions.
 */
final class WideRows {
  private static final int LEAST_WIDTH = 64;
  private static final int AT_ONCE = 32;

  private WideRows() {}

  static boolean suits(RowMatrix matrix) {
    return matrix.dense.length >= LEAST_WIDTH && 2 * matrix.dense.length >= matrix.width;
  }

  /** Adds the upper triangle of Σ wzz′, with half of its diagonal. */
  static void addHalfGram(RowMatrix matrix, double[] weights, double[][] half) {
    for (int from = 0; from < matrix.rows; from += AT_ONCE) {
      int count = Math.min(AT_ONCE, matrix.rows - from);
      // Rows of zeros fill up the last four.
      double[][] rows = copy(matrix, from, count, (count + 3) / 4 * 4);
      double[] factors = new double[rows.length];
      for (int j = 0; j < matrix.width; j++) {
        double square = 0;
        for (int i = 0; i < count; i++) {
          factors[i] = weights[from + i] * rows[i][j];
          square += factors[i] * rows[i][j];
        }
        half[j][j] += square / 2;
        for (int i = 0; i < rows.length; i += 4) {
          Arithmetic.addFour(half[j], j + 1, matrix.width, factors, rows, i);
        }
      }
    }
  }

  private static double[][] copy(RowMatrix matrix, int from, int count, int height) {
    double[][] rows = new double[height][matrix.width];
    for (int i = 0; i < count; i++) {
      matrix.addRow(from + i, 1, rows[i]);
    }
    return rows;
  }
}
