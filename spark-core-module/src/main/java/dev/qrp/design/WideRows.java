package dev.qrp.design;

import dev.qrp.numeric.Arithmetic;

/**
 * Products that take the square of the width for each row, on a wide, dense design. A few rows are
 * copied out at a time, so that they stay in the cache and every inner loop gets vector
 * instructions.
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

  /**
   * z′Az for each row, for a symmetric A. Each four columns meet their own square, and twice what
   * follows it.
   */
  static double[] quadraticForms(RowMatrix matrix, double[][] symmetric) {
    int width = matrix.width;
    double[] forms = new double[matrix.rows];
    for (int from = 0; from < matrix.rows; from += AT_ONCE) {
      int count = Math.min(AT_ONCE, matrix.rows - from);
      double[][] rows = copy(matrix, from, count, count);
      double[][] later = new double[count][width];
      for (int j = 0; j < width; j += 4) {
        int end = Math.min(width, j + 4);
        for (int i = 0; i < count; i++) {
          forms[from + i] += within(rows[i], symmetric, j, end);
          if (end < width) {
            Arithmetic.addFour(later[i], end, width, rows[i], symmetric, j);
          }
        }
      }
      for (int i = 0; i < count; i++) {
        forms[from + i] += 2 * Arithmetic.dot(later[i], rows[i]);
      }
    }
    return forms;
  }

  private static double within(double[] row, double[][] symmetric, int from, int to) {
    double sum = 0;
    for (int j = from; j < to; j++) {
      double product = 0;
      for (int k = from; k < to; k++) {
        product += symmetric[j][k] * row[k];
      }
      sum += row[j] * product;
    }
    return sum;
  }

  private static double[][] copy(RowMatrix matrix, int from, int count, int height) {
    double[][] rows = new double[height][matrix.width];
    for (int i = 0; i < count; i++) {
      matrix.addRow(from + i, 1, rows[i]);
    }
    return rows;
  }
}
