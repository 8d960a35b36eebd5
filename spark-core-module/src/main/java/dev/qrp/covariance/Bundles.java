package dev.qrp.covariance;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import dev.qrp.summary.DataSummary;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The independent bundles of rows whose scores are summed. Rows, or clusters beyond the limit, are
 * merged at random: unions of independent units are independent too, so this only adds a little
 * noise.
 *
 * @param keys the clusters in order, or empty when units are merged
 * @param count the number of bundles; 0 if no scores are wanted
 */
record Bundles(double[] keys, int count, boolean clustered, long salt) implements Serializable {
  private static final int MOST_SCORES = 8_000_000;
  private static final int FEWEST_BUNDLES = 200;
  private static final int ROW_BUNDLES = 512;

  static Bundles none() {
    return new Bundles(new double[0], 0, false, 0);
  }

  static Bundles of(FittedRows fitted) {
    double[] keys = fitted.rows().description().clusters();
    boolean clustered = keys.length > 0;
    int limit = most(fitted.rows().width(), fitted.levels().size(), clustered);
    long salt = Hashing.mix(fitted.seed(), 2);
    return clustered && keys.length <= limit
        ? new Bundles(keys, keys.length, true, salt)
        : new Bundles(new double[0], limit, clustered, salt);
  }

  static int most(int width, int levels, boolean clustered) {
    int limit = Math.max(FEWEST_BUNDLES, MOST_SCORES / width / levels);
    return clustered
        ? Math.min(DataSummary.KNOWN_CLUSTERS, limit)
        : Math.max(width + width / 4, Math.min(ROW_BUNDLES, limit));
  }

  /** Each row's bundle. */
  int[] in(Block block) {
    int[] bundles = new int[block.rows()];
    Arrays.setAll(
        bundles,
        i ->
            keys.length > 0
                ? Arrays.binarySearch(keys, block.clusters()[i])
                : (int) (block.unitDraw(i, salt) * count));
    return bundles;
  }

  /**
   * Satterthwaite's degrees of freedom for a variance summed over clusters, 2G/(kurtosis − 1). A
   * few clusters hold most rows beyond an outer level, which leaves far fewer than G − 1 there.
   * They are cut by a third, on the evidence of the coverage study, because the same few clusters
   * skew the estimate and its J.
   */
  static double degreesOfFreedom(double[][] scores) {
    int count = scores[0].length;
    double kurtosis =
        Arrays.stream(scores)
            .mapToDouble(
                row -> {
                  double[] squares = Arithmetic.multiply(row, row);
                  double[] shares = Arithmetic.scaled(1 / Arithmetic.sum(squares), squares);
                  return count * Arithmetic.dot(shares, shares);
                })
            .filter(Double::isFinite)
            .average()
            .orElse(3);
    return Math.min(count - 1, 1.3 * count / (kurtosis - 1));
  }
}
