package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.Needs;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.app.io.tables.Tables;
import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.ml.QuantilePredictor;
import dev.qrp.spark.Connectors;
import dev.qrp.spark.Source;
import java.io.IOException;
import java.net.URI;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The rows that a command reads. */
final class InputOptions {
  @Option(
      names = "--input",
      paramLabel = "PATH",
      order = 1,
      description =
          "Text, Parquet, ORC, JSON, Feather, Excel, Stata, SAS or SPSS: a file, a folder or a"
              + " glob.")
  String path = "";

  @Option(
      names = "--table",
      paramLabel = "NAME",
      order = 2,
      description = "A catalog table, in place of --input.")
  String table = "";

  /** The flags of the readers, under a heading of their own. */
  static final class Reading {
    @CommandLine.ArgGroup(validate = false, heading = "%nReading files:%n", order = 95)
    ReadOptions options = new ReadOptions();
  }

  @Mixin Reading reading = new Reading();

  boolean isGiven() {
    return !path.isEmpty() || !table.isEmpty();
  }

  void check() {
    if (path.isEmpty() == table.isEmpty()) {
      throw new InputException("give one of --input and --table.");
    } else if (reading.options.missing.stream().anyMatch(reading.options.notMissing::contains)) {
      throw new InputException("a value cannot be in both --na and --not-na.");
    }
  }

  /** New rows are read with the spellings of missing values that the fit had. */
  void follow(QuantilePredictor model) {
    ReadOptions options = reading.options;
    Stream.of(model.getNaWords())
        .filter(word -> !options.notMissing.contains(word))
        .forEach(options.missing::add);
    if (model.getNaIsText() && !options.missing.contains("NA")) {
      options.notMissing.add("NA");
    }
  }

  Source read(Engine engine, Needs needs, boolean ordered, Progress progress) throws IOException {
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
