package dev.qrp.solver;

import dev.qrp.matrix.Block;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The few planes of a series that look at every row. Between two anchors, a row far from both keeps
 * its side, so the planes there need only the near rows.
 *
 * @param places of the anchors in the series, with its first and its last
 * @param margins how far the planes after each anchor, with their zones, stray from the mixtures of
 *     it and the next, in reaches
 */
public record Anchors(int[] places, double[] margins) implements Serializable {
  private static final int FEWEST_TO_SCREEN = 9;

  /** Screening costs a copy, which pays only if it keeps less than this share of the rows. */
  static final double WORTH_COPYING = 0.6;

  /**
   * Neighbours in the series should be close. Rows within a plane's zone, in reaches, matter to it.
   */
  public static Anchors of(List<Plane> planes, IntToDoubleFunction zone, Geometry geometry) {
    int count = planes.size();
    int stride = count < FEWEST_TO_SCREEN ? 1 : (int) Math.round(Math.sqrt(count));
    int[] places =
        IntStream.range(0, count).filter(k -> k % stride == 0 || k == count - 1).toArray();
    double[] margins = new double[Math.max(0, places.length - 1)];
    for (int a = 0; a < margins.length; a++) {
      Segment segment = new Segment(planes.get(places[a]), planes.get(places[a + 1]), geometry);
      for (int k = places[a] + 1; k < places[a + 1]; k++) {
        margins[a] = Math.max(margins[a], segment.distance(planes.get(k)) + zone.applyAsDouble(k));
      }
    }
    return new Anchors(places, margins);
  }

  /** Whether any plane lies between an anchor and the next. */
  public boolean hasPlanesAfter(int anchor) {
    return places[anchor + 1] > places[anchor] + 1;
  }

  /**
   * The rows that matter to the planes after an anchor, or nothing if they are too many to copy.
   *
   * @param low the block's residuals at that anchor
   * @param high those at the next
   * @param window a residual up to this size matters, whatever its row's reach
   */
  public Optional<int[]> nearRows(
      int anchor, Block block, double[] low, double[] high, double window) {
    return Optional.of(
            new NearZone(-margins[anchor], margins[anchor])
                .rowsBetween(low, high, block.reach(), window))
        .filter(near -> near.length < WORTH_COPYING * block.rows());
  }
}
