package dev.qrp.inference;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Makes one point's quantiles and their limits rise with the level. The estimates are sorted. A
 * quantile is no lower than those before it, so each lower limit is raised to the highest before
 * it, and each upper limit is cut to the lowest after it. A band that held a rising curve still
 * holds it. Standard errors stay with their levels, as in Corollary 4.1.
 */
final class Rearrangement {
  private Rearrangement() {}

  static Interval[] of(Interval[] curve) {
    double[] estimates =
        sorted(Arrays.stream(curve).mapToDouble(Interval::estimate).toArray(), level -> true);
    double[] lower = Arrays.stream(curve).mapToDouble(Interval::lower).toArray();
    double[] upper = Arrays.stream(curve).mapToDouble(Interval::upper).toArray();
    double[] floors = highestSoFar(lower);
    double[] ceilings = lowestToCome(upper);
    // Where no rising curve fits between the limits, the model's own quantiles cross. Their sorted
    // values lie between the sorted limits.
    IntPredicate crosses = level -> floors[level] > ceilings[level];
    double[] lowers = highestSoFar(sorted(lower, crosses));
    double[] uppers = lowestToCome(sorted(upper, crosses));
    double[] bandLowers =
        highestSoFar(
            sorted(Arrays.stream(curve).mapToDouble(Interval::bandLower).toArray(), crosses));
    double[] bandUppers =
        lowestToCome(
            sorted(Arrays.stream(curve).mapToDouble(Interval::bandUpper).toArray(), crosses));
    return IntStream.range(0, curve.length)
        .mapToObj(
            k ->
                new Interval(
                    estimates[k],
                    curve[k].error(),
                    Math.min(lowers[k], estimates[k]),
                    Math.max(uppers[k], estimates[k]),
                    Math.min(bandLowers[k], estimates[k]),
                    Math.max(bandUppers[k], estimates[k])))
        .toArray(Interval[]::new);
  }

  /** Sorts the values at some levels among themselves. Empty cells keep their places. */
  private static double[] sorted(double[] values, IntPredicate among) {
    int[] levels = filled(values).filter(among).toArray();
    double[] rising = Arrays.stream(levels).mapToDouble(k -> values[k]).sorted().toArray();
    double[] sorted = values.clone();
    IntStream.range(0, levels.length).forEach(at -> sorted[levels[at]] = rising[at]);
    return sorted;
  }

  private static double[] highestSoFar(double[] values) {
    int[] levels = filled(values).toArray();
    double[] highest = values.clone();
    for (int at = 1; at < levels.length; at++) {
      highest[levels[at]] = Math.max(highest[levels[at]], highest[levels[at - 1]]);
    }
    return highest;
  }

  private static double[] lowestToCome(double[] values) {
    int[] levels = filled(values).toArray();
    double[] lowest = values.clone();
    for (int at = levels.length - 2; at >= 0; at--) {
      lowest[levels[at]] = Math.min(lowest[levels[at]], lowest[levels[at + 1]]);
    }
    return lowest;
  }

  private static IntStream filled(double[] values) {
    return IntStream.range(0, values.length).filter(k -> !Double.isNaN(values[k]));
  }
}
