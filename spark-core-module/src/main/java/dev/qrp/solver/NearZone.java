package dev.qrp.solver;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Selection;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The rows near a plane: those whose residual over reach lies between two limits. Each side has its
 * own limit, so that a heap of rows on one side cannot crowd out the other.
 */
public record NearZone(double lower, double upper) implements Serializable {
  /** Rows of the sample that should fall on each side of a zone, for its limits to be reliable. */
  private static final int SAMPLED_INSIDE = 150;

  /**
   * The zone that holds, on each side, about the given weight and the given number of rows more.
   * Only data count.
   */
  public static NearZone around(Block rows, double[] residuals, double weight, double count) {
    double[] weights = rows.weights();
    double[] reach = rows.reach();
    int size = rows.rows();
    double typical = 0;
    int step = Math.max(1, size / 256);
    for (int i = 0; i < size; i += step) {
      typical += rows.isData(i) ? weights[i] * step / size : 0;
    }
    double smallest = smallest(rows, step);
    // An odd stride keeps clear of patterns that repeat every second row.
    int stride = (int) Math.max(1, (weight / typical + count) / SAMPLED_INSIDE) | 1;
    double[] limits = new double[2];
    Selection[] sides = {
      Selection.shared(0, size / stride + 1), Selection.shared(1, size / stride + 1)
    };
    for (boolean byWeight :
        smallest > typical / 2 ? new boolean[] {true} : new boolean[] {true, false}) {
      for (int i = 0; i < size; i += stride) {
        if (rows.isData(i)) {
          sides[1 - Arithmetic.signBit(residuals[i])].add(
              Math.abs(residuals[i]) / reach[i], byWeight ? weights[i] : 1, i);
        }
      }
      for (int above = 0; above < 2; above++) {
        int last = sides[above].reaching((byWeight ? weight + count * smallest : count) / stride);
        limits[above] =
            Math.max(limits[above], last < 0 ? Double.POSITIVE_INFINITY : sides[above].key(last));
        sides[above].clear();
      }
    }
    return new NearZone(-limits[0] * (1 + 1e-9), limits[1] * (1 + 1e-9));
  }

  private static double smallest(Block rows, int step) {
    double smallest = Double.MAX_VALUE;
    for (int i = 0; i < rows.rows(); i += step) {
      smallest = rows.isData(i) ? Math.min(smallest, rows.weights()[i]) : smallest;
    }
    return smallest;
  }

  public boolean contains(double residual, double reach) {
    // One comparison of a product, because the sign of a residual is unpredictable.
    return Math.max(residual - upper * reach, lower * reach - residual) <= 0;
  }

  /**
   * The rows within a slack of the zone of some mixture of two planes, given their residuals at
   * both.
   */
  int[] rowsBetween(double[] first, double[] second, double[] reach, double slack) {
    int[] near = new int[first.length];
    int count = 0;
    for (int i = 0; i < near.length; i++) {
      double clearance =
          Math.max(
              Math.min(first[i], second[i]) - upper * reach[i],
              lower * reach[i] - Math.max(first[i], second[i]));
      // Written without a branch, which would be mispredicted half of the time.
      near[count] = i;
      count += Arithmetic.signBit(clearance - slack - Double.MIN_NORMAL);
    }
    return Arrays.copyOf(near, count);
  }

  /** The smaller of the two limits. */
  public double nearest() {
    return Math.min(-lower, upper);
  }

  /** The larger of the two limits. */
  public double farthest() {
    return Math.max(-lower, upper);
  }

  public NearZone scaled(double factor) {
    return new NearZone(lower * factor, upper * factor);
  }

  /**
   * Standard deviations to allow for a shift of so many rows, such that a stray row is unlikely.
   */
  public static double deviations(double rows) {
    return Math.sqrt(2 * Math.log(rows + 20));
  }
}
