package dev.qrp.data;

import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/**
 * Numbers the distinct rows of some frames, and counts their copies. It compares whole cells, so no
 * two rows merge by chance.
 */
final class RowCounter {

  /** So many rows stay in the processor's cache. */
  private static final int CACHED_ROWS = 30_000;

  private final List<Field> fields;
  private final int most;

  /** By field, the code of each text. */
  private final List<Map<String, Integer>> codes;

  /** The distinct rows, one after another, as the bits of their numbers and codes. */
  private long[] cells;

  private double[] counts = new double[32];

  /** An open hash table of one more than each distinct row's number. It is at most half full. */
  private int[] slots = new int[2 * counts.length];

  private final int width;

  /** The rows of the present frame, in the form of {@link #cells}. */
  private long[] batch = {};

  /** It only keeps the compiler from dropping the reads of {@link #fetch}. */
  @SuppressWarnings("UnusedVariable")
  private long fetched;

  private int size;

  /** It gives up at more than so many distinct rows. */
  RowCounter(List<Field> fields, int most) {
    this.fields = fields;
    this.most = most;
    codes = Stream.<Map<String, Integer>>generate(LinkedHashMap::new).limit(fields.size()).toList();
    width = fields.size();
    cells = new long[counts.length * width];
  }

  int size() {
    return size;
  }

  boolean hasGivenUp() {
    return size > most;
  }

  /** Tells each row's number to a listener, in order, until it gives up. */
  void add(Frame frame, IntConsumer listener) {
    double[][] columns = new double[width][];
    long[][] ofCodes = new long[width][];
    for (int j = 0; j < width && !hasGivenUp(); j++) {
      Map<String, Integer> known = codes.get(j);
      Cells column = frame.column(fields.get(j));
      columns[j] = column.values();
      ofCodes[j] = new long[column.labels().length];
      for (int code = 0; code < ofCodes[j].length; code++) {
        ofCodes[j][code] =
            Double.doubleToLongBits(
                known.computeIfAbsent(column.labels()[code], unseen -> known.size()));
      }
    }
    double[] copies =
        frame.has(Counts.COUNT) ? frame.numbers(Counts.COUNT) : Arithmetic.ones(frame.rows());
    if (hasGivenUp()) {
      return;
    }
    if (batch.length < copies.length * width) {
      batch = new long[copies.length * width];
    }
    for (int j = 0; j < width; j++) {
      for (int i = 0; i < copies.length; i++) {
        double value = columns[j][i];
        batch[i * width + j] =
            ofCodes[j].length > 0 && value >= 0
                ? ofCodes[j][(int) value]
                : Double.doubleToLongBits(value);
      }
    }
    if (size > CACHED_ROWS) {
      fetch(copies.length);
    }
    for (int i = 0; i < copies.length && !hasGivenUp(); i++) {
      int number = numberOfRow(i * width);
      counts[number] += copies[i];
      listener.accept(number);
    }
  }

  /**
   * Reads what the batch will need. These reads do not wait for one another, as those of the search
   * do.
   */
  private void fetch(int rows) {
    int[] numbers = new int[rows];
    Arrays.setAll(numbers, i -> firstSlot(batch, i * width));
    for (int i = 0; i < rows; i++) {
      numbers[i] = Math.max(0, slots[numbers[i]] - 1);
    }
    for (int number : numbers) {
      fetched += (cells[number * width] ^ cells[(number + 1) * width - 1]) + (long) counts[number];
    }
  }

  private int numberOfRow(int first) {
    int slot = slotOf(batch, first);
    if (slots[slot] == 0 && size == counts.length) {
      grow();
      slot = slotOf(batch, first);
    }
    if (slots[slot] == 0) {
      System.arraycopy(batch, first, cells, size * width, width);
      slots[slot] = ++size;
    }
    return slots[slot] - 1;
  }

  private int firstSlot(long[] source, int first) {
    long hash = 0;
    for (int j = 0; j < width; j++) {
      hash =
          (hash ^ (hash >>> 29) ^ source[first + j] ^ (source[first + j] >>> 32))
              * Hashing.GOLDEN_GAMMA;
    }
    return (int) (hash >>> (Long.numberOfLeadingZeros(slots.length) + 1));
  }

  /** The slot that holds a row, or else the empty one that will. */
  private int slotOf(long[] source, int first) {
    int slot = firstSlot(source, first);
    while (slots[slot] != 0 && !holds(slots[slot] - 1, source, first)) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  private boolean holds(int number, long[] source, int first) {
    long difference = 0;
    for (int j = 0; j < width; j++) {
      difference |= cells[number * width + j] ^ source[first + j];
    }
    return difference == 0;
  }

  private void grow() {
    counts = Arrays.copyOf(counts, 2 * size);
    cells = Arrays.copyOf(cells, counts.length * width);
    slots = new int[2 * counts.length];
    for (int number = 0; number < size; number++) {
      slots[slotOf(cells, number * width)] = number + 1;
    }
  }

  /** The distinct rows by their numbers, with their counts. */
  Frame frame() {
    Map<Field, Cells> columns = new HashMap<>();
    for (int j = 0; j < width; j++) {
      double[] values = new double[size];
      for (int number = 0; number < size; number++) {
        values[number] = Double.longBitsToDouble(cells[number * width + j]);
      }
      columns.put(fields.get(j), Cells.coded(values, codes.get(j).keySet().toArray(String[]::new)));
    }
    columns.put(Counts.COUNT, Cells.numbers(Arrays.copyOf(counts, size)));
    return new Frame(0, size, columns);
  }
}
