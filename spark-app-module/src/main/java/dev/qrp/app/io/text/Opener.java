package dev.qrp.app.io.text;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.InputFiles;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.common.Progress;
import dev.qrp.source.Batch;
import dev.qrp.source.LocalSource;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;

/** Reads the parts of some files, in Spark's tasks or here. */
public record Opener(List<? extends Part> parts, SerializableConfiguration hadoop)
    implements Serializable {
  private static final int MOST_TASKS = 10_000;

  /** What one task reads. */
  public interface Part extends Serializable {
    default long mostRows() {
      return Integer.MAX_VALUE;
    }

    Optional<Rows> open(TextTable table, Configuration hadoop) throws IOException;
  }

  /**
   * All rows, with the columns that are needed.
   *
   * @param whole whether the excerpts hold every row
   * @param small whether the rows are to be held here
   */
  public Source read(
      Engine engine,
      List<Excerpt> excerpts,
      char delimiter,
      boolean whole,
      boolean small,
      InputFiles input,
      ReadOptions options,
      Needs needs,
      Progress progress) {
    TextTable table =
        TextTable.of(
            excerpts,
            delimiter,
            whole,
            input.keys(),
            options,
            needs,
            open ->
                small
                    ? IntStream.range(0, parts.size())
                        .parallel()
                        .mapToObj(part -> spellings(part, open))
                        .reduce(Opener::union)
                        .orElseThrow()
                    : tasks(engine.spark())
                        .map(part -> spellings(part, open))
                        .reduce(Opener::union),
            progress);
    Supplier<Dataset<Row>> dataset =
        () ->
            engine
                .spark()
                .createDataFrame(
                    tasks(engine.spark())
                        .flatMap(
                            part ->
                                batches(part, table)
                                    .flatMap(
                                        batch ->
                                            IntStream.range(0, batch.rows()).mapToObj(batch::row))
                                    .iterator()),
                    table.schema());
    return small
        ? new LocalSource(
            table.schema(),
            IntStream.range(0, parts.size()).mapToObj(part -> reader(part, table)).toList(),
            dataset,
            parts.stream().mapToLong(Part::mostRows).sum())
        : Source.of(dataset.get());
  }

  private Consumer<Consumer<Batch>> reader(int part, TextTable table) {
    return consumer -> {
      try (Stream<Batch> batches = batches(part, table)) {
        batches.forEach(consumer);
      }
    };
  }

  private Stream<Batch> batches(int part, TextTable table) {
    return open(part, table).map(Rows::batches).orElse(Stream.empty());
  }

  private int[] spellings(int part, TextTable table) {
    return open(part, table).map(Rows::spellings).orElse(new int[table.columns().size()]);
  }

  private static int[] union(int[] first, int[] second) {
    return IntStream.range(0, first.length).map(j -> first[j] | second[j]).toArray();
  }

  /** Tasks get numbers, because Kryo, which would carry their data, cannot carry a record. */
  private JavaRDD<Integer> tasks(SparkSession spark) {
    return JavaSparkContext.fromSparkContext(spark.sparkContext())
        .parallelize(
            IntStream.range(0, parts.size()).boxed().toList(), Math.min(parts.size(), MOST_TASKS));
  }

  private Optional<Rows> open(int part, TextTable table) {
    try {
      return parts.get(part).open(table, hadoop.value());
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
