package dev.qrp.summary;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Finds values of a column that probably stand for "missing": well-known codes, such as −999, that
 * lie apart from all other values.
 */
final class MissingCodes implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Fill values, such as 1e20, NetCDF's 9.97e36 and the largest float, are at least this large. */
  private static final double HUGE = 1e18;

  /** A column with more distinct huge values than this really is that large. */
  private static final int MOST_HUGE = 8;

  /** A code of smaller size is a plausible value too, so it counts only if it is repeated. */
  private static final double UNMISTAKABLE = 9_000;

  private static final double[] CODES = codes();

  private final Range ordinary = new Range();
  private final HashMap<Double, Long> codes = new HashMap<>();
  private final HashMap<Double, Long> huge = new HashMap<>();

  /**
   * Runs of nines, with their neighbours for "refused" and "not known", and the ends of integer
   * types.
   */
  private static double[] codes() {
    DoubleStream nines =
        IntStream.rangeClosed(2, 15)
            .mapToDouble(digits -> Math.pow(10, digits))
            .flatMap(
                power ->
                    DoubleStream.of(
                        power - 1,
                        power - 2,
                        power - 3,
                        (10 * power - 1) / 10,
                        (100 * power - 1) / 100,
                        (power - 1) / 9 * 8,
                        (power - 1) / 9 * 7));
    // The US Census Bureau's codes repeat one digit nine times.
    DoubleStream others =
        DoubleStream.of(
            222_222_222,
            333_333_333,
            555_555_555,
            666_666_666,
            999.25,
            0x1p15 - 1,
            0x1p15,
            0x1p16 - 1,
            0x1p31 - 1,
            0x1p31,
            0x1p32 - 1);
    return DoubleStream.concat(
            DoubleStream.concat(nines, others).flatMap(code -> DoubleStream.of(code, -code)),
            DoubleStream.concat(
                DoubleStream.of(-9, -8, -7, -9.9, -9.99),
                IntStream.range(9, 18).mapToDouble(digits -> -Math.pow(10, digits))))
        .sorted()
        .toArray();
  }

  private static boolean isCode(double value) {
    return Math.abs(value) >= HUGE || Arrays.binarySearch(CODES, value) >= 0;
  }

  /** A code between two ordinary values is never reported, so most batches need no closer look. */
  void add(double[] values, Range range) {
    if (!isCode(range.least) && !isCode(range.greatest)) {
      ordinary.merge(range);
      return;
    }
    double[] others = new double[values.length];
    int count = 0;
    for (double value : values) {
      if (isCode(value)) {
        count(value, 1);
      } else {
        others[count++] = value;
      }
    }
    ordinary.merge(Range.of(Arrays.copyOf(others, count)));
  }

  void merge(MissingCodes other) {
    ordinary.merge(other.ordinary);
    other.codes.forEach(this::count);
    other.huge.forEach(this::count);
  }

  private void count(double code, long rows) {
    if (Math.abs(code) < HUGE) {
      codes.merge(code, rows, Long::sum);
    } else if (huge.size() <= MOST_HUGE && Double.isFinite(code)) {
      huge.merge(code, rows, Long::sum);
    }
  }

  /** The rows of each code that lies apart. */
  Map<Double, Long> found() {
    Map<Double, Long> found = new TreeMap<>(codes);
    if (huge.size() <= MOST_HUGE) {
      found.putAll(huge);
    }
    found.entrySet().removeIf(entry -> !isApart(entry.getKey(), entry.getValue()));
    return found;
  }

  private boolean isApart(double code, long rows) {
    double gap = Math.max(ordinary.least - code, code - ordinary.greatest);
    if (ordinary.count == 0 || gap <= 0 || (rows < 2 && Math.abs(code) < UNMISTAKABLE)) {
      return false;
    } else if (Math.abs(code) >= HUGE) {
      return gap > 1e3 * ordinary.length();
    }
    boolean onlyNegative = code < 0 && ordinary.least >= 0;
    return ordinary.length() > 0 && (onlyNegative || gap > 2 * ordinary.length());
  }
}
