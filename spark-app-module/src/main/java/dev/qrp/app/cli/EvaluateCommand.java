package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.Needs;
import dev.qrp.assessment.Conformal;
import dev.qrp.common.InputException;
import dev.qrp.data.Kind;
import dev.qrp.formula.ModelSpec;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantilePredictor;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import dev.qrp.spark.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "evaluate",
    description = "Pinball loss, coverage and pseudo-R1 by level, on new data.",
    footer = {
      "%nExamples:",
      "  qrp evaluate --model out/wages --input holdout.csv",
      "  qrp evaluate --model out/wages --input holdout.csv --by education"
    })
final class EvaluateCommand extends ResultCommand {
  @Mixin InputOptions input = new InputOptions();

  @Option(
      names = "--by",
      paramLabel = "COL",
      order = 10,
      description = "Check the fit in each category of a factor, or each tenth of a number.")
  String by = "";

  @Option(
      names = "--interval",
      paramLabel = "LIST",
      order = 11,
      description = "Give the coverage and width of these prediction intervals instead.")
  String intervals = "";

  @Override
  void check(ConfigFile.Expanded call) {
    super.check(call);
    input.check();
    if (!by.isEmpty() && !intervals.isEmpty()) {
      throw new InputException("give --by or --interval, not both.");
    }
  }

  @Override
  String source() {
    return input.path;
  }

  @Override
  Result<?> answer(Engine engine, QuantileRegressionModel model) throws IOException {
    return answerFrom(engine, model);
  }

  @Override
  Optional<String> remark(QuantileRegressionModel model, Result<?> result) {
    return intervals.isEmpty() && !model.calibration().rows().isEmpty()
        ? Optional.of(
            "These are the plain quantiles. For the calibrated intervals, add --interval.")
        : Optional.empty();
  }

  @Override
  Result<?> answerFrom(Engine engine, QuantilePredictor model) throws IOException {
    ModelSpec spec = spec(model);
    Map<String, Kind> kinds = new HashMap<>(spec.kinds());
    kinds.put(spec.weights(), Kind.NUMBER);
    List<String> used = new ArrayList<>(spec.formula().variables());
    if (!by.isEmpty()) {
      used.add(by);
    }
    Source rows =
        input.read(
            engine,
            new Needs(
                used,
                kinds,
                Stream.of(
                        by.isEmpty() ? List.<String>of() : clusterColumn(model),
                        groupColumns(model))
                    .flatMap(List::stream)
                    .toList(),
                Needs.Others.KNOWN),
            false,
            notes);
    if (!intervals.isEmpty()) {
      return Internals.evaluateInterval(
          model, rows, NumberList.parse("--interval", intervals, Conformal.MOST_COVERAGES));
    }
    return Internals.evaluate(model, rows, by);
  }
}
