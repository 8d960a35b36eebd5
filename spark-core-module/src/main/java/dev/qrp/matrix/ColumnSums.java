package dev.qrp.matrix;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;

/**
 * A mergeable mean and variance of each column, at the cost of the entries that are stored. The
 * sums are about a value that the column takes, so that a large mean costs no digits.
 */
public final class ColumnSums implements Serializable {
  private static final long serialVersionUID = 1L;

  private long rows;
  private double weight;

  /** By column, over its entries other than zero: the first, their count, Σ w, Σ wd and Σ wd². */
  private final double[] origins;

  private final long[] counts;
  private final double[] weights;
  private final double[] sums;
  private final double[] squares;

  public ColumnSums(int width) {
    origins = new double[width];
    counts = new long[width];
    weights = new double[width];
    sums = new double[width];
    squares = new double[width];
  }

  public void add(RowMatrix matrix, double[] rowWeights) {
    rows += matrix.rows;
    weight += Arithmetic.sum(rowWeights);
    for (int d = 0; d < matrix.dense.length; d++) {
      for (int i = 0; i < matrix.rows; i++) {
        addEntry(matrix.denseColumns[d], matrix.dense[d][i], rowWeights[i]);
      }
    }
    // Two slots of a row may share a column.
    double[] row = new double[matrix.slotValues.length == 0 ? 0 : matrix.width];
    for (int i = 0; i < matrix.rows; i++) {
      for (int slot = 0; slot < matrix.slotValues.length; slot++) {
        row[matrix.slotColumns[slot][i]] += matrix.slotValues[slot][i];
      }
      for (int[] columns : matrix.slotColumns) {
        addEntry(columns[i], row[columns[i]], rowWeights[i]);
        row[columns[i]] = 0;
      }
    }
  }

  private void addEntry(int column, double value, double rowWeight) {
    if (value != 0 && rowWeight > 0) {
      if (counts[column]++ == 0) {
        origins[column] = value;
      }
      double gap = value - origins[column];
      weights[column] += rowWeight;
      sums[column] += rowWeight * gap;
      squares[column] += rowWeight * gap * gap;
    }
  }

  @CanIgnoreReturnValue
  public ColumnSums merge(ColumnSums other) {
    rows += other.rows;
    weight += other.weight;
    for (int j = 0; j < origins.length; j++) {
      origins[j] = counts[j] == 0 ? other.origins[j] : origins[j];
      double shift = other.origins[j] - origins[j];
      squares[j] += other.squares[j] + shift * (2 * other.sums[j] + shift * other.weights[j]);
      sums[j] += other.sums[j] + shift * other.weights[j];
      weights[j] += other.weights[j];
      counts[j] += other.counts[j];
    }
    return this;
  }

  public double weight() {
    return weight;
  }

  public double mean(int column) {
    return (sums[column] + origins[column] * weights[column]) / weight;
  }

  /** √(Σ w(z − mean)² / Σ w). */
  public double deviation(int column) {
    if (counts[column] == 0) {
      return 0;
    }
    double gap = sums[column] / weights[column];
    double within = Math.max(0, squares[column] - gap * sums[column]);
    double zeros = counts[column] == rows ? 0 : Math.max(0, 1 - weights[column] / weight);
    return Math.sqrt(
        (within + weights[column] * zeros * Math.pow(origins[column] + gap, 2)) / weight);
  }
}
