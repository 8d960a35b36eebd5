package dev.qrp.source;

import dev.qrp.common.Progress;
import dev.qrp.data.Table;
import dev.qrp.estimators.Fitted;
import dev.qrp.formula.Formula;
import dev.qrp.spark.ColumnNotes;
import dev.qrp.spark.EffectTable;
import dev.qrp.spark.GroupFitting;
import dev.qrp.spark.Identifiers;
import dev.qrp.spark.Input;
import dev.qrp.spark.NewColumns;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;

/**
 * A user's rows, on Spark or in this process. All that follows from a {@link Table} is the same for
 * both.
 */
public interface Source {
  static Source of(Dataset<?> dataset) {
    return new SparkSource(dataset);
  }

  StructType schema();

  default List<String> columns() {
    return List.of(schema().fieldNames());
  }

  /** The rows on Spark, which this starts if need be. */
  Dataset<Row> dataset();

  /** All rows in this process, in order. */
  List<Batch> batches();

  default List<Row> collect() {
    return batches().stream()
        .flatMap(batch -> IntStream.range(0, batch.rows()).mapToObj(batch::row))
        .toList();
  }

  /** Writes rows in the way that suits where they are. */
  interface Writer {
    void write(LocalSource rows) throws IOException;

    void write(Dataset<Row> rows) throws IOException;
  }

  void writeWith(Writer writer) throws IOException;

  /** The same rows, ready to be read several times and to get so many more columns. */
  Source held(int added);

  /**
   * The rows with more columns. The last argument adds the same ones to a Dataset, a row at a time.
   */
  Source scored(NewColumns added, UnaryOperator<Dataset<Row>> byRow);

  /** A fit to a table of these rows, with any effects in a place where they outlive that table. */
  EffectTable.Kept keep(Fitted fitted);

  /** A fit for each group, and their tally. */
  GroupFits.Made fitGroups(
      GroupFitting.Plan plan, Optional<GroupFits.Question> foreseen, Consumer<String> listener);

  /** A table for one pass. The depth is that of the tree that merges results. */
  Table once(List<Input> inputs, int depth);

  /**
   * Runs work of several passes on one version of the rows. The progress starts with the time of
   * the reading.
   */
  <R> R read(
      List<Input> inputs,
      int depth,
      Consumer<String> listener,
      BiFunction<Table, Progress, R> work);

  default <R> R read(List<Input> inputs, int depth, Function<Table, R> work) {
    return read(inputs, depth, stage -> {}, (table, progress) -> work.apply(table));
  }

  /** With text in the columns that are {@link Identifiers#inexact}. */
  default Source keptApart(List<Formula> formulas) {
    Source result = this;
    for (String name : Identifiers.inexact(schema(), formulas, this::holdsInexact)) {
      result = result.asText(name, false);
    }
    return result;
  }

  /** Whether a column has a whole number that a double cannot hold. A stream cannot tell. */
  boolean holdsInexact(String column);

  Source asText(String column, boolean lowerCase);

  /** With the {@link ColumnNotes} of some columns. */
  Source noting(Map<String, Metadata> notes);

  /** Each row as often as a column of whole numbers says, given their total. */
  Source repeated(String column, long total);

  /** The same rows, on Spark if this process has no room for so many bytes for each. */
  Source withRoomFor(double rowBytes);

  /** The zone of the timestamps that state none. */
  String zone();

  Source where(Subset subset);

  boolean isEmpty();

  /** The rows that have one of some texts in a column. */
  Source where(String column, List<String> texts);
}
