package dev.qrp.app.io.text;

import dev.qrp.app.io.ReadOptions;
import dev.qrp.spark.Batch;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;

/**
 * Reads the pieces of some text files, in Spark's tasks or here. All files have the first one's
 * delimiter.
 */
record Opener(
    List<Piece> pieces,
    ReadOptions options,
    String delimiter,
    SerializableConfiguration hadoop,
    TaskWarnings warnings)
    implements Serializable {
  private static final int MOST_TASKS = 10_000;

  Dataset<Row> dataset(TextTable table, SparkSession spark) {
    return spark.createDataFrame(
        tasks(spark)
            .flatMap(
                piece ->
                    open(piece, table).map(Piece.Open::rows).orElse(Collections.emptyIterator())),
        table.schema());
  }

  /** For each piece, what hands its rows to a consumer. */
  List<Consumer<Consumer<Batch>>> readers(TextTable table) {
    return IntStream.range(0, pieces.size())
        .<Consumer<Consumer<Batch>>>mapToObj(
            piece -> consumer -> open(piece, table).ifPresent(open -> open.forEach(consumer)))
        .toList();
  }

  /** The spellings in each column of all rows. */
  int[] spellings(TextTable table, SparkSession spark) {
    return tasks(spark).map(piece -> spellings(piece, table)).reduce(Opener::union);
  }

  int[] spellings(TextTable table) {
    return IntStream.range(0, pieces.size())
        .parallel()
        .mapToObj(piece -> spellings(piece, table))
        .reduce(Opener::union)
        .orElseThrow();
  }

  private int[] spellings(int piece, TextTable table) {
    return open(piece, table).map(Piece.Open::spellings).orElse(new int[table.columns().size()]);
  }

  private static int[] union(int[] first, int[] second) {
    return IntStream.range(0, first.length).map(j -> first[j] | second[j]).toArray();
  }

  /** Tasks get numbers, because Kryo, which would carry their data, cannot carry a record. */
  private JavaRDD<Integer> tasks(SparkSession spark) {
    return JavaSparkContext.fromSparkContext(spark.sparkContext())
        .parallelize(
            IntStream.range(0, pieces.size()).boxed().toList(),
            Math.min(pieces.size(), MOST_TASKS));
  }

  private Optional<Piece.Open> open(int number, TextTable table) {
    Piece piece = pieces.get(number);
    try {
      Optional<Dialect> dialect =
          piece.dialect() != null
              ? Optional.of(piece.dialect())
              : DelimitedInput.sample(
                      piece.file(), hadoop.value(), options, delimiter, table.known())
                  .map(TextSample::dialect);
      return dialect.isEmpty()
          ? Optional.empty()
          : piece.open(table, dialect.get(), hadoop.value(), warnings::add);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
