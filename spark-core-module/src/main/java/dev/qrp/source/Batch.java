package dev.qrp.source;

import dev.qrp.data.Frame;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Up to a frame's worth of a user's rows in this process, by column.
 *
 * @param columns each is a {@code double[]} with NaN for a missing value, or an {@code Object[]} of
 *     the values that a Spark row would hold
 */
public record Batch(int rows, Object[] columns) {
  public static final int ROWS = Frame.ROWS;

  /** The doubles are not kept as objects. */
  static Batch of(StructType schema, List<Row> rows) {
    Object[] columns = new Object[schema.size()];
    for (int j = 0; j < columns.length; j++) {
      int column = j;
      columns[j] =
          schema.apply(j).dataType() instanceof DoubleType
              ? rows.stream()
                  .mapToDouble(row -> row.isNullAt(column) ? Double.NaN : row.getDouble(column))
                  .toArray()
              : rows.stream().map(row -> row.get(column)).toArray();
    }
    return new Batch(rows.size(), columns);
  }

  public @Nullable Object get(int column, int row) {
    if (columns[column] instanceof double[] numbers) {
      return Double.isNaN(numbers[row]) ? null : (Object) numbers[row];
    }
    return ((Object[]) columns[column])[row];
  }

  public Row row(int row) {
    @Nullable Object[] values = new Object[columns.length];
    for (int j = 0; j < values.length; j++) {
      values[j] = get(j, row);
    }
    return RowFactory.create(values);
  }

  public Batch select(int[] chosen) {
    return new Batch(
        chosen.length,
        Stream.of(columns)
            .map(
                column ->
                    column instanceof double[] numbers
                        ? Arithmetic.gather(numbers, chosen, chosen.length)
                        : (Object)
                            Arrays.stream(chosen)
                                .mapToObj(row -> ((Object[]) column)[row])
                                .toArray())
            .toArray());
  }

  /** Hands over each row as often as its count says, in full batches. */
  void repeat(double[] counts, Consumer<Batch> consumer) {
    IntList chosen = new IntList();
    for (int row = 0; row < rows; row++) {
      for (long copy = 0; copy < counts[row]; copy++) {
        chosen.add(row);
        if (chosen.size() == ROWS) {
          consumer.accept(select(chosen.toArray()));
          chosen.clear();
        }
      }
    }
    consumer.accept(select(chosen.toArray()));
  }

  /** With more columns after these. */
  public Batch beside(Object[] more) {
    return new Batch(rows, Stream.concat(Stream.of(columns), Stream.of(more)).toArray());
  }
}
