package dev.qrp.data;

import static java.util.Objects.requireNonNull;

import dev.qrp.numeric.Hashing;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A batch of rows as they were read: the only form in which data are cached. Each pass expands a
 * frame into design rows as it goes, so the design itself is never stored.
 */
public final class Frame implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Rows in a full frame. Twenty columns of them stay in a core's second-level cache. */
  public static final int ROWS = 1024;

  /** A narrower row would grow too much by remembering a number, and has little work to save. */
  private static final int WIDE_ROW_BYTES = 128;

  private static final long[] NO_KEYS = {};
  private static final double GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;

  private final long id;
  private final int rows;
  private final HashMap<Field, Cells> columns;

  /**
   * See {@link RowKeys}: each row's hash, and its number among equal rows. Empty unless the table
   * is keyed.
   */
  private final long[] keys;

  private final long[] copies;

  /**
   * The last result of {@link #remembered(List)}, with its columns. A race only repeats the work.
   */
  private transient volatile Map.@Nullable Entry<List<Field>, long[]> lastHashes;

  /** The last result of {@link #remembered(long, Supplier)}, with its key. */
  private transient volatile Map.@Nullable Entry<Long, double[]> lastNumbers;

  /** The cached frame of which this is a keyed copy, and which remembers for it. */
  private transient @Nullable Frame original;

  /** The result of {@link #jitter} for keyed rows. */
  private transient volatile double @Nullable [] lastJitter;

  /** The size of the cells, or 0 until it is asked for. */
  private transient long cellBytes;

  /** The id, distinct for each frame of a table, seeds the random numbers of its rows. */
  public Frame(long id, int rows, Map<Field, Cells> columns) {
    this(id, rows, columns, NO_KEYS, NO_KEYS);
  }

  private Frame(long id, int rows, Map<Field, Cells> columns, long[] keys, long[] copies) {
    this.keys = keys;
    this.copies = copies;
    this.id = id;
    this.rows = rows;
    this.columns = new HashMap<>(columns);
  }

  /** A frame of variables alone. */
  public static Frame of(long id, int rows, Map<String, Cells> variables) {
    Frame frame = new Frame(id, rows, Map.of());
    variables.forEach((name, cells) -> frame.columns.put(Field.variable(name), cells));
    return frame;
  }

  public long id() {
    return id;
  }

  public Frame withId(long newId) {
    return new Frame(newId, rows, columns, keys, copies);
  }

  Frame withKeys(long[] newKeys, long[] newCopies) {
    Frame keyed = new Frame(id, rows, columns, newKeys, newCopies);
    keyed.original = this;
    return keyed;
  }

  /** A fixed uniform number for each row: a hash of its key or, without keys, of its place. */
  public double[] jitter() {
    double[] known = lastJitter;
    if (known != null) {
      return known;
    }
    double[] jitter = new double[rows];
    long seed = Hashing.mix(id, 0);
    for (int i = 0; i < rows; i++) {
      jitter[i] =
          keys.length > 0
              ? Hashing.uniform(Hashing.mix(keys[i], copy(i)), 0)
              : Hashing.uniform(seed, i);
    }
    lastJitter = keys.length > 0 ? jitter : null;
    return jitter;
  }

  /**
   * Other uniform numbers, of which those of equal rows are evenly spaced, however many there are.
   */
  public double[] evenDraws() {
    if (has(Counts.PLACE)) {
      return numbers(Counts.PLACE).clone();
    }
    double[] draws = new double[rows];
    long seed = Hashing.mix(id, 1);
    Arrays.setAll(
        draws,
        i ->
            keys.length > 0
                ? (Hashing.uniform(keys[i], 1) + GOLDEN_SECTION * copy(i)) % 1
                : Hashing.uniform(seed, i));
    return draws;
  }

  /** The copies are empty if no row repeats. */
  private long copy(int row) {
    return copies.length == 0 ? 0 : copies[row];
  }

  public int rows() {
    return rows;
  }

  public boolean has(Field field) {
    return columns.containsKey(field);
  }

  public Cells column(Field field) {
    return requireNonNull(columns.get(field), field.name());
  }

  public Cells column(String variable) {
    return column(Field.variable(variable));
  }

  public double[] numbers(Field field) {
    return column(field).values();
  }

  public double[] numbers(String name) {
    return column(name).values();
  }

  /** The same rows with one column replaced. */
  public Frame with(String variable, Cells cells) {
    return with(Field.variable(variable), cells);
  }

  public Frame with(Field field, Cells cells) {
    Frame changed = new Frame(id, rows, columns, keys, copies);
    changed.columns.put(field, cells);
    return changed;
  }

  public Frame select(int[] chosen) {
    Map<Field, Cells> selected = new HashMap<>();
    columns.forEach((name, cells) -> selected.put(name, cells.select(chosen)));
    return new Frame(id, chosen.length, selected, picked(keys, chosen), picked(copies, chosen));
  }

  Frame without(List<Field> fields) {
    Frame changed = new Frame(id, rows, columns, keys, copies);
    fields.forEach(changed.columns::remove);
    return changed;
  }

  /**
   * Some rows in rising order, of which any may come several times. Each gets random numbers of its
   * own.
   */
  Frame repeated(int[] chosen) {
    double[] jitter = jitter();
    long[] newKeys = new long[chosen.length];
    long[] newCopies = new long[chosen.length];
    for (int at = 0; at < chosen.length; at++) {
      newKeys[at] = Double.doubleToRawLongBits(jitter[chosen[at]]);
      newCopies[at] = at > 0 && chosen[at] == chosen[at - 1] ? newCopies[at - 1] + 1 : 0;
    }
    return new Frame(
        id, chosen.length, withKeys(NO_KEYS, NO_KEYS).select(chosen).columns, newKeys, newCopies);
  }

  /** In frames of at most so many rows. */
  public List<Frame> cut(int most) {
    List<Frame> frames = new ArrayList<>();
    for (int from = 0; from < rows; from += most) {
      frames.add(
          rows <= most
              ? this
              : select(IntStream.range(from, Math.min(rows, from + most)).toArray()));
    }
    return frames;
  }

  /** One or more frames of a table, as one. */
  public static Frame stack(List<Frame> parts) {
    Map<Field, Cells> stacked = new HashMap<>();
    parts
        .get(0)
        .columns
        .keySet()
        .forEach(
            field ->
                stacked.put(
                    field, Cells.stack(parts.stream().map(part -> part.column(field)).toList())));
    return new Frame(
        parts.get(0).id,
        parts.stream().mapToInt(Frame::rows).sum(),
        stacked,
        parts.stream().flatMapToLong(part -> Arrays.stream(part.keys)).toArray(),
        parts.stream().allMatch(part -> part.copies.length == 0)
            ? NO_KEYS
            : parts.stream()
                .flatMapToLong(part -> IntStream.range(0, part.rows).mapToLong(part::copy))
                .toArray());
  }

  private static long[] picked(long[] all, int[] chosen) {
    long[] picked = all.length == 0 ? all : new long[chosen.length];
    for (int at = 0; at < picked.length; at++) {
      picked[at] = all[chosen[at]];
    }
    return picked;
  }

  /** The rows that have a value in each of the named columns. */
  public Frame complete(List<Field> names) {
    if (names.stream().allMatch(name -> column(name).isComplete())) {
      return this;
    }
    BitSet present = new BitSet();
    present.set(0, rows);
    for (Field name : names) {
      double[] values = numbers(name);
      int doubtful = column(name).isComplete() ? 0 : rows;
      for (int i = 0; i < doubtful; i++) {
        if (Double.isNaN(values[i])) {
          present.clear(i);
        }
      }
    }
    return present.cardinality() == rows ? this : select(present.stream().toArray());
  }

  /** A sum of row hashes, so that the total over frames ignores how rows are ordered and split. */
  public long fingerprint() {
    return Arrays.stream(
            hashes(
                columns.keySet().stream()
                    .sorted(Comparator.comparing(Field::name).thenComparing(Field::role))
                    .toList()))
        .sum();
  }

  /** A hash of each row's cells in the named columns. */
  public long[] hashes(List<Field> names) {
    long[] hashes = new long[rows];
    names.forEach(name -> column(name).hashInto(hashes));
    return hashes;
  }

  /** As {@link #hashes}, for a cached frame that every pass keys again. */
  long[] remembered(List<Field> names) {
    Map.Entry<List<Field>, long[]> last = lastHashes;
    if (last == null || !last.getKey().equals(names)) {
      last = Map.entry(names, hashes(names));
      lastHashes = last;
    }
    return last.getValue();
  }

  /** A number for each row that takes long to find. The key must differ whenever the work does. */
  public double[] remembered(long key, Supplier<double[]> work) {
    if (original != null) {
      return original.remembered(key, work);
    }
    Map.Entry<Long, double[]> last = lastNumbers;
    if (last == null || last.getKey() != key) {
      last = Map.entry(key, work.get());
      lastNumbers = isWide() ? last : null;
    }
    return last.getValue();
  }

  /** About the memory that it takes, with what it remembers. */
  public long bytes() {
    return cellBytes() + (isWide() ? 16L : 8L) * rows + 200;
  }

  private long cellBytes() {
    if (cellBytes == 0) {
      cellBytes = columns.values().stream().mapToLong(Cells::bytes).sum();
    }
    return cellBytes;
  }

  private boolean isWide() {
    return cellBytes() >= (long) WIDE_ROW_BYTES * rows;
  }
}
