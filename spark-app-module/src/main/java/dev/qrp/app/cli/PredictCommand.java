package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.output.CatalogOutput;
import dev.qrp.app.io.output.RowOutput;
import dev.qrp.app.io.output.TableOutput;
import dev.qrp.app.io.tables.InputOptions;
import dev.qrp.common.InputException;
import dev.qrp.options.Option.Scope;
import dev.qrp.service.Model;
import dev.qrp.service.PredictRequest;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import java.io.IOException;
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
      order = 3,
      description = "One file if it ends in .csv, else a Parquet folder.")
  String output = "";

  @Option(
      names = "--output-table",
      paramLabel = "NAME",
      order = 4,
      description = "A catalog table, in place of --output.")
  String outputTable = "";

  @Mixin PredictRequest wanted = new PredictRequest();
  @Mixin OptionFlags scoring = new OptionFlags(Scope.SCORING);

  @Override
  void check(ConfigFile.Expanded call) {
    super.check(call);
    input.check();
    wanted.check();
    if (output.isEmpty() == outputTable.isEmpty()) {
      throw new InputException("give one of --output and --output-table.");
    }
  }

  @Override
  void run(Engine engine, Terminal terminal) throws IOException {
    RowOutput destination =
        output.isEmpty()
            ? new CatalogOutput(engine, outputTable, overwrite)
            : new TableOutput(engine, output, overwrite);

    Model model = scoring.replacedIn(saved.load(engine));
    input.follow(model.settings());
    boolean csv = TableOutput.isCsv(output);
    Source rows =
        input
            .reader(engine, notes)
            .read(wanted.needs(model, csv ? Needs.Others.AS_TEXT : Needs.Others.TYPED), csv);
    terminal.progress("checking the rows");
    Source scored = wanted.run(model, rows, csv, notes);
    terminal.progress("predicting");
    destination.write(scored, rows.columns());
    terminal.say("Wrote " + output + outputTable + ".");
  }
}
