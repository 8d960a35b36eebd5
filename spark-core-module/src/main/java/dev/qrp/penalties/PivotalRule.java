package dev.qrp.penalties;

import dev.qrp.data.Pass;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import java.util.Arrays;
import java.util.Iterator;

/**
 * The λ of Belloni and Chernozhukov (2011). At the true quantiles the gradient is Σ wz(1{u ≤ τ} −
 * τ) for uniform u, whatever the response, so its law can be simulated. With Λ the 0.9 quantile of
 * its largest entry over columns and levels, in units of sⱼ√(τ(1 − τ)) Σw, λ(τ) = 1.1 Λ √(τ(1 −
 * τ)).
 *
 * <p>The rows of a cluster share their u, which is safe for any dependence within it.
 */
record PivotalRule(double[] taus, int width, int firstDraw, int draws, long salt)
    implements Pass<Block, double[][]> {
  private static final int DRAWS = 200;
  private static final double LEVEL = 0.9;
  private static final double MARGIN = 1.1;
  private static final double PASS_BYTES = 50e6;

  /** By level. */
  static double[] lambdas(LassoColumns columns, double[] taus, long seed) {
    int together =
        (int) Math.max(1, PASS_BYTES / Double.BYTES / (columns.width() + 1) / taus.length);
    double[] largest = new double[DRAWS];
    for (int first = 0; first < DRAWS; first += together) {
      int draws = Math.min(together, DRAWS - first);
      double[][] sums =
          columns
              .base()
              .table()
              .run(
                  "simulating the gradient",
                  new PivotalRule(taus, columns.width(), first, draws, Hashing.mix(seed, 6))
                      .after(columns.all()));
      for (int d = 0; d < draws; d++) {
        largest[first + d] =
            largest(
                columns, taus, Arrays.copyOfRange(sums, d * taus.length, (d + 1) * taus.length));
      }
    }
    Arrays.sort(largest);
    // If no column varies, any λ gives the same fit.
    double bound = MARGIN * Math.max(Double.MIN_NORMAL, largest[(int) (LEVEL * DRAWS)]);
    return Arrays.stream(taus).map(tau -> bound * Math.sqrt(tau * (1 - tau))).toArray();
  }

  /** A free intercept centres the columns, and then the sum over all rows is zero. */
  private static double largest(LassoColumns columns, double[] taus, double[][] between) {
    double[] below = new double[columns.width() + 1];
    double weight = columns.base().weight();
    double largest = 0;
    for (int k = 0; k < taus.length; k++) {
      Arithmetic.add(below, between[k]);
      double share =
          columns.all().design().hasIntercept() ? below[columns.width()] / weight : taus[k];
      largest =
          Math.max(
              largest,
              columns
                      .penalised()
                      .mapToDouble(
                          j ->
                              Math.abs(below[j] / weight - share * columns.sums().mean(j))
                                  / columns.loads()[j])
                      .max()
                      .orElse(0)
                  / Math.sqrt(taus[k] * (1 - taus[k])));
    }
    return largest;
  }

  /** For each draw and level, Σ wz and Σ w over the rows whose u lies just below that level. */
  @Override
  public double[][] over(int partition, Iterator<Block> blocks) {
    double[][] sums = new double[draws * taus.length][width + 1];
    blocks.forEachRemaining(
        block -> {
          for (int i = 0; i < block.rows(); i++) {
            add(block, i, sums);
          }
        });
    return sums;
  }

  private void add(Block block, int row, double[][] sums) {
    double weight = block.weights()[row];
    // A row is added many times, so a dense one is first copied to where its entries are
    // neighbours.
    double[] dense =
        4 * block.design().entries() > width
            ? Arrays.copyOf(block.design().row(row), width + 1)
            : new double[0];
    for (int d = 0; d < draws; d++) {
      int level = -Arrays.binarySearch(taus, block.unitDraw(row, salt + firstDraw + d)) - 1;
      if (level >= 0 && level < taus.length) {
        double[] sum = sums[d * taus.length + level];
        if (dense.length > 0) {
          Arithmetic.addScaled(sum, weight, dense);
        } else {
          block.design().addRow(row, weight, sum);
        }
        sum[width] += weight;
      }
    }
  }

  @Override
  public long resultBytes() {
    return (long) draws * taus.length * width * Double.BYTES;
  }

  @Override
  public double[][] merge(double[][] left, double[][] right) {
    Arithmetic.add(left, right);
    return left;
  }
}
