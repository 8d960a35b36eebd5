package dev.qrp.data;

import dev.qrp.numeric.Hashing;
import java.util.List;
import java.util.Optional;

/**
 * The distinct rows of a large log with their counts, after its clusters have been merged at
 * random. Unions of independent clusters are independent too, so fits on these have valid standard
 * errors, and need no more passes.
 */
public final class BundledRows {
  /** With so many degrees of freedom, an interval is 1% wider than a normal one. */
  private static final int BUNDLES = 100;

  private static final int MOST_CELLS = 8_000_000;
  private static final long SALT = 13;

  private BundledRows() {}

  /** In one frame, unless they are too many. The fields include the cluster. */
  public static Optional<Frame> of(Table rows, List<Field> fields, Field cluster) {
    Table merged =
        new SplitTable(
            rows,
            frame -> {
              double[] bundles = frame.numbers(cluster).clone();
              for (int i = 0; i < bundles.length; i++) {
                bundles[i] =
                    Double.isNaN(bundles[i])
                        ? bundles[i]
                        : Math.floor(BUNDLES * Hashing.uniform((long) bundles[i], SALT));
              }
              return List.of(frame.with(cluster, Cells.numbers(bundles)));
            });
    return DistinctRows.of(merged, fields, MOST_CELLS / fields.size()).rows();
  }
}
