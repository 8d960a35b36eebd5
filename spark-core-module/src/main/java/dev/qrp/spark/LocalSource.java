package dev.qrp.spark;

import dev.qrp.common.Progress;
import dev.qrp.data.Frame;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.formula.Formula;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/**
 * Rows of a text file that are few enough to hold here, so that Spark need not start.
 *
 * @param pieces in order; each hands its rows to a consumer
 */
public record LocalSource(
    StructType schema, List<Consumer<Consumer<Row>>> pieces, Supplier<Dataset<Row>> onSpark)
    implements Source {
  @Override
  public Dataset<Row> dataset() {
    return onSpark.get();
  }

  @Override
  public List<Row> collect() {
    List<Row> rows = new ArrayList<>();
    pieces.forEach(piece -> piece.accept(rows::add));
    return rows;
  }

  @Override
  public Table once(List<Input> wanted, int depth) {
    List<Input> inputs = Input.distinct(wanted);
    List<Frame> frames =
        IntStream.range(0, pieces.size())
            .parallel()
            .mapToObj(piece -> frames(piece, inputs))
            .toList()
            .stream()
            .flatMap(List::stream)
            .toList();
    // As many partitions as Spark has cores, since that sets the number of shards.
    int cores = Runtime.getRuntime().availableProcessors();
    return new LocalTable(
        IntStream.range(0, cores)
            .mapToObj(
                p -> frames.subList(p * frames.size() / cores, (p + 1) * frames.size() / cores))
            .toList());
  }

  private List<Frame> frames(int piece, List<Input> inputs) {
    Layout layout = Layout.of(inputs);
    int[] places =
        inputs.stream().mapToInt(input -> schema.fieldIndex(input.field().name())).toArray();
    List<Frame> frames = new ArrayList<>();
    Layout.Builder builder = layout.new Builder(Frame.ROWS);
    Runnable flush = () -> frames.add(builder.finish(Layout.frameId(piece, frames.size())));
    pieces
        .get(piece)
        .accept(
            row -> {
              builder.add(field -> inputs.get(field).cell(row.get(places[field])));
              if (builder.rows() == Frame.ROWS) {
                flush.run();
              }
            });
    if (builder.rows() > 0) {
      flush.run();
    }
    return frames;
  }

  @Override
  public <R> R read(
      List<Input> inputs,
      int depth,
      Consumer<String> listener,
      BiFunction<Table, Progress, R> work) {
    Progress progress = new Progress(listener);
    progress.announce(SparkTable.READING);
    return work.apply(progress.time("describe", () -> once(inputs, depth)), progress);
  }

  /** The reader of text has done so already. */
  @Override
  public Source keptApart(List<Formula> formulas) {
    return this;
  }
}
