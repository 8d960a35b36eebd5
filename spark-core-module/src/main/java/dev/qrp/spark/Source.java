package dev.qrp.spark;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.Progress;
import dev.qrp.data.Table;
import dev.qrp.formula.Formula;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;

/**
 * A user's rows, on Spark or in this process. All that follows from a {@link Table} is the same for
 * both.
 */
public interface Source {
  static Source of(Dataset<?> dataset) {
    return new OnSpark(dataset);
  }

  StructType schema();

  default List<String> columns() {
    return List.of(schema().fieldNames());
  }

  /** The rows on Spark, which this starts if need be. */
  Dataset<Row> dataset();

  List<Row> collect();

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

  /** The zone of the timestamps that state none. */
  String zone();

  /** The rows that have one of some texts in a column. */
  Source where(String column, List<String> texts);

  /** A Dataset. */
  record OnSpark(Dataset<?> rows) implements Source {
    @Override
    public StructType schema() {
      return rows.schema();
    }

    @Override
    public Dataset<Row> dataset() {
      return rows.toDF();
    }

    @Override
    public List<Row> collect() {
      return dataset().collectAsList();
    }

    @Override
    public Table once(List<Input> inputs, int depth) {
      return SparkTable.of(rows, inputs, depth);
    }

    @Override
    public <R> R read(
        List<Input> inputs,
        int depth,
        Consumer<String> listener,
        BiFunction<Table, Progress, R> work) {
      return Caching.run(rows, inputs, depth, listener, work);
    }

    @Override
    public boolean holdsInexact(String name) {
      Column column = Input.reference(name);
      return !rows.isStreaming()
          && !rows.filter(
                  column.geq(Identifiers.FIRST_INEXACT).or(column.leq(-Identifiers.FIRST_INEXACT)))
              .isEmpty();
    }

    @Override
    public Source asText(String column, boolean lowerCase) {
      Column text = Input.text(Input.reference(column), schema().apply(column).dataType());
      return of(rows.withColumn(column, lowerCase ? functions.lower(text) : text));
    }

    @Override
    public Source noting(Map<String, Metadata> notes) {
      Dataset<Row> noted = dataset();
      for (String name : columns().stream().filter(notes::containsKey).toList()) {
        noted =
            noted.withColumn(
                name,
                Input.reference(name)
                    .as(
                        name,
                        ColumnNotes.joined(
                            requireNonNull(notes.get(name)), schema().apply(name).metadata())));
      }
      return of(noted);
    }

    @Override
    public String zone() {
      return rows.sparkSession().conf().get("spark.sql.session.timeZone");
    }

    @Override
    public Source where(String column, List<String> texts) {
      return of(rows.filter(Input.reference(column).isin(texts.toArray())));
    }
  }
}
