package dev.qrp.data;

import dev.qrp.numeric.Hashing;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * A key for each row that does not depend on how the rows are ordered or partitioned: a hash of its
 * cells, and its number among the rows with the same cells. Such rows are interchangeable, so it
 * does not matter which of them gets which number.
 *
 * <p>Each partition {@linkplain #count counts} its hashes. A hand takes a range of hashes from all
 * partitions, and {@linkplain #number tells} each where its numbers start.
 */
public record RowKeys(List<Field> columns, int hands) implements Serializable {
  static final String TASK = "numbering identical rows";

  /** One partition's distinct hashes in one hand's range, in order, with a number for each. */
  public static final class Tally implements Serializable {
    private static final long serialVersionUID = 1L;

    private final int partition;
    private final int hand;
    private final long[] hashes;

    /** Empty if each is 1. */
    private final long[] numbers;

    private Tally(int partition, int hand, long[] hashes, long[] numbers) {
      this.partition = partition;
      this.hand = hand;
      this.hashes = hashes;
      this.numbers = numbers;
    }

    public int partition() {
      return partition;
    }

    public int hand() {
      return hand;
    }

    private long number(int place) {
      return numbers.length == 0 ? 1 : numbers[place];
    }
  }

  /** For rows that seldom repeat, or whose copies may share their draws. It needs no shuffle. */
  public static Conversion<Frame, Frame> unnumbered(List<Field> columns) {
    return frame -> frame.withKeys(frame.remembered(columns), new long[0]);
  }

  /** The result of a pass over one partition, and for each hand how often that has each hash. */
  public record Counted<R>(R result, List<Tally> tallies) {}

  public <R> Counted<R> count(int partition, Iterator<Frame> frames, Pass<Frame, R> pass) {
    List<long[]> parts = new ArrayList<>();
    Conversion<Frame, Frame> noting =
        frame -> {
          parts.add(frame.remembered(columns));
          return frame;
        };
    R result = pass.over(partition, noting.applyAll(frames));
    return new Counted<>(result, tallies(partition, parts));
  }

  private List<Tally> tallies(int partition, List<long[]> parts) {
    long[] hashes = Hashing.sorted(joined(parts));
    int[] counts = new int[hashes.length];
    List<Tally> tallies = new ArrayList<>();
    int at = 0;
    for (int hand = 0; hand < hands; hand++) {
      int distinct = 0;
      int start = at;
      while (at < hashes.length && handOf(hashes[at]) == hand) {
        int first = at;
        while (at < hashes.length && hashes[at] == hashes[first]) {
          at++;
        }
        hashes[distinct] = hashes[first];
        counts[distinct++] = at - first;
      }
      tallies.add(
          new Tally(
              partition,
              hand,
              Arrays.copyOf(hashes, distinct),
              distinct == at - start
                  ? new long[0]
                  : Arrays.stream(counts, 0, distinct).asLongStream().toArray()));
    }
    return tallies;
  }

  /** Rises with the hash. */
  private int handOf(long hash) {
    return (int) ((((hash ^ Long.MIN_VALUE) >>> 33) * hands) >>> 31);
  }

  /** From one hand's counts, each partition's first number for every hash that repeats. */
  public static List<Tally> number(Iterator<Tally> hand) {
    List<Tally> counts = new ArrayList<>();
    hand.forEachRemaining(counts::add);
    counts.sort(Comparator.comparingInt(Tally::partition));
    long[] all = joined(counts.stream().map(tally -> tally.hashes).toList());
    Arrays.sort(all);
    long[] shared =
        IntStream.range(1, all.length)
            .filter(i -> all[i] == all[i - 1] && (i == 1 || all[i] != all[i - 2]))
            .mapToLong(i -> all[i])
            .toArray();
    long[] taken = new long[shared.length];
    List<Tally> firsts = new ArrayList<>();
    for (Tally tally : counts) {
      LongStream.Builder repeated = LongStream.builder();
      LongStream.Builder starts = LongStream.builder();
      int doubtful = shared.length + tally.numbers.length == 0 ? 0 : tally.hashes.length;
      for (int i = 0; i < doubtful; i++) {
        int at = Arrays.binarySearch(shared, tally.hashes[i]);
        if (at >= 0) {
          repeated.add(tally.hashes[i]);
          starts.add(taken[at]);
          taken[at] += tally.number(i);
        } else if (tally.number(i) > 1) {
          repeated.add(tally.hashes[i]);
          starts.add(0);
        }
      }
      firsts.add(
          new Tally(
              tally.partition, tally.hand, repeated.build().toArray(), starts.build().toArray()));
    }
    return firsts;
  }

  /** Keys one partition's frames, given its first numbers. It serves one reading of them. */
  public Conversion<Frame, Frame> assigning(Iterator<Tally> firsts) {
    List<Tally> tallies = new ArrayList<>();
    firsts.forEachRemaining(tallies::add);
    tallies.sort(Comparator.comparingInt(Tally::hand));
    long[] repeated = joined(tallies.stream().map(tally -> tally.hashes).toList());
    long[] next = joined(tallies.stream().map(tally -> tally.numbers).toList());
    return frame -> {
      long[] keys = frame.remembered(columns);
      long[] copies = new long[repeated.length == 0 ? 0 : keys.length];
      for (int i = 0; i < copies.length; i++) {
        int at = Arrays.binarySearch(repeated, keys[i]);
        copies[i] = at < 0 ? 0 : next[at]++;
      }
      return frame.withKeys(keys, copies);
    };
  }

  static long[] joined(List<long[]> parts) {
    long[] whole = new long[parts.stream().mapToInt(part -> part.length).sum()];
    int at = 0;
    for (long[] part : parts) {
      System.arraycopy(part, 0, whole, at, part.length);
      at += part.length;
    }
    return whole;
  }
}
