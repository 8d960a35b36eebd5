package dev.qrp.spark;

import static java.util.Objects.requireNonNull;

import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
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
record Layout(List<String> keys, List<Kind> kinds) implements Serializable {
  static Layout of(List<Input> inputs) {
    return new Layout(
        inputs.stream().map(Input::key).toList(), inputs.stream().map(Input::kind).toList());
  }

  /**
   * A struct of the inputs. The constant keeps it from being empty when a model has only an
   * intercept.
   */
  static Column struct(List<Input> inputs) {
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

  Iterator<Frame> frames(int partition, Iterator<InternalRow> rows) {
    return new Iterator<>() {
      private long id = (long) partition << Integer.SIZE;

      @Override
      public boolean hasNext() {
        return rows.hasNext();
      }

      @Override
      public Frame next() {
        CellBuilder[] builders = builders(Frame.ROWS);
        int count = 0;
        for (; count < Frame.ROWS && rows.hasNext(); count++) {
          read(rows.next(), count, builders);
        }
        return build(id++, count, builders);
      }
    };
  }

  /**
   * Rows that are sorted by a key in the field after the layout's own, as frames that each have one
   * key.
   */
  Iterator<Tuple2<String, Frame>> framesByKey(int partition, Iterator<InternalRow> rows) {
    return new Iterator<>() {
      private long id = (long) partition << Integer.SIZE;
      private @Nullable InternalRow ahead = rows.hasNext() ? rows.next() : null;

      @Override
      public boolean hasNext() {
        return ahead != null;
      }

      @Override
      public Tuple2<String, Frame> next() {
        InternalRow row = requireNonNull(ahead);
        UTF8String key = row.getUTF8String(keys.size()).copy();
        CellBuilder[] builders = builders(Frame.ROWS);
        int count = 0;
        for (;
            count < Frame.ROWS && row != null && key.equals(row.getUTF8String(keys.size()));
            count++) {
          read(row, count, builders);
          row = rows.hasNext() ? rows.next() : null;
        }
        ahead = row;
        return new Tuple2<>(key.toString(), build(id++, count, builders));
      }
    };
  }

  private static void read(InternalRow row, int place, CellBuilder[] builders) {
    for (int field = 0; field < builders.length; field++) {
      builders[field].read(row, field, place);
    }
  }

  Frame frame(List<Row> rows) {
    CellBuilder[] builders = builders(rows.size());
    for (int field = 0; field < builders.length; field++) {
      for (int place = 0; place < rows.size(); place++) {
        builders[field].put(place, rows.get(place).get(field));
      }
    }
    return build(0, rows.size(), builders);
  }

  private CellBuilder[] builders(int capacity) {
    CellBuilder[] builders = new CellBuilder[kinds.size()];
    Arrays.setAll(builders, field -> new CellBuilder(kinds.get(field), capacity));
    return builders;
  }

  private Frame build(long id, int rows, CellBuilder[] builders) {
    Map<String, Cells> columns = new HashMap<>();
    for (int field = 0; field < builders.length; field++) {
      columns.put(keys.get(field), builders[field].build(rows));
    }
    return new Frame(id, rows, columns);
  }
}
