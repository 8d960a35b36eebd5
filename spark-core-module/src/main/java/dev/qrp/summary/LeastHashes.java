package dev.qrp.summary;

import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A sample of the distinct rows that depends on nothing but their cells: those whose hashes are
 * least. Two tables therefore sample the rows that they share alike.
 */
public final class LeastHashes implements Serializable {
  private static final long serialVersionUID = 1L;

  static final int DISTINCT = 4096;

  /** Enough to tell the rows that occur once, and twice, from the others. */
  private static final int COPIES = 3;

  private static final int SLOTS = 8 * DISTINCT;

  private long[] hashes = new long[0];
  private int size;

  /**
   * Some of the hashes that have all their copies, which a table of repeated rows would offer again
   * and again.
   */
  private transient long @Nullable [] full;

  /** Hashes above this are left out. */
  private long ceiling = Long.MAX_VALUE;

  long rows;

  /** Of the hashes of all rows, which their order does not change. */
  long sum;

  public static Pass<Frame, LeastHashes> finding(List<Field> fields) {
    return new Finding(fields);
  }

  private record Finding(List<Field> fields) implements Pass<Frame, LeastHashes> {
    @Override
    public LeastHashes over(int partition, Iterator<Frame> frames) {
      LeastHashes least = new LeastHashes();
      frames.forEachRemaining(frame -> least.add(frame, fields));
      return least;
    }

    @Override
    public LeastHashes merge(LeastHashes left, LeastHashes right) {
      left.merge(right);
      return left;
    }
  }

  void add(Frame frame, List<Field> fields) {
    rows += frame.rows();
    for (long hash : frame.hashes(fields)) {
      sum += hash;
      offer(hash);
    }
  }

  void merge(LeastHashes other) {
    rows += other.rows;
    sum += other.sum;
    ceiling = Math.min(ceiling, other.ceiling);
    Arrays.stream(other.hashes, 0, other.size).forEach(this::offer);
  }

  private void offer(long hash) {
    if (hash <= ceiling && !(full != null && full[slot(hash)] == hash)) {
      if (size == hashes.length) {
        prune();
        hashes = Arrays.copyOf(hashes, 2 * size + Frame.ROWS);
      }
      hashes[size++] = hash;
    }
  }

  private void prune() {
    Arrays.sort(hashes, 0, size);
    int kept = 0;
    int distinct = 0;
    for (int at = 0; at < size && hashes[at] <= ceiling; at++) {
      long hash = hashes[at];
      if ((kept == 0 || hashes[kept - 1] != hash) && ++distinct == DISTINCT) {
        ceiling = hash;
      }
      if (kept < COPIES || hashes[kept - COPIES] != hash) {
        hashes[kept++] = hash;
      } else if (rows > SLOTS) {
        noteFull(hash);
      }
    }
    size = kept;
  }

  /** The number of distinct rows, to within about 1.6% (Bar-Yossef and others, 2002). */
  double distinct() {
    return occurring(copies -> true).length * 0x1p64 / (ceiling + 0x1p63);
  }

  private void noteFull(long hash) {
    if (full == null) {
      full = new long[SLOTS];
      // No hash belongs in the slot that holds it here.
      Arrays.setAll(full, slot -> slot + 1);
    }
    full[slot(hash)] = hash;
  }

  private static int slot(long hash) {
    return (int) hash & (SLOTS - 1);
  }

  long ceiling() {
    prune();
    return ceiling;
  }

  /** The distinct hashes whose number of copies, up to three, passes a test. */
  long[] occurring(IntPredicate copies) {
    prune();
    long[] found = new long[size];
    int count = 0;
    for (int from = 0, to = 1; to <= size; to++) {
      if (to == size || hashes[to] != hashes[from]) {
        found[count] = hashes[from];
        count += copies.test(to - from) ? 1 : 0;
        from = to;
      }
    }
    return Arrays.copyOf(found, count);
  }
}
