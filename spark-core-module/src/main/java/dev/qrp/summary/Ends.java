package dev.qrp.summary;

import dev.qrp.data.Pass;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Optional;

/** The two least values of some numbers, with the count of each. For the greatest, negate them. */
final class Ends implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int FEWEST_IN_PILE = 8;
  private static final double LEAST_SHARE = 0.005;

  /** A count has many zeros too, but then it has many ones. */
  private static final int TIMES_THE_NEXT = 6;

  private final double[] values = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
  private final long[] counts = new long[2];

  void add(double value, long count) {
    if (value < values[0]) {
      values[1] = values[0];
      counts[1] = counts[0];
      values[0] = value;
      counts[0] = count;
    } else if (value == values[0]) {
      counts[0] += count;
    } else if (value <= values[1]) {
      counts[1] = value == values[1] ? counts[1] + count : count;
      values[1] = value;
    }
  }

  void merge(Ends other) {
    add(other.values[0], other.counts[0]);
    add(other.values[1], other.counts[1]);
  }

  double step() {
    return values[1] - values[0];
  }

  record Finding() implements Pass<double[], Ends> {
    @Override
    public Ends over(int partition, Iterator<double[]> batches) {
      Ends ends = new Ends();
      batches.forEachRemaining(batch -> Arrays.stream(batch).forEach(value -> ends.add(value, 1)));
      return ends;
    }

    @Override
    public Ends merge(Ends left, Ends right) {
      left.merge(right);
      return left;
    }
  }

  /** The least value, times a sign, if far more of so many rows have it than the next. */
  Optional<Pile> pile(int sign, long rows) {
    return counts[1] > 0
            && counts[0]
                >= Math.max(
                    FEWEST_IN_PILE,
                    Math.max(LEAST_SHARE * (double) rows, TIMES_THE_NEXT * (double) counts[1]))
        ? Optional.of(new Pile(sign * values[0] + 0.0, sign > 0, (double) counts[0] / rows))
        : Optional.empty();
  }
}
