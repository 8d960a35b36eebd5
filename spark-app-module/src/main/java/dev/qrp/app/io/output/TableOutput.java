package dev.qrp.app.io.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.app.io.Engine;
import dev.qrp.source.LocalSource;
import dev.qrp.source.Source;
import dev.qrp.spark.Input;
import dev.qrp.storage.Location;
import dev.qrp.storage.SparkSetup;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.mapred.FileOutputFormat;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.TextOutputFormat;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import scala.Tuple2;

/** Writes rows as one CSV file, in order, or else as a Parquet folder. */
public final class TableOutput implements RowOutput {
  private static final String DICTIONARY = "parquet.enable.dictionary";

  private final Output output;
  private final boolean csv;

  public TableOutput(Engine engine, String path, boolean overwrite) throws IOException {
    csv = isCsv(path);
    output = csv ? Output.file(engine, path, overwrite) : Output.parquet(engine, path, overwrite);
  }

  public static boolean isCsv(String path) {
    return path.toLowerCase(Locale.ROOT).endsWith(".csv");
  }

  @Override
  public void write(Source rows, List<String> repeating) throws IOException {
    output.write(
        csv
            ? staging -> writeCsv(rows, staging)
            : staging -> writeParquet(rows, repeating, staging));
  }

  public static void writeCsv(Source rows, Location file) throws IOException {
    rows.writeWith(
        new Source.Writer() {
          @Override
          public void write(LocalSource here) throws IOException {
            writeCsv(here, file);
          }

          @Override
          public void write(Dataset<Row> dataset) throws IOException {
            writeCsv(dataset, file);
          }
        });
  }

  private static void writeCsv(LocalSource here, Location file) throws IOException {
    try (OutputStream out = file.create()) {
      out.write((CsvText.line(here.columns()) + "\n").getBytes(UTF_8));
      Encoded.inOrder(
          here,
          batches ->
              batches.stream()
                  .flatMap(batch -> IntStream.range(0, batch.rows()).mapToObj(batch::row))
                  .map(row -> CsvText.line(row) + "\n")
                  .collect(Collectors.joining())
                  .getBytes(UTF_8),
          out::write);
    }
  }

  /**
   * Spark tries a dictionary only for the named columns. For fitted values that wastes a third of
   * the time.
   */
  public static void writeParquet(Source rows, List<String> repeating, Location folder)
      throws IOException {
    rows.writeWith(
        new Source.Writer() {
          @Override
          public void write(LocalSource here) throws IOException {
            ParquetOutput.write(here, repeating, folder);
          }

          @Override
          public void write(Dataset<Row> dataset) {
            Map<String, String> options = new HashMap<>(Map.of(DICTIONARY, "false"));
            repeating.forEach(name -> options.put(DICTIONARY + "#" + name, "true"));
            dataset.write().options(options).parquet(folder.path().toString());
          }
        });
  }

  /** The table of a saved model. */
  public static void writeParquet(Source rows, Location folder) throws IOException {
    writeParquet(rows, rows.columns(), folder);
  }

  /** Executors write the parts and the driver joins them, so it never holds a partition. */
  private static void writeCsv(Dataset<Row> rows, Location file) throws IOException {
    Location parts = new Location(file.system(), file.path().suffix(".parts"));
    Column[] flat =
        Arrays.stream(rows.schema().fields())
            .map(
                field -> {
                  Column column = Input.reference(field.name());
                  return field.dataType().typeName().matches("array|map|struct")
                      ? functions.to_json(column)
                      : column;
                })
            .toArray(Column[]::new);
    try (OutputStream out = file.create()) {
      JobConf plain = SparkSetup.job(rows.sparkSession(), file);
      // Many clusters compress all text output by default.
      FileOutputFormat.setCompressOutput(plain, false);
      rows.select(flat)
          .javaRDD()
          .mapToPair(row -> new Tuple2<>(NullWritable.get(), new Text(CsvText.line(row))))
          .saveAsHadoopFile(
              parts.path().toString(),
              NullWritable.class,
              Text.class,
              TextOutputFormat.class,
              plain);
      out.write((CsvText.line(List.of(rows.columns())) + "\n").getBytes(UTF_8));
      for (Location part :
          parts.list().stream()
              .filter(entry -> entry.name().startsWith("part-"))
              .sorted(Comparator.comparingInt(entry -> entry.name().length()))
              .toList()) {
        try (InputStream in = part.open()) {
          in.transferTo(out);
        }
      }
    } finally {
      file.system().delete(parts.path(), true);
    }
  }
}
