package dev.qrp.spark;

import static java.util.Objects.requireNonNull;

import dev.qrp.data.Cells;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** The keys and kinds of a row's fields, with which executors turn rows into frames. */
public record Layout(List<Field> keys, List<Kind> kinds) implements Serializable {
  public static Layout of(List<Input> inputs) {
    return new Layout(
        inputs.stream().map(Input::key).toList(), inputs.stream().map(Input::kind).toList());
  }

  /**
   * A struct of the inputs. The constant keeps it from being empty when a model has only an
   * intercept.
   */
  public static Column struct(List<Input> inputs) {
    return functions.struct(
        Stream.concat(Arrays.stream(columns(inputs)), Stream.of(functions.lit(0).as("end")))
            .toArray(Column[]::new));
  }

  /** Positional names, because users' names may differ only in case. */
  static Column[] columns(List<Input> inputs) {
    return IntStream.range(0, inputs.size())
        .mapToObj(j -> inputs.get(j).column().as("c" + j))
        .toArray(Column[]::new);
  }

  /** A frame's id holds its partition and its place there. */
  static int partitionOf(long frameId) {
    return (int) (frameId >>> Integer.SIZE);
  }

  static int placeOf(long frameId) {
    return (int) frameId;
  }

  public static long frameId(int partition, int place) {
    return ((long) partition << Integer.SIZE) + place;
  }

  Iterator<Frame> frames(int partition, Iterator<InternalRow> rows) {
    return new Iterator<>() {
      private final Builder builder = new Builder(Frame.ROWS);
      private int place;

      @Override
      public boolean hasNext() {
        return rows.hasNext();
      }

      @Override
      public Frame next() {
        while (builder.rows() < Frame.ROWS && rows.hasNext()) {
          builder.add(rows.next());
        }
        return builder.finish(frameId(partition, place++));
      }
    };
  }

  /**
   * Rows that are sorted by a key in the field after the layout's own, as frames that each have one
   * key.
   */
  Iterator<Tuple2<String, Frame>> framesByKey(int partition, Iterator<InternalRow> rows) {
    return new Iterator<>() {
      private final Builder builder = new Builder(Frame.ROWS);
      private int place;
      private @Nullable InternalRow ahead = rows.hasNext() ? rows.next() : null;

      @Override
      public boolean hasNext() {
        return ahead != null;
      }

      @Override
      public Tuple2<String, Frame> next() {
        InternalRow row = requireNonNull(ahead);
        UTF8String key = row.getUTF8String(keys.size()).copy();
        while (builder.rows() < Frame.ROWS
            && row != null
            && key.equals(row.getUTF8String(keys.size()))) {
          builder.add(row);
          row = rows.hasNext() ? rows.next() : null;
        }
        ahead = row;
        return new Tuple2<>(key.toString(), builder.finish(frameId(partition, place++)));
      }
    };
  }

  /** Scoring makes one for each row, so it goes without a builder. */
  public Frame frame(Row row) {
    Map<Field, Cells> cells = new HashMap<>();
    for (int field = 0; field < keys.size(); field++) {
      cells.put(keys.get(field), CellBuilder.of(kinds.get(field), row.get(field)));
    }
    return new Frame(0, 1, cells);
  }

  Frame frame(List<Row> rows) {
    Builder builder = new Builder(rows.size());
    rows.forEach(row -> builder.add(row::get));
    return builder.finish(0);
  }

  /** Gathers one frame after another. */
  final class Builder {
    private final int capacity;
    private final CellBuilder[] columns = new CellBuilder[kinds.size()];
    private int rows;

    Builder(int capacity) {
      this.capacity = capacity;
    }

    int rows() {
      return rows;
    }

    void add(InternalRow row) {
      start();
      for (int field = 0; field < columns.length; field++) {
        columns[field].read(row, field, rows);
      }
      rows++;
    }

    /** A row, given its value in each field. */
    void add(IntFunction<@Nullable Object> row) {
      start();
      for (int field = 0; field < columns.length; field++) {
        columns[field].put(rows, row.apply(field));
      }
      rows++;
    }

    private void start() {
      if (rows == 0) {
        Arrays.setAll(columns, field -> new CellBuilder(kinds.get(field), capacity));
      }
    }

    /** The frame has at least one row. */
    Frame finish(long id) {
      Map<Field, Cells> cells = new HashMap<>(2 * columns.length);
      for (int field = 0; field < columns.length; field++) {
        cells.put(keys.get(field), columns[field].build(rows));
      }
      Frame frame = new Frame(id, rows, cells);
      rows = 0;
      return frame;
    }
  }
}
