package dev.qrp.spark;

import dev.qrp.common.Progress;
import dev.qrp.data.Table;
import dev.qrp.formula.Formula;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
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

  /** As {@link Identifiers#keptApart}. */
  Source keptApart(List<Formula> formulas);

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
    public Source keptApart(List<Formula> formulas) {
      return of(Identifiers.keptApart(rows, formulas));
    }
  }
}
