package dev.qrp.solver;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.IntList;
import java.io.Serializable;

/** Changes the rows that an objective sees: their weights, as a fold does, or their responses. */
@FunctionalInterface
public interface Reweighting extends Serializable {
  /** The rows with their new weights, less those whose weight became zero. */
  Block apply(Block rows);

  /**
   * The same for a sweep, which can bear weights of zero where dropping their rows would cost a
   * copy.
   */
  default Block masked(Block rows) {
    return apply(rows);
  }

  /** A factor of zero or more for a row. It must be the same in every pass. */
  @FunctionalInterface
  interface Multiplier extends Serializable {
    double of(Block rows, int row);
  }

  /** It stays the same object when it travels. */
  enum None implements Reweighting {
    INSTANCE;

    @Override
    public Block apply(Block rows) {
      return rows;
    }
  }

  static Reweighting none() {
    return None.INSTANCE;
  }

  default Reweighting then(Reweighting next) {
    return equals(none()) ? next : next.equals(none()) ? this : rows -> next.apply(apply(rows));
  }

  static Reweighting by(Multiplier multiplier) {
    return rows -> {
      double[] weights = new double[rows.rows()];
      IntList kept = new IntList();
      for (int i = 0; i < weights.length; i++) {
        weights[i] = rows.weights()[i] * multiplier.of(rows, i);
        if (weights[i] > 0) {
          kept.add(i);
        }
      }
      Block weighted = rows.withWeights(weights);
      return kept.size() == weights.length ? weighted : weighted.select(kept.toArray());
    };
  }
}
