package dev.qrp.shards;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.data.Counts;
import dev.qrp.data.Frame;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.IntList;
import java.io.Serializable;
import java.util.Arrays;

/**
 * A random share of the rows that stands for all of them. Rows of high weight or leverage, such as
 * those of a rare level, are kept more often and weigh less for it. Smaller shares are nested.
 */
public record Thinning(double share, double meanWeight, int width) implements Serializable {
  private static final long SALT = 1;

  /** The thinning that keeps about the given number of rows. */
  public static Thinning to(double count, Conditioned rows) {
    return new Thinning(count / rows.count(), rows.meanWeight(), rows.width());
  }

  /** A row's chance of being kept, before it is cut off at 1. */
  public double rate(double weight, double reach) {
    return share >= 1
        ? Double.POSITIVE_INFINITY
        : share * weight / meanWeight * (1 + reach * reach / width) / 2;
  }

  public double probability(double weight, double reach) {
    return Math.min(1, rate(weight, reach));
  }

  /** The rows kept, with their own weights. */
  Block select(Block block) {
    if (share >= 1) {
      return block;
    }
    return block.select(
        IntList.where(
            block.rows(),
            i -> block.draw(i, SALT) < probability(block.weights()[i], block.reach()[i])));
  }

  /** The copies kept of some counted rows, given their block. */
  Frame copies(Frame counted, Block block) {
    double[] weights = block.ownWeights();
    return Counts.sample(counted, i -> probability(weights[i], block.reach()[i]));
  }

  /** Selected rows, with weights that make up for those left out. */
  Block inflate(Block kept) {
    double[] weights = kept.weights().clone();
    Arrays.setAll(weights, i -> weights[i] / probability(weights[i], kept.reach()[i]));
    return kept.withWeights(weights);
  }
}
