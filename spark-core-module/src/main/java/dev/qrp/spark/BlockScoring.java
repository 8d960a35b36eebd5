package dev.qrp.spark;

import dev.qrp.data.Frame;
import dev.qrp.model.Columns;
import dev.qrp.model.Forecast;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;

/**
 * Scores a batch Dataset a frame at a time. Spark cannot prune or filter through it, so it is for
 * results that are written whole. {@link Predictions} serves the others.
 */
public final class BlockScoring {
  private static final long MOST_HELD_BYTES = 16 << 20;

  private BlockScoring() {}

  /** Nothing for a vector, or on a Spark that cannot take its own rows back. */
  public static Optional<Dataset<Row>> append(Dataset<Row> rows, NewColumns added) {
    List<Input> inputs = added.inputs();
    Columns columns = added.columns();
    String spare = NewColumns.spareName(rows.schema());
    boolean refuseInvalid = added.invalid().equals("error");
    if (columns.vectorSize() > 0) {
      return Optional.empty();
    }
    String[] names =
        IntStream.range(0, inputs.size()).mapToObj(j -> spare + j).toArray(String[]::new);
    Dataset<Row> both =
        rows.select(
            Stream.concat(
                    IntStream.range(0, names.length)
                        .mapToObj(j -> inputs.get(j).column().as(names[j])),
                    Stream.of(functions.col("*")))
                .toArray(Column[]::new));
    StructType schema = NewColumns.schema(both.schema(), columns, added.ofVector());
    Layout layout = Layout.of(inputs);
    Shipped<Forecast> shipped = new Shipped<>(rows.sparkSession(), added.forecast());
    RDD<InternalRow> scored =
        SparkInternals.rows(both)
            .<InternalRow>mapPartitions(
                own -> new Scored(own, layout, shipped.get(), columns, refuseInvalid))
            .rdd();
    return SparkInternals.dataset(rows.sparkSession(), scored, schema)
        .map(all -> NewColumns.skipping(all.drop(names), added.invalid()));
  }

  /** A partition's rows, which begin with the inputs, with the new columns after them. */
  private static final class Scored implements Iterator<InternalRow> {
    private final Iterator<InternalRow> rows;
    private final Layout.Builder builder;
    private final Forecast forecast;
    private final Columns columns;
    private final boolean refuseInvalid;
    private final List<InternalRow> held = new ArrayList<>();
    private final UnsafeRow added;
    private double[][] values = {};
    private int next;

    Scored(
        Iterator<InternalRow> rows,
        Layout layout,
        Forecast forecast,
        Columns columns,
        boolean refuseInvalid) {
      this.rows = rows;
      this.forecast = forecast;
      this.columns = columns;
      this.refuseInvalid = refuseInvalid;
      builder = layout.new Builder(Frame.ROWS);
      int width = columns.names().size();
      added =
          UnsafeRow.createFromByteArray(
              UnsafeRow.calculateBitSetWidthInBytes(width) + Double.BYTES * width, width);
    }

    @Override
    public boolean hasNext() {
      return next < held.size() || rows.hasNext();
    }

    @Override
    public InternalRow next() {
      if (next == held.size()) {
        scoreFrame();
      }
      for (int j = 0; j < values.length; j++) {
        if (Double.isNaN(values[j][next])) {
          added.setNullAt(j);
        } else {
          added.setDouble(j, values[j][next]);
        }
      }
      return new JoinedRow(held.get(next++), added);
    }

    private void scoreFrame() {
      held.clear();
      next = 0;
      for (long bytes = 0;
          held.size() < Frame.ROWS && bytes < MOST_HELD_BYTES && rows.hasNext(); ) {
        InternalRow row = rows.next();
        builder.add(row);
        held.add(row.copy());
        bytes += row instanceof UnsafeRow packed ? packed.getSizeInBytes() : 0;
      }
      Frame frame = builder.finish(0);
      double[][] quantiles = forecast.quantiles(frame);
      for (int row = 0; row < quantiles.length && refuseInvalid; row++) {
        if (quantiles[row].length == 0) {
          throw forecast.refusal(frame, row);
        }
      }
      values = columns.of(quantiles);
    }
  }
}
