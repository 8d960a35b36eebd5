package dev.qrp.app.io.text;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.data.Frame;
import dev.qrp.source.Batch;
import java.io.Closeable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.io.IOUtils;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** The remaining rows of a file that is open. It is closed at their end, or with its task. */
public abstract class Rows {
  protected final List<TextColumn> columns;
  private final Closeable file;

  private final String name;
  private final Map<Integer, Totals> totals = new HashMap<>();

  protected Rows(List<TextColumn> columns, String name, Closeable file) {
    this.name = name;
    this.columns = columns;
    this.file = file;
    TaskCompletionListener closer = task -> IOUtils.closeStream(file);
    Optional.ofNullable(TaskContext.get())
        .ifPresent(task -> task.addTaskCompletionListener(closer));
  }

  /** Moves to the next row, unless there is none. */
  protected abstract boolean advance();

  /** The present row's value in a column, or null. */
  protected abstract @Nullable Object value(int column);

  /** The present row's {@link TextColumn#spelling} in a column. */
  protected abstract int spelling(int column);

  /** Writes the next row into a batch's columns, unless there is none. */
  protected boolean read(Object[] batch, int row) {
    boolean found = advance();
    if (found) {
      write(batch, row);
    }
    return found;
  }

  final void write(Object[] batch, int row) {
    for (int j = 0; j < batch.length; j++) {
      Object value = value(j);
      if (batch[j] instanceof double[] numbers) {
        numbers[row] = value == null ? Double.NaN : (Double) value;
      } else {
        ((Object[]) batch[j])[row] = value;
      }
    }
  }

  /** The next rows; none at the end. */
  final Batch batch() {
    Object[] batch =
        columns.stream()
            .map(
                column ->
                    column.holdsNumbers()
                        ? new double[Frame.ROWS]
                        : (Object) new Object[Frame.ROWS])
            .toArray();
    int rows = 0;
    while (rows < Frame.ROWS && read(batch, rows)) {
      rows++;
    }
    Batch full = new Batch(Frame.ROWS, batch);
    Batch read = rows == Frame.ROWS ? full : full.select(IntStream.range(0, rows).toArray());
    for (int j = 0; j < batch.length; j++) {
      if (read.columns()[j] instanceof double[] numbers) {
        totals.computeIfAbsent(j, place -> new Totals(columns.get(place).name())).add(numbers);
      }
    }
    if (rows < Frame.ROWS) {
      totals.values().forEach(column -> column.check(name));
    }
    return read;
  }

  final Stream<Batch> batches() {
    return Stream.generate(this::batch)
        .takeWhile(batch -> batch.rows() > 0 || finish())
        .onClose(this::finish);
  }

  /** The spellings in each column of all remaining rows. */
  final int[] spellings() {
    int[] spellings = new int[columns.size()];
    while (advance() || finish()) {
      for (int j = 0; j < spellings.length; j++) {
        if ((spellings[j] & Spelling.OTHER.bit()) == 0) {
          spellings[j] |= spelling(j);
        }
      }
    }
    return spellings;
  }

  @CanIgnoreReturnValue
  private boolean finish() {
    IOUtils.closeStream(file);
    return false;
  }
}
