package dev.qrp.source;

import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.data.Cells;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.estimators.Fitted;
import dev.qrp.formula.Clock;
import dev.qrp.formula.Labeller;
import dev.qrp.model.Columns;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.spark.ColumnNotes;
import dev.qrp.spark.EffectTable;
import dev.qrp.spark.GroupFitting;
import dev.qrp.spark.Identifiers;
import dev.qrp.spark.Input;
import dev.qrp.spark.Layout;
import dev.qrp.spark.NewColumns;
import dev.qrp.spark.SparkTable;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Rows that are few enough to hold here, so that Spark need not start.
 *
 * @param mostRows a bound on the rows, if Spark could read them by itself. It is 0 if they would
 *     have to pass through this process anyway.
 * @param pieces in order; each hands its batches to a consumer
 */
public record LocalSource(
    StructType schema,
    List<Consumer<Consumer<Batch>>> pieces,
    Supplier<Dataset<Row>> onSpark,
    long mostRows)
    implements Source {
  private static final int PIECE_CELLS = 1 << 21;

  /** The numbers that a fit keeps for each row, beside its cells. */
  private static final int WORKING_COLUMNS = 3;

  /** Rows that were made here, and that are sent to Spark if it needs them. */
  public static LocalSource of(
      StructType schema, List<Consumer<Consumer<Batch>>> pieces, Supplier<SparkSession> spark) {
    return new LocalSource(
        schema,
        pieces,
        () -> spark.get().createDataFrame(of(schema, pieces, spark).collect(), schema),
        0);
  }

  @Override
  public Dataset<Row> dataset() {
    return onSpark.get();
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
    return LocalTable.onAllCores(frames);
  }

  private List<Frame> frames(int piece, List<Input> inputs) {
    List<Frame> frames = new ArrayList<>();
    pieces
        .get(piece)
        .accept(
            batch -> {
              if (batch.rows() > 0) {
                frames.add(frame(Layout.frameId(piece, frames.size()), batch, inputs));
              }
            });
    return frames;
  }

  public Frame frame(long id, Batch batch, List<Input> inputs) {
    Map<Field, Cells> cells = new HashMap<>(2 * inputs.size());
    inputs.forEach(
        input ->
            cells.put(
                input.key(),
                new BatchCells(input).of(batch, schema.fieldIndex(input.field().name()))));
    return new Frame(id, batch.rows(), cells);
  }

  public static List<Batch> batches(Consumer<Consumer<Batch>> piece) {
    List<Batch> batches = new ArrayList<>();
    piece.accept(batches::add);
    return batches;
  }

  @Override
  public List<Batch> batches() {
    return pieces.parallelStream().flatMap(piece -> batches(piece).stream()).toList();
  }

  /** Its pieces stay of moderate size with the added columns. */
  @Override
  public LocalSource held(int added) {
    List<Batch> batches = batches();
    int step = Math.max(1, PIECE_CELLS / Frame.ROWS / Math.max(1, schema.size() + added));
    return new LocalSource(
        schema,
        IntStream.iterate(0, from -> from < batches.size(), from -> from + step)
            .<Consumer<Consumer<Batch>>>mapToObj(
                from -> batches.subList(from, Math.min(batches.size(), from + step))::forEach)
            .toList(),
        onSpark,
        mostRows);
  }

  /** The rows with each batch changed as it is read. The last argument does the same on Spark. */
  public LocalSource map(
      StructType newSchema, UnaryOperator<Batch> change, UnaryOperator<Dataset<Row>> same) {
    return new LocalSource(
        newSchema,
        pieces.stream()
            .<Consumer<Consumer<Batch>>>map(
                piece -> consumer -> piece.accept(batch -> consumer.accept(change.apply(batch))))
            .toList(),
        () -> same.apply(dataset()),
        mostRows);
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

  @Override
  public void writeWith(Writer writer) throws IOException {
    writer.write(this);
  }

  @Override
  public Source scored(NewColumns added, UnaryOperator<Dataset<Row>> byRow) {
    Columns columns = added.columns();
    return map(
        NewColumns.schema(schema, columns, added.ofVector()),
        batch -> {
          double[][] quantiles = added.forecast().quantiles(frame(0, batch, added.inputs()));
          double[][] values = columns.of(quantiles);
          Object[] more = Arrays.copyOf(values, columns.names().size(), Object[].class);
          if (columns.vectorSize() > 0) {
            double[][] vectors =
                Arithmetic.transpose(Arrays.copyOfRange(values, more.length - 1, values.length));
            more[more.length - 1] =
                IntStream.range(0, batch.rows())
                    .mapToObj(
                        row -> quantiles[row].length == 0 ? null : Vectors.dense(vectors[row]))
                    .toArray();
          }
          Batch scored = batch.beside(more);
          return added.invalid().equals("skip")
              ? scored.select(
                  IntStream.range(0, batch.rows())
                      .filter(row -> quantiles[row].length > 0)
                      .toArray())
              : scored;
        },
        byRow);
  }

  @Override
  public EffectTable.Kept keep(Fitted fitted) {
    return new EffectTable.Kept(fitted.whole(), null);
  }

  /** Fits that would take too much memory here go to Spark. */
  @Override
  public GroupFits.Made fitGroups(
      GroupFitting.Plan plan, Optional<GroupFits.Question> foreseen, Consumer<String> listener) {
    listener.accept(GroupFitting.FITTING);
    return LocalGroups.fit(this, plan, foreseen)
        .orElseGet(() -> Source.of(dataset()).fitGroups(plan, foreseen, listener));
  }

  @Override
  public boolean holdsInexact(String name) {
    int place = schema.fieldIndex(name);
    return batches().stream()
        .anyMatch(
            batch ->
                IntStream.range(0, batch.rows())
                    .anyMatch(
                        row ->
                            batch.get(place, row) instanceof Number number
                                && Math.abs(number.doubleValue()) >= Identifiers.FIRST_INEXACT));
  }

  @Override
  public LocalSource asText(String name, boolean lowerCase) {
    int place = schema.fieldIndex(name);
    Input input = Input.of(schema, name, Kind.TEXT);
    StructField[] fields = schema.fields().clone();
    fields[place] = DataTypes.createStructField(name, DataTypes.StringType, true);
    return map(
        new StructType(fields),
        batch -> {
          Cells cells = new BatchCells(input).of(batch, place);
          Object[] columns = batch.columns().clone();
          columns[place] =
              IntStream.range(0, batch.rows())
                  .mapToObj(row -> Labeller.at(cells, row))
                  .map(text -> text != null && lowerCase ? text.toLowerCase(Locale.ROOT) : text)
                  .toArray();
          return new Batch(batch.rows(), columns);
        },
        rows -> Source.of(rows).asText(name, lowerCase).dataset());
  }

  @Override
  public LocalSource noting(Map<String, Metadata> notes) {
    return map(
        ColumnNotes.added(schema, notes),
        batch -> batch,
        rows -> Source.of(rows).noting(notes).dataset());
  }

  @Override
  public Source repeated(String name, long total) {
    Supplier<Source> onCluster = () -> Source.of(dataset()).repeated(name, total);
    if ((double) Double.BYTES * (schema.size() + WORKING_COLUMNS) * total > Limits.localBytes()) {
      return onCluster.get();
    }
    Input counts = Input.of(schema, name, Kind.NUMBER);
    return new LocalSource(
        schema,
        pieces.stream()
            .<Consumer<Consumer<Batch>>>map(
                piece ->
                    consumer ->
                        piece.accept(
                            batch ->
                                batch.repeat(
                                    frame(0, batch, List.of(counts)).numbers(name), consumer)))
            .toList(),
        () -> onCluster.get().dataset(),
        total);
  }

  @Override
  public Source withRoomFor(double rowBytes) {
    if (rowBytes * mostRows <= Runtime.getRuntime().maxMemory()) {
      return this;
    }
    LongAdder rows = new LongAdder();
    pieces.parallelStream().forEach(piece -> piece.accept(batch -> rows.add(batch.rows())));
    return rowBytes * rows.sum() > Runtime.getRuntime().maxMemory() ? Source.of(dataset()) : this;
  }

  @Override
  public String zone() {
    return Clock.UTC.name();
  }

  @Override
  public Source where(String name, List<String> texts) {
    int place = schema.fieldIndex(name);
    return map(
        schema,
        batch ->
            batch.select(
                IntStream.range(0, batch.rows())
                    .filter(
                        row -> batch.get(place, row) instanceof String text && texts.contains(text))
                    .toArray()),
        rows -> Source.of(rows).where(name, texts).dataset());
  }

  @Override
  public Source where(Subset subset) {
    return map(
        schema,
        batch -> batch.select(Subset.kept(subset.condition(), frame(0, batch, subset.inputs()))),
        rows -> Source.of(rows).where(subset).dataset());
  }

  @Override
  public boolean isEmpty() {
    return pieces.stream()
        .allMatch(piece -> batches(piece).stream().allMatch(batch -> batch.rows() == 0));
  }
}
