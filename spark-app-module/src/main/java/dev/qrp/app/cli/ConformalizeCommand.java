package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.Needs;
import dev.qrp.app.io.output.CsvText;
import dev.qrp.app.io.output.Output;
import dev.qrp.app.io.output.TableOutput;
import dev.qrp.app.questions.ModelColumns;
import dev.qrp.app.questions.NumberList;
import dev.qrp.common.Warning;
import dev.qrp.data.Field;
import dev.qrp.data.Kind;
import dev.qrp.formula.ModelSpec;
import dev.qrp.ml.GroupedQuantileRegressionModel;
import dev.qrp.ml.Internals;
import dev.qrp.ml.Margin;
import dev.qrp.ml.QuantilePredictor;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import dev.qrp.spark.Source;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
      description = "Of the intervals. Default: 0.9.")
  NumberList coverages = new NumberList(new double[] {0.9});

  @Option(
      names = "--side",
      paramLabel = "NAME",
      order = 11,
      description = "both (default), or upper or lower for a bound.")
  String side = "both";

  @Override
  void check(ConfigFile.Expanded call) {
    super.check(call);
    input.check();
  }

  @Override
  void run(Engine engine, Terminal terminal) throws IOException {

    Output destination = Output.fit(engine, output, overwrite);
    QuantilePredictor model = saved.load(engine);
    input.follow(model);
    ModelSpec spec = Internals.spec(model);
    // The weights and clusters are read if they are there, so that they can be refused or used.
    Map<String, Kind> kinds = new HashMap<>(spec.kinds());
    kinds.putIfAbsent(spec.weights(), Kind.NUMBER);
    spec.columns(Field.Role.CLUSTER).forEach(name -> kinds.putIfAbsent(name, Kind.TEXT));
    QuantilePredictor result =
        Internals.conformalize(
            model,
            input.read(
                engine,
                new Needs(
                    spec.formula().variables(),
                    kinds,
                    ModelColumns.groups(model),
                    Needs.Others.KNOWN),
                false,
                notes),
            side,
            coverages.values());
    if (result instanceof GroupedQuantileRegressionModel grouped) {
      destination.write(
          staging -> {
            new GroupedFolder(grouped, notes).writeModel(staging);
            TableOutput.writeCsv(
                Source.of(grouped.calibration()), staging.child("calibration.csv"));
          });
      terminal.warn(Warning.messages(Internals.fit(grouped).calibration().warnings()));
      terminal.say(
          "Each group's coverage holds for new rows of that group that are drawn as these were.");
      terminal.say("Wrote " + output + ": calibration.csv, fit.json and model.");
      return;
    }
    QuantileRegressionModel calibrated = (QuantileRegressionModel) result;
    Result<Margin> margins = calibrated.calibration();
    destination.write(
        staging -> {
          Internals.save(calibrated, staging.child("model"));
          CsvText.write(margins, staging.child("calibration.csv"));
          FitFolder.writeSummary(
              calibrated,
              Stream.of(
                      Internals.warnings(model),
                      notes.warnings(),
                      Internals.fit(calibrated).calibration().warnings())
                  .flatMap(List::stream)
                  .toList(),
              notes,
              staging);
        });
    terminal.warn(margins.warnings());
    terminal.print(margins, false);
    terminal.say(
        "The coverage holds for new rows that are drawn as these were, on average over the"
            + " predictors and not at each value of them.");
    terminal.say("Wrote " + output + ": calibration.csv, fit.json and model.");
  }
}
