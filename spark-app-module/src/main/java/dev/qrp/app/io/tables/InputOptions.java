package dev.qrp.app.io.tables;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.qrp.app.io.Engine;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.service.Reader;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import dev.qrp.storage.Connectors;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The rows that a request reads by their path or their name. The fields come from flags or from
 * JSON.
 */
@JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY)
public final class InputOptions {
  @Option(
      names = "--input",
      paramLabel = "PATH",
      order = 1,
      description =
          "Text, Parquet, ORC, JSON, Feather, Excel, Stata, SAS or SPSS: a file, a folder or a"
              + " glob.")
  public String path = "";

  @Option(
      names = "--table",
      paramLabel = "NAME",
      order = 2,
      description = "A catalog table, in place of --input.")
  String table = "";

  /** The flags of the readers, under a heading of their own. */
  public static final class Reading {
    @CommandLine.ArgGroup(validate = false, heading = "%nReading files:%n", order = 95)
    @JsonUnwrapped
    public ReadOptions options = new ReadOptions();
  }

  public @Mixin Reading reading = new Reading();

  public boolean isGiven() {
    return !path.isEmpty() || !table.isEmpty();
  }

  public void check() {
    if (path.isEmpty() == table.isEmpty()) {
      throw new InputException("give one of --input and --table.");
    } else if (reading.options.missing.stream().anyMatch(reading.options.notMissing::contains)) {
      throw new InputException("a value cannot be in both --na and --not-na.");
    }
  }

  /** A fit keeps the spellings of missing values. */
  public Settings recordedIn(Settings settings) {
    ReadOptions options = reading.options;
    return settings
        .with(Options.NOT_MISSING, options.realNumbers())
        .with(Options.NA_WORDS, options.missing.toArray(String[]::new))
        .with(Options.NA_IS_TEXT, options.notMissing.contains("NA"));
  }

  /** New rows are read with those that the fit had. */
  public void follow(Settings fitted) {
    ReadOptions options = reading.options;
    Stream.of(fitted.get(Options.NA_WORDS))
        .filter(word -> !options.notMissing.contains(word))
        .forEach(options.missing::add);
    if (fitted.get(Options.NA_IS_TEXT) && !options.missing.contains("NA")) {
      options.notMissing.add("NA");
    }
  }

  /** The same flags, for another path. */
  public InputOptions at(String otherPath) {
    InputOptions other = new InputOptions();
    other.path = otherPath;
    other.reading = reading;
    return other;
  }

  public Reader reader(Engine engine, Progress notes) {
    return (needs, ordered) -> {
      try {
        return read(engine, needs, ordered, notes);
      } catch (IOException failure) {
        throw new UncheckedIOException(failure);
      }
    };
  }

  private Source read(Engine engine, Needs needs, boolean ordered, Progress progress)
      throws IOException {
    if (table.isEmpty()) {
      return Tables.read(engine, path, reading.options, needs, ordered, progress);
    } else if (!Connectors.hasHive() && !engine.spark().catalog().tableExists(table)) {
      throw InputException.of(
          "there is no table %s. This Spark has no Hive support, so for a table in a metastore, use"
              + " your cluster's spark-submit.",
          Text.quote(table));
    }
    Dataset<Row> rows = engine.spark().table(table);
    for (String file : rows.inputFiles()) {
      engine.places().reads(new Path(URI.create(file)));
    }
    return Source.of(Tables.flagged(rows, reading.options, needs, progress));
  }
}
