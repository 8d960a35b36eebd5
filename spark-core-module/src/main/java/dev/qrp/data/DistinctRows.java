package dev.qrp.data;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The distinct rows of a table in some fields, with their counts, unless they are too many to hold.
 * The fields hold no vectors.
 */
public final class DistinctRows implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int MOST_ROWS = 200_000;
  private static final int MOST_CELLS = 1_000_000;
  public static final long MOST_BYTES = (long) Double.BYTES * (MOST_CELLS + MOST_ROWS);

  /** A partition with no more distinct rows always sends them. */
  private static final int FEW = 4096;

  /** Each is split into many runs when its responses are spread. */
  private static final int FRAME_ROWS = 128;

  private final ArrayList<Field> fields;
  private final int most;
  private transient @Nullable RowCounter counter;
  private long seen;
  private @Nullable Frame rows;
  private boolean tooMany;

  public DistinctRows(List<Field> fields) {
    this(fields, Math.min(MOST_ROWS, MOST_CELLS / fields.size()));
  }

  private DistinctRows(List<Field> fields, int most) {
    this.most = most;
    this.fields = new ArrayList<>(fields);
    counter = new RowCounter(fields, most());
  }

  /** Counts them in a pass of its own. */
  public static DistinctRows of(Batches<Frame> data, List<Field> fields) {
    return of(data, fields, new DistinctRows(fields).most);
  }

  /** The same, with room for so many. */
  public static DistinctRows of(Batches<Frame> data, List<Field> fields, int most) {
    return data.run("counting the distinct rows", new Counting(fields, most));
  }

  private record Counting(List<Field> fields, int most) implements Pass<Frame, DistinctRows> {
    @Override
    public DistinctRows over(int partition, Iterator<Frame> frames) {
      DistinctRows distinct = new DistinctRows(fields, most);
      frames.forEachRemaining(distinct::add);
      distinct.finish(true);
      return distinct;
    }

    @Override
    public DistinctRows merge(DistinctRows left, DistinctRows right) {
      left.merge(right);
      return left;
    }

    @Override
    public long resultBytes() {
      return (long) Double.BYTES * most * (fields.size() + 1);
    }
  }

  public List<Field> fields() {
    return fields;
  }

  /** The most that it holds. */
  public int most() {
    return most;
  }

  public void add(Frame frame) {
    seen += frame.rows();
    if (counter != null) {
      counter.add(frame, number -> {});
      counter = counter.hasGivenUp() ? null : counter;
    }
  }

  /**
   * Ends a partition. Unless it must, it does not send rows that hardly repeat, which would be most
   * of a table of small partitions.
   */
  public void finish(boolean mustSend) {
    tooMany = counter == null;
    rows =
        counter != null && (mustSend || counter.size() <= Math.max(FEW, seen / 2))
            ? counter.frame()
            : null;
    counter = null;
  }

  public void merge(DistinctRows other) {
    if (rows == null || other.rows == null) {
      rows = null;
      tooMany |= other.tooMany;
      return;
    }
    counter = new RowCounter(fields, most());
    List.of(rows, other.rows).forEach(this::add);
    finish(true);
  }

  /** Whether some partition kept its rows back, though they may be few in all. */
  public boolean isIncomplete() {
    return rows == null && !tooMany;
  }

  /** In one frame, if they are known. */
  public Optional<Frame> rows() {
    return Optional.ofNullable(rows);
  }

  /** Counted rows as a table in memory, in an order that depends only on their cells. */
  public static Table table(Frame counted, List<Field> fields) {
    long[] hashes = counted.hashes(fields);
    List<Frame> frames =
        counted
            .select(
                IntStream.range(0, hashes.length)
                    .boxed()
                    .sorted(Comparator.comparingLong(i -> hashes[i]))
                    .mapToInt(Integer::intValue)
                    .toArray())
            .cut(FRAME_ROWS);
    return LocalTable.onAllCores(frames).keyed(fields).map(Counts::spaced);
  }
}
