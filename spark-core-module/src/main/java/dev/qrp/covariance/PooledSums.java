package dev.qrp.covariance;

import dev.qrp.matrix.GramSum;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;

/**
 * One level's mergeable sums. A row changes sides about once as τ rises, so the sums over rows
 * below the plane are kept as changes from the level before.
 */
final class PooledSums implements Serializable {
  private static final long serialVersionUID = 1L;

  final GramSum bread;

  /** The change in each bundle's Σ wz over rows below. */
  final double[][] belowChange;

  /** The change in Σ w²zz′ over rows below. */
  final GramSum gramBelowChange;

  PooledSums(int width, Bundles bundles) {
    bread = new GramSum(width);
    belowChange = new double[bundles.count()][width];
    gramBelowChange = new GramSum(bundles.count() > 0 && !bundles.dependent() ? width : 0);
  }

  static long bytes(int width, int bundles) {
    return (width + 1L) * (2L * width + bundles) * Double.BYTES;
  }

  void merge(PooledSums other) {
    bread.merge(other.bread);
    Arithmetic.add(belowChange, other.belowChange);
    gramBelowChange.merge(other.gramBelowChange);
  }
}
