package dev.qrp.inference;

import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Vectors summed by cluster, in bounded memory. Clusters are hashed into a fixed number of bundles.
 * Unions of independent clusters are independent too, so a collision only costs a degree of
 * freedom.
 */
public final class ClusterSums implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Numbers in the result of one pass: 16 MB. */
  private static final int BUDGET = 2_000_000;

  public static final long BYTES = (long) BUDGET * Double.BYTES;

  private static final int FEWEST_BUNDLES = 32;
  private static final int MOST_BUNDLES = 1 << 16;

  /** Empty where no cluster has fallen. */
  private final double[][] bundles;

  /**
   * @param numbersPerCluster what one cluster adds to all the sums that share the budget
   */
  public ClusterSums(long numbersPerCluster) {
    bundles =
        new double
            [(int) Math.max(FEWEST_BUNDLES, Math.min(MOST_BUNDLES, BUDGET / numbersPerCluster))][];
    Arrays.fill(bundles, new double[0]);
  }

  public void add(double cluster, double[] values) {
    addTo((int) (Hashing.uniform(Double.doubleToLongBits(cluster), 0) * bundles.length), values);
  }

  public void add(ClusterSums other) {
    for (int bundle = 0; bundle < bundles.length; bundle++) {
      if (other.bundles[bundle].length > 0) {
        addTo(bundle, other.bundles[bundle]);
      }
    }
  }

  private void addTo(int bundle, double[] values) {
    if (bundles[bundle].length == 0) {
      bundles[bundle] = new double[values.length];
    }
    Arithmetic.add(bundles[bundle], values);
  }

  /** The sum of each bundle that has rows. */
  public double[][] sums() {
    return Arrays.stream(bundles).filter(sum -> sum.length > 0).toArray(double[][]::new);
  }
}
