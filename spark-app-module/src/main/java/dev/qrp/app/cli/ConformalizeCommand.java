package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.output.CsvText;
import dev.qrp.app.io.output.Output;
import dev.qrp.app.io.output.SavedModels;
import dev.qrp.app.io.output.TableOutput;
import dev.qrp.app.io.tables.InputOptions;
import dev.qrp.service.CalibrateRequest;
import dev.qrp.service.GroupedModel;
import dev.qrp.service.Model;
import dev.qrp.service.NumberList;
import dev.qrp.service.SingleModel;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "conformalize",
    description =
        "Copies a model, with prediction intervals that are calibrated on rows that it was not"
            + " fitted to.",
    footer = {
      "%nExample:",
      "  qrp conformalize --model out/wages --input holdout.csv --coverage 0.8,0.9 \\",
      "    --output out/calibrated"
    })
final class ConformalizeCommand extends SparkCommand {
  @Mixin ModelFlags saved = new ModelFlags();
  @Mixin InputOptions input = new InputOptions();

  @Option(
      names = "--output",
      paramLabel = "DIR",
      required = true,
      order = 3,
      description = "The folder to write.")
  String output = "";

  @Option(
      names = "--coverage",
      paramLabel = "LIST",
      order = 10,
      description = "The coverage of the intervals. Default: 0.9.")
  NumberList coverages = new NumberList(new double[] {0.9});

  @Option(
      names = "--side",
      paramLabel = "NAME",
      order = 11,
      description = "both (default), or upper or lower for a bound.")
  String side = "both";

  @Option(
      names = "--counts",
      paramLabel = "COL",
      order = 12,
      description = "The column of these rows' frequency weights. Default: the model's.")
  String counts = "";

  @Override
  void check(ConfigFile.Expanded call) {
    super.check(call);
    input.check();
  }

  @Override
  void run(Engine engine, Terminal terminal) throws IOException {

    Output destination = Output.fit(engine, output, overwrite);
    Model model = saved.load(engine);
    input.follow(model.settings());
    Model calibrated =
        new CalibrateRequest(coverages.values(), side, counts)
            .run(model, input.reader(engine, notes));
    destination.write(
        staging -> {
          SavedModels.save(calibrated, staging.child("model"));
          if (calibrated instanceof GroupedModel grouped) {
            TableOutput.writeCsv(grouped.calibration(), staging.child("calibration.csv"));
          } else {
            CsvText.write(calibrated.single().calibration(), staging.child("calibration.csv"));
          }
          FitFolder.writeSummary(
              calibrated,
              Stream.of(model.warnings(), notes.warnings(), calibrated.calibrationWarnings())
                  .flatMap(List::stream)
                  .toList(),
              notes,
              staging);
        });
    terminal.report("", calibrated.calibrationWarnings());
    if (calibrated instanceof SingleModel one) {
      terminal.print(one.calibration(), false);
      terminal.say(
          "The coverage holds for new rows that are drawn as these were, on average over the"
              + " predictors and not at each value of them.");
    } else {
      terminal.say(
          "Each group's coverage holds for new rows of that group that are drawn as these were.");
    }
    terminal.say("Wrote " + output + ": calibration.csv, fit.json and model.");
  }
}
