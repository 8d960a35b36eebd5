package dev.qrp.covariance;

import dev.qrp.data.Field;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import java.io.Serializable;
import java.util.Arrays;

/** One way of sorting the rows into bundles: by one column of clusters, by time, or at random. */
public sealed interface Layer extends Serializable permits Layer.Units, Periods {
  int count();

  /** Each row's bundle. */
  int[] in(Block block);

  /**
   * The weights on independent noise that have the variance of the total score, given each
   * bundle's. By coefficient and source of noise.
   */
  double[][] noise(double[][] scores);

  /** Of a variance, given one statistic's weights on that noise. */
  double degreesOfFreedom(double[] weights);

  /**
   * A refit's random change in each bundle's weight, with a variance of 1. None is below −{@link
   * #lowest}.
   */
  double[] shocks(long key);

  double lowest();

  /** The share of a mean's variance that the shocks give it. */
  double shareOfVariance();

  /**
   * Independent rows or clusters. Rows, and clusters beyond the limit, are merged at random: unions
   * of independent units are independent too.
   *
   * @param way which column of clusters; a row is its own unit if there is none
   * @param keys the clusters in order, or empty when units are merged
   */
  record Units(int way, double[] keys, int count, long salt) implements Layer {
    /** One cluster would give 2 or fewer, and bands of no use. Such a term has a warning. */
    static final double FEWEST_DEGREES = 4;

    @Override
    public int[] in(Block block) {
      double[] clusters = block.carried(Field.Role.CLUSTER, way);
      int[] bundles = new int[block.rows()];
      Arrays.setAll(
          bundles,
          i ->
              keys.length > 0
                  ? Arrays.binarySearch(keys, clusters[i])
                  : (int)
                      (count
                          * (clusters.length > 0
                              ? Hashing.uniform((long) clusters[i], salt)
                              : block.draw(i, salt))));
      return bundles;
    }

    @Override
    public double[][] noise(double[][] scores) {
      return CovarianceFactor.centred(scores);
    }

    /**
     * Satterthwaite's, 2G/(kurtosis − 1). A few clusters hold most rows beyond an outer level,
     * which leaves far fewer than G − 1 there.
     */
    @Override
    public double degreesOfFreedom(double[] weights) {
      double[] squares = Arithmetic.multiply(weights, weights);
      double[] shares = Arithmetic.scaled(1 / Arithmetic.sum(squares), squares);
      double kurtosis = count * Arithmetic.dot(shares, shares);
      return Math.min(
          count - 1,
          Math.max(
              FEWEST_DEGREES,
              2 * count / Math.max(1, Double.isFinite(kurtosis) ? kurtosis - 1 : 2)));
    }

    /** Exponential weights, less their mean. */
    @Override
    public double[] shocks(long key) {
      double[] shocks = new double[count];
      Arrays.setAll(shocks, bundle -> 1e-12 - Math.log1p(-Hashing.uniform(key, bundle)) - 1);
      return shocks;
    }

    @Override
    public double lowest() {
      return 1;
    }

    @Override
    public double shareOfVariance() {
      return (count - 1.0) / (count + 1.0);
    }
  }
}
