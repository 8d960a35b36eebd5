package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.options.Option.Scope;
import dev.qrp.service.ExportRequest;
import dev.qrp.service.PredictRequest;
import dev.qrp.service.SingleModel;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "export",
    description = "Prints one SELECT that adds the columns of predict to a table's rows.",
    footer = {
      "%nExample:",
      "  qrp export --model out/wages --dialect duckdb --from workers --taus 0.1,0.9"
    })
final class ExportCommand extends SparkCommand {
  @Mixin ModelFlags saved = new ModelFlags();

  @Option(
      names = "--dialect",
      paramLabel = "NAME",
      required = true,
      order = 1,
      description = "spark, duckdb, postgres or sqlite.")
  String dialect = "";

  @Option(
      names = "--from",
      paramLabel = "TABLE",
      required = true,
      order = 2,
      description = "The table or view to score.")
  String table = "";

  @Option(
      names = "--output",
      paramLabel = "FILE",
      order = 3,
      description = "Write the query there.")
  String output = "";

  @Mixin PredictRequest wanted = new PredictRequest();
  @Mixin OptionFlags scoring = new OptionFlags(Scope.SCORING);

  @Override
  void run(Engine engine, Terminal terminal) throws IOException {
    SingleModel model = scoring.replacedIn(saved.loadSingle(engine)).single();
    wanted.warning(model).ifPresent(notes::warn);
    terminal.deliver(
        new ExportRequest(table, dialect, wanted).run(model) + "\n", engine, output, overwrite);
  }
}
