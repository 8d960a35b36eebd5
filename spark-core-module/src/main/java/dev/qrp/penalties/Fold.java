package dev.qrp.penalties;

import dev.qrp.common.InputException;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.data.Pass;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.IntList;
import dev.qrp.solver.Reweighting;
import dev.qrp.summary.DataSummary;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The rows that one fit of a cross-validation sees. The rows of a cluster stay together.
 *
 * @param heldOut the part that it leaves out, or −1
 * @param weight of the rows that it sees
 */
record Fold(Parts parts, int heldOut, double weight) implements Reweighting {
  /**
   * A random split of the rows.
   *
   * @param clusters their keys in order, if they are few enough to be dealt in turn; else empty
   * @param clusterParts the part of each
   */
  record Parts(int count, double[] clusters, int[] clusterParts, long salt)
      implements Pass<Block, double[]> {
    int of(Block rows, int row) {
      return clusters.length > 0
          ? clusterParts[Arrays.binarySearch(clusters, rows.clusters()[row])]
          : (int) (rows.unitDraw(row, salt) * count);
    }

    @Override
    public double[] over(int partition, Iterator<Block> blocks) {
      double[] weights = new double[count];
      blocks.forEachRemaining(
          block ->
              IntStream.range(0, block.rows())
                  .forEach(i -> weights[of(block, i)] += block.weights()[i]));
      return weights;
    }

    @Override
    public double[] merge(double[] left, double[] right) {
      return Arithmetic.combine(1, left, 1, right);
    }
  }

  static Fold everything(Conditioned rows) {
    return new Fold(new Parts(1, new double[0], new int[0], 0), -1, rows.weight());
  }

  /** One for each part that has rows. */
  static List<Fold> of(Conditioned rows, int count, long seed) {
    long salt = Hashing.mix(seed, 5);
    double[] known = rows.description().clusters(0);
    double[] clusters = known.length <= DataSummary.KNOWN_CLUSTERS ? known : new double[0];
    int[] shuffled =
        IntStream.range(0, clusters.length)
            .boxed()
            .sorted(Comparator.comparingLong(c -> Hashing.mix((long) clusters[c], salt)))
            .mapToInt(Integer::intValue)
            .toArray();
    int[] clusterParts = new int[clusters.length];
    IntStream.range(0, shuffled.length)
        .forEach(turn -> clusterParts[shuffled[turn]] = turn % count);
    Parts parts = new Parts(count, clusters, clusterParts, salt);
    double[] weights = rows.table().run("weighing the folds", parts.after(rows.encoder()));
    List<Fold> folds =
        IntStream.range(0, count)
            .filter(part -> weights[part] > 0)
            .mapToObj(part -> new Fold(parts, part, Arithmetic.sum(weights) - weights[part]))
            .toList();
    if (folds.size() < 2) {
      throw new InputException(
          "cross-validation needs rows in at least two folds. Use more rows or clusters, or give"
              + " lambda.");
    }
    return folds;
  }

  /** 1 for each row that it sees, and else 0. */
  double[] seen(Block rows) {
    double[] seen = new double[rows.rows()];
    Arrays.setAll(seen, i -> sees(rows, i) ? 1 : 0);
    return seen;
  }

  private boolean sees(Block rows, int row) {
    return heldOut < 0 || parts.of(rows, row) != heldOut;
  }

  @Override
  public Block apply(Block rows) {
    return heldOut < 0 ? rows : rows.select(IntList.where(rows.rows(), i -> sees(rows, i)));
  }

  @Override
  public Block masked(Block rows) {
    return heldOut < 0 ? rows : rows.withWeights(Arithmetic.multiply(rows.weights(), seen(rows)));
  }
}
