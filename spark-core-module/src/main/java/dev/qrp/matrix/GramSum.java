package dev.qrp.matrix;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.Arrays;

/** A mergeable Σ wᵢzᵢzᵢ′. Each pair of entries is added once, to a matrix H with H + H′ the sum. */
public final class GramSum implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int TILE = 512;

  private final double[][] half;

  public GramSum(int width) {
    half = new double[width][width];
  }

  @CanIgnoreReturnValue
  public GramSum add(RowMatrix matrix, double[] weights) {
    if (matrix.repeats != null) {
      return add(matrix.repeats.distinct(), matrix.repeats.totals(weights));
    } else if (WideRows.suits(matrix)) {
      WideRows.addHalfGram(matrix, weights, half);
      return this;
    } else if (matrix.rows <= 2 * TILE) {
      addTile(matrix, weights);
      return this;
    }
    // Each column is read once for every other one, so a tile is copied to where the cache holds
    // it.
    for (int from = 0; from < matrix.rows; from += TILE) {
      int to = Math.min(matrix.rows, from + TILE);
      addTile(matrix.slice(from, to), Arrays.copyOfRange(weights, from, to));
    }
    return this;
  }

  public void add(double[] row, double weight) {
    for (int j = 0; j < row.length; j++) {
      double factor = weight * row[j];
      if (factor != 0) {
        double[] line = half[j];
        line[j] += factor * row[j] / 2;
        for (int other = j + 1; other < row.length; other++) {
          line[other] += factor * row[other];
        }
      }
    }
  }

  private void addTile(RowMatrix matrix, double[] weights) {
    double[] weighted = new double[matrix.rows];
    for (int j = 0; j < matrix.dense.length; j++) {
      double[] column = matrix.dense[j];
      for (int i = 0; i < weighted.length; i++) {
        weighted[i] = weights[i] * column[i];
      }
      double[] line = half[matrix.denseColumns[j]];
      line[matrix.denseColumns[j]] += Arithmetic.dot(weighted, column) / 2;
      matrix.addDenseProducts(weighted, j + 1, line);
      matrix.addSlotProducts(weighted, line);
    }
    for (int slot = 0; slot < matrix.slotValues.length; slot++) {
      for (int i = 0; i < matrix.rows; i++) {
        double[] line = half[matrix.slotColumns[slot][i]];
        double factor = weights[i] * matrix.slotValues[slot][i];
        line[matrix.slotColumns[slot][i]] += factor * matrix.slotValues[slot][i] / 2;
        for (int other = 0; other < slot; other++) {
          line[matrix.slotColumns[other][i]] += factor * matrix.slotValues[other][i];
        }
      }
    }
  }

  public int width() {
    return half.length;
  }

  public GramSum merge(GramSum other) {
    Arithmetic.add(half, other.half);
    return this;
  }

  public double[][] total() {
    double[][] total = Arithmetic.transpose(half);
    Arithmetic.add(total, half);
    return total;
  }
}
