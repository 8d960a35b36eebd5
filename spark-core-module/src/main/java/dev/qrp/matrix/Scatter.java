package dev.qrp.matrix;

import java.util.Arrays;

/**
 * Additions of single rows to sums of their own, which wait until a block's are all known. A column
 * at a time, they have no short loops, and their waits for memory overlap. Its buffers are reused.
 */
public final class Scatter {
  private int[] rows = new int[0];
  private double[] factors = new double[0];
  private double[][] targets = new double[0][];
  private int count;

  /** Notes that target += factor · z[row]. */
  public void add(int row, double factor, double[] target) {
    if (count == rows.length) {
      rows = Arrays.copyOf(rows, 2 * count + 16);
      factors = Arrays.copyOf(factors, rows.length);
      targets = Arrays.copyOf(targets, rows.length);
    }
    rows[count] = row;
    factors[count] = factor;
    targets[count++] = target;
  }

  /** Makes the additions with the rows of a matrix, and forgets them. */
  public void flush(RowMatrix matrix) {
    int j = 0;
    for (; j < matrix.dense.length - 3; j += 4) {
      addFourColumns(matrix, j);
    }
    for (; j < matrix.dense.length; j++) {
      int column = matrix.denseColumns[j];
      double[] values = matrix.dense[j];
      for (int at = 0; at < count; at++) {
        targets[at][column] += factors[at] * values[rows[at]];
      }
    }
    for (int slot = 0; slot < matrix.slotValues.length; slot++) {
      int[] columns = matrix.slotColumns[slot];
      double[] values = matrix.slotValues[slot];
      for (int at = 0; at < count; at++) {
        targets[at][columns[rows[at]]] += factors[at] * values[rows[at]];
      }
    }
    count = 0;
  }

  private void addFourColumns(RowMatrix matrix, int first) {
    int a = matrix.denseColumns[first];
    int b = matrix.denseColumns[first + 1];
    int c = matrix.denseColumns[first + 2];
    int d = matrix.denseColumns[first + 3];
    double[] p = matrix.dense[first];
    double[] q = matrix.dense[first + 1];
    double[] r = matrix.dense[first + 2];
    double[] s = matrix.dense[first + 3];
    for (int at = 0; at < count; at++) {
      double[] target = targets[at];
      double factor = factors[at];
      int row = rows[at];
      target[a] += factor * p[row];
      target[b] += factor * q[row];
      target[c] += factor * r[row];
      target[d] += factor * s[row];
    }
  }
}
