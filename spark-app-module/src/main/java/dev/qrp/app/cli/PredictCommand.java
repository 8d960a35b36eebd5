package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.Needs;
import dev.qrp.app.io.output.TableOutput;
import dev.qrp.app.questions.ModelColumns;
import dev.qrp.common.Limits;
import dev.qrp.common.Text;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantilePredictor;
import dev.qrp.model.Columns;
import dev.qrp.spark.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.functions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "predict",
    description = "Adds a column of quantiles for each level to the input's rows.",
    footer = {
      "%nExample:",
      "  qrp predict --model out/wages --input new.csv --taus 0.1,0.9 --output q.csv"
    })
final class PredictCommand extends SparkCommand {
  @Mixin ModelFlags saved = new ModelFlags();
  @Mixin InputOptions input = new InputOptions();

  @Option(
      names = "--output",
      paramLabel = "PATH",
      required = true,
      order = 3,
      description = "One file if it ends in .csv, else a Parquet folder.")
  String output = "";

  @Mixin PredictionFlags wanted = new PredictionFlags();

  @Override
  void check(ConfigFile.Expanded call) {
    super.check(call);
    input.check();
    Limits.check(wanted.thresholds.values().length, 100, "values of --exceed");
  }

  @Override
  void run(Engine engine, Terminal terminal) throws IOException {
    TableOutput destination = new TableOutput(engine, output, overwrite);

    QuantilePredictor model = saved.load(engine);
    input.follow(model);
    wanted.scoring.replaceIn(model);
    boolean csv = TableOutput.isCsv(output);
    Source rows =
        input.read(
            engine,
            new Needs(
                Internals.spec(model).formula().scored(),
                Internals.spec(model).kinds(),
                ModelColumns.groups(model),
                csv ? Needs.Others.AS_TEXT : Needs.Others.TYPED),
            csv,
            notes);
    List<Columns> columns =
        new ArrayList<>(List.of(Internals.quantiles(model, wanted.prefix, wanted.taus.values())));
    Arrays.stream(wanted.thresholds.values())
        .forEach(
            threshold ->
                columns.add(
                    Internals.exceedance(model, "exceed" + Text.plain(threshold), threshold)));
    if (!wanted.intervals.isEmpty()) {
      columns.add(Internals.intervals(model, wanted.intervals.values()));
    }
    // Some scoring shuffles the rows, and a CSV file keeps their order.
    boolean reorder = csv && Internals.shuffles(model);
    String place = "qrp_place_" + Integer.toHexString(rows.columns().hashCode());
    terminal.progress("checking the rows");
    Source scored =
        Internals.score(
            model,
            reorder
                ? Source.of(
                    rows.dataset().withColumn(place, functions.monotonically_increasing_id()))
                : rows,
            columns,
            notes);
    terminal.progress("predicting");
    destination.write(
        reorder ? Source.of(scored.dataset().orderBy(place).drop(place)) : scored, rows.columns());
    terminal.say("Wrote " + output + ".");
  }
}
