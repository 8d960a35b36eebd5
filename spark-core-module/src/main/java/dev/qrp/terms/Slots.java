package dev.qrp.terms;

import dev.qrp.numeric.Arithmetic;
import java.util.Arrays;

/**
 * The columns of one atom or term on a frame.
 *
 * @param columns for each slot, each row's column; empty when slot j is simply column j
 * @param values for each order of derivative and each slot, each row's value
 */
record Slots(int width, int[][] columns, double[][][] values) {

  /** Zeros for so many orders of derivative, slots and rows. */
  static double[][][] noValues(int orders, int slots, int rows) {
    double[][][] values = new double[orders][][];
    for (int order = 0; order < orders; order++) {
      values[order] = Arithmetic.zeros(slots, rows);
    }
    return values;
  }

  static int[][] noColumns(int slots, int rows) {
    int[][] columns = new int[slots][];
    for (int slot = 0; slot < slots; slot++) {
      columns[slot] = new int[rows];
    }
    return columns;
  }

  int count() {
    return values[0].length;
  }

  boolean isDense() {
    return columns.length == 0;
  }

  /** One column of dense slots. */
  Slots slot(int slot) {
    return new Slots(
        1,
        new int[0][],
        Arrays.stream(values)
            .map(order -> new double[][] {order[slot]})
            .toArray(double[][][]::new));
  }

  /** All products with another's columns, this one's varying fastest, by Leibniz's rule. */
  Slots times(Slots other, int rows) {
    int slots = count() * other.count();
    int[][] productColumns = noColumns(isDense() && other.isDense() ? 0 : slots, rows);
    double[][][] products = noValues(values.length, slots, rows);
    for (int slot = 0; slot < slots; slot++) {
      int mine = slot % count();
      int theirs = slot / count();
      for (int i = 0; i < rows && productColumns.length > 0; i++) {
        productColumns[slot][i] = column(mine, i) + width * other.column(theirs, i);
      }
      for (int order = 0; order < values.length; order++) {
        for (int split = 0; split <= order; split++) {
          double binomial = order == 2 && split == 1 ? 2 : 1;
          double[] left = values[split][mine];
          double[] right = other.values[order - split][theirs];
          double[] target = products[order][slot];
          for (int i = 0; i < rows; i++) {
            target[i] += binomial * left[i] * right[i];
          }
        }
      }
    }
    return new Slots(width * other.width, productColumns, products);
  }

  /** The dense form, where it is no larger. */
  Slots compact(int rows) {
    if (isDense() || count() < width) {
      return this;
    }
    double[][][] dense = noValues(values.length, width, rows);
    for (int order = 0; order < values.length; order++) {
      for (int slot = 0; slot < count(); slot++) {
        for (int i = 0; i < rows; i++) {
          dense[order][columns[slot][i]][i] += values[order][slot][i];
        }
      }
    }
    return new Slots(width, new int[0][], dense);
  }

  private int column(int slot, int row) {
    return isDense() ? slot : columns[slot][row];
  }
}
