package dev.qrp.data;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.TreeMap;

/**
 * The first step of {@link ExactQuantiles}, which needs to know nothing of the values and so can
 * share a pass. Its bins are a thousandth of a doubling wide.
 */
public final class Histogram implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int BITS = 10;
  private static final int FRACTION_BITS = 52;

  /** A doubling further than this from 1 is a single bin, so that wild values take little room. */
  private static final int MOST_EXPONENT = 40;

  public static final long MOST_BYTES = 4L * MOST_EXPONENT * Long.BYTES * (3 << BITS);

  /** By sign and exponent, in the form of {@link ExactQuantiles#include}. */
  private final HashMap<Integer, long[]> bins = new HashMap<>();

  public void add(double[] values) {
    long[][] recent = new long[64][];
    int[] doublings = new int[recent.length];
    for (double value : values) {
      long key = ExactQuantiles.key(value);
      int doubling = (int) (key >> FRACTION_BITS);
      int slot = doubling & (recent.length - 1);
      if (recent[slot] == null || doublings[slot] != doubling) {
        doublings[slot] = doubling;
        recent[slot] = of(doubling);
      }
      ExactQuantiles.include(
          recent[slot],
          3 * (int) ((key >> (FRACTION_BITS - BITS)) & (recent[slot].length / 3 - 1)),
          1,
          key,
          key);
    }
  }

  private long[] of(int doubling) {
    return bins.computeIfAbsent(
        doubling,
        unseen ->
            new long
                [Math.abs(Math.abs(doubling) - Double.MAX_EXPONENT) < MOST_EXPONENT
                    ? 3 << BITS
                    : 3]);
  }

  public void merge(Histogram other) {
    other.bins.forEach((doubling, more) -> ExactQuantiles.include(of(doubling), more));
  }

  /** All bins, in the order of their values. */
  long[] bins() {
    return RowKeys.joined(List.copyOf(new TreeMap<>(bins).values()));
  }
}
