package dev.qrp.covariance;

import dev.qrp.matrix.GramSum;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;

/**
 * One level's mergeable sums. A row changes sides about once as τ rises, so the sums over rows
 * below the plane are kept as changes from the level before.
 */
public final class PooledSums implements Serializable {
  private static final long serialVersionUID = 1L;

  public final GramSum bread;

  /** The change in each bundle's Σ wz over rows below. */
  public final double[][] belowChange;

  /** The change in Σ w²zz′ over rows below. */
  public final GramSum gramBelowChange;

  /**
   * What the bundles' changes lack of the total one, since counted rows enter them by the roots of
   * their counts.
   */
  public final double[] lackingChange;

  public PooledSums(int width, Bundles bundles) {
    lackingChange = new double[width];
    bread = new GramSum(width);
    belowChange = new double[bundles.count()][width];
    gramBelowChange = new GramSum(bundles.count() > 0 && !bundles.dependent() ? width : 0);
  }

  public static long bytes(int width, int bundles) {
    return (width + 1L) * (2L * width + bundles) * Double.BYTES;
  }

  public void merge(PooledSums other) {
    bread.merge(other.bread);
    Arithmetic.add(belowChange, other.belowChange);
    Arithmetic.add(lackingChange, other.lackingChange);
    gramBelowChange.merge(other.gramBelowChange);
  }
}
