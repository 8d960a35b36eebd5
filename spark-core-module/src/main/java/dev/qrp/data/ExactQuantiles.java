package dev.qrp.data;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Exact sample quantiles of partitioned values, in bounded memory. Each pass splits the interval
 * that holds a wanted rank into bins, and keeps the range of the bin that holds it. Two or three
 * passes usually suffice, and the result does not depend on the partitioning.
 */
public final class ExactQuantiles {
  private ExactQuantiles() {}

  /** R's default (type 7) quantiles of several series, each with {@code count} values. */
  public static <T> double[][] quantiles(
      Batches<T> data,
      String task,
      Conversion<T, double[][]> series,
      long count,
      double[][] probabilities) {
    return quantiles(data, task, series, count, probabilities, List.of());
  }

  /** With a histogram of each series from an earlier pass, which mostly leaves one more to make. */
  public static <T> double[][] quantiles(
      Batches<T> data,
      String task,
      Conversion<T, double[][]> series,
      long count,
      double[][] probabilities,
      List<Histogram> known) {
    long[][] ranks = new long[probabilities.length][];
    Arrays.setAll(
        ranks,
        s ->
            Arrays.stream(probabilities[s])
                .flatMap(
                    p -> DoubleStream.of(Math.floor(p * (count - 1)), Math.ceil(p * (count - 1))))
                .mapToLong(rank -> (long) rank)
                .toArray());
    double[][] pairs = orderStatistics(data, task, series, ranks, known);
    double[][] quantiles = new double[probabilities.length][];
    Arrays.setAll(
        quantiles,
        s ->
            IntStream.range(0, probabilities[s].length)
                .mapToDouble(
                    j ->
                        between(
                            pairs[s][2 * j],
                            pairs[s][2 * j + 1],
                            (probabilities[s][j] * (count - 1)) % 1))
                .toArray());
    return quantiles;
  }

  private static double between(double below, double above, double share) {
    return below == above ? below : (1 - share) * below + share * above;
  }

  /** The values of several series that have the given ranks, from 0. */
  public static <T> double[][] orderStatistics(
      Batches<T> data, String task, Conversion<T, double[][]> series, long[][] ranks) {
    return orderStatistics(data, task, series, ranks, List.of());
  }

  private static <T> double[][] orderStatistics(
      Batches<T> data,
      String task,
      Conversion<T, double[][]> series,
      long[][] ranks,
      List<Histogram> known) {
    List<Map<Long, Search>> searches = new ArrayList<>();
    for (long[] wanted : ranks) {
      Map<Long, Search> byRank = new TreeMap<>();
      Arrays.stream(wanted).forEach(rank -> byRank.computeIfAbsent(rank, Search::new));
      searches.add(byRank);
    }
    for (int s = 0; s < known.size(); s++) {
      long[] bins = known.get(s).bins();
      searches.get(s).values().forEach(search -> search.descend(bins));
    }
    while (searches.stream().flatMap(byRank -> byRank.values().stream()).anyMatch(Search::open)) {
      narrow(data, task, series, searches);
    }
    double[][] values = new double[ranks.length][];
    Arrays.setAll(
        values,
        s ->
            Arrays.stream(ranks[s])
                .mapToDouble(rank -> value(requireNonNull(searches.get(s).get(rank)).low))
                .toArray());
    return values;
  }

  private static <T> void narrow(
      Batches<T> data,
      String task,
      Conversion<T, double[][]> series,
      List<Map<Long, Search>> searches) {
    long[][] lows = new long[searches.size()][];
    long[][] highs = new long[searches.size()][];
    for (int s = 0; s < lows.length; s++) {
      List<Search> open = searches.get(s).values().stream().filter(Search::open).toList();
      lows[s] = open.stream().mapToLong(search -> search.low).distinct().toArray();
      highs[s] = open.stream().mapToLong(search -> search.high).distinct().toArray();
    }
    long most =
        searches.stream()
            .flatMap(byRank -> byRank.values().stream())
            .filter(Search::open)
            .mapToLong(search -> search.values)
            .max()
            .orElseThrow();
    // Sixteen bins for each value nearly always set the wanted one apart.
    int bits =
        Math.min(
            Arrays.stream(lows).mapToInt(each -> each.length).sum() > 64 ? 9 : 14,
            4 + Long.SIZE - Long.numberOfLeadingZeros(most));
    long[][][] bins = data.run(task, new Binning(lows, highs, bits).after(series));
    for (int s = 0; s < lows.length; s++) {
      for (Search search : searches.get(s).values()) {
        if (search.open()) {
          search.descend(bins[s][Arrays.binarySearch(lows[s], search.low)]);
        }
      }
    }
  }

  /** Bins are held as the count, the least key and the greatest key of each in turn. */
  static void include(long[] bins, int at, long count, long least, long greatest) {
    if (count > 0) {
      bins[at + 1] = bins[at] == 0 ? least : Math.min(least, bins[at + 1]);
      bins[at + 2] = bins[at] == 0 ? greatest : Math.max(greatest, bins[at + 2]);
      bins[at] += count;
    }
  }

  static void include(long[] bins, long[] more) {
    for (int at = 0; at < more.length; at += 3) {
      include(bins, at, more[at], more[at + 1], more[at + 2]);
    }
  }

  /** Doubles as longs in the same order. */
  static long key(double value) {
    return flip(Double.doubleToRawLongBits(value + 0.0));
  }

  private static double value(long key) {
    return Double.longBitsToDouble(flip(key));
  }

  private static long flip(long bits) {
    return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
  }

  /** One wanted value: its rank among the values whose keys run from low to high. */
  private static final class Search {
    private long rank;
    private long low = Long.MIN_VALUE;
    private long high = Long.MAX_VALUE;
    private long values = Long.MAX_VALUE;

    Search(long rank) {
      this.rank = rank;
    }

    boolean open() {
      return low != high;
    }

    void descend(long[] bins) {
      int at = 0;
      for (; rank >= bins[at]; at += 3) {
        rank -= bins[at];
      }
      values = bins[at];
      low = rank == bins[at] - 1 ? bins[at + 2] : bins[at + 1];
      high = rank == 0 ? bins[at + 1] : bins[at + 2];
    }
  }

  /** For each series and interval, the count, least key and greatest key of each bin in turn. */
  private record Binning(long[][] lows, long[][] highs, int bits)
      implements Pass<double[][], long[][][]> {
    @Override
    public long[][][] over(int partition, Iterator<double[][]> batches) {
      long[][][] bins = new long[lows.length][][];
      Arrays.setAll(bins, s -> new long[lows[s].length][3 << bits]);
      batches.forEachRemaining(
          batch ->
              IntStream.range(0, lows.length)
                  .forEach(s -> count(batch[s], lows[s], highs[s], bins[s])));
      return bins;
    }

    private void count(double[] values, long[] from, long[] to, long[][] bins) {
      for (double value : values) {
        long key = key(value);
        int found = Arrays.binarySearch(from, key);
        int interval = found >= 0 ? found : -found - 2;
        if (interval >= 0 && key <= to[interval]) {
          int shift =
              Math.max(
                  0, Long.SIZE - Long.numberOfLeadingZeros(to[interval] - from[interval]) - bits);
          include(bins[interval], 3 * (int) ((key - from[interval]) >>> shift), 1, key, key);
        }
      }
    }

    @Override
    public long[][][] merge(long[][][] left, long[][][] right) {
      for (int s = 0; s < left.length; s++) {
        for (int interval = 0; interval < left[s].length; interval++) {
          include(left[s][interval], right[s][interval]);
        }
      }
      return left;
    }
  }
}
