package dev.qrp.instruments;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * For one coefficient: secants, which keep off the ends of a bracket. Without one, the search
 * widens on both sides.
 */
final class SecantSearch implements RootSearch {
  /** So far out, y − αd is all but αd, and the miss no longer changes its sign. */
  private static final double MOST_RANGES = 50;

  private final double start;
  private final double tolerance;

  /** The α that moves the response by its own spread. */
  private final double range;

  private final NavigableMap<Double, Double> misses = new TreeMap<>();
  private double best;

  SecantSearch(double start, double roughError, double range) {
    this.start = start;
    this.range = range;
    tolerance = TOLERANCE * roughError;
    best = start;
  }

  @Override
  public void record(double[] alpha, double[] miss) {
    misses.put(alpha[0], miss[0]);
  }

  @Override
  public double[] best() {
    return new double[] {best};
  }

  private double miss(double alpha) {
    return requireNonNull(misses.get(alpha));
  }

  /** Neighbouring trials between which the miss changes its sign. */
  private List<double[]> brackets() {
    List<Double> tried = List.copyOf(misses.keySet());
    return IntStream.range(1, tried.size())
        .filter(at -> miss(tried.get(at - 1)) > 0 != miss(tried.get(at)) > 0)
        .mapToObj(at -> new double[] {tried.get(at - 1), tried.get(at)})
        .toList();
  }

  @Override
  public int roots(double apart) {
    int count = 0;
    double last = Double.NEGATIVE_INFINITY;
    for (double[] bracket : brackets()) {
      count += bracket[0] - last > apart ? 1 : 0;
      last = bracket[1];
    }
    return Math.max(count, Math.abs(miss(best)) <= tolerance ? 1 : 0);
  }

  @Override
  public Stream<double[]> next() {
    return (misses.isEmpty() ? DoubleStream.of(start) : further())
        .mapToObj(alpha -> new double[] {alpha});
  }

  private DoubleStream further() {
    Comparator<Double> byMiss = Comparator.comparingDouble(alpha -> Math.abs(miss(alpha)));
    best = Collections.min(misses.keySet(), byMiss);
    if (Math.abs(miss(best)) <= tolerance) {
      return DoubleStream.empty();
    }
    Optional<double[]> bracket =
        brackets().stream()
            .min(Comparator.comparingDouble(ends -> Math.abs(ends[0] + ends[1] - 2 * start)));
    if (bracket.isPresent()) {
      double low = bracket.get()[0];
      double high = bracket.get()[1];
      best = Collections.min(List.of(low, high), byMiss);
      double share = miss(low) / (miss(low) - miss(high));
      double edge = misses.size() % 3 == 0 ? 0.2 : 0;
      return high - low <= tolerance
          ? DoubleStream.empty()
          : DoubleStream.of(low + (high - low) * Math.max(edge, Math.min(1 - edge, share)));
    }
    if (misses.size() <= 4) {
      return DoubleStream.of(best + Math.max(-range, Math.min(range, misses.size() * miss(best))));
    }
    double reach =
        2 * Math.max(range / 4, Math.max(misses.lastKey() - start, start - misses.firstKey()));
    return reach > MOST_RANGES * range
        ? DoubleStream.empty()
        : DoubleStream.of(start - reach, start + reach);
  }
}
