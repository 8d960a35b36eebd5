package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.report.Verdicts;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.ml.Hypothesis;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import dev.qrp.ml.TestResult;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "test",
    description = "Kolmogorov-Smirnov and Cramer-von Mises tests over all levels.",
    footer = {
      "%nExamples:",
      "  qrp test --model out/wages --term education --null constant",
      "  qrp test --model out/wages --contrast smsa=yes,no --null nonnegative"
    })
final class TestCommand extends TargetCommand {
  @Option(
      names = "--term",
      paramLabel = "NAME",
      order = 5,
      description = "A coefficient, or a whole factor or spline, in place of a target.")
  String term = "";

  @Option(
      names = "--null",
      paramLabel = "NAME",
      order = 6,
      description = "zero (default), constant, nonnegative or nonpositive.")
  String hypothesis = "zero";

  @Override
  void check(ConfigFile.Expanded call) {
    super.check(call);
    if (term.isEmpty() == (at.isEmpty() && wanted().isPlain())) {
      throw new InputException(
          "give either --term, or a target with --at, --derivative or --contrast.");
    }
  }

  @Override
  Result<?> answer(Engine engine, QuantileRegressionModel model) throws IOException {
    Hypothesis chosen = Names.choice(hypothesis, Hypothesis.class, "null hypothesis");
    return term.isEmpty() ? model.test(target(engine, model), chosen) : model.test(term, chosen);
  }

  @Override
  Optional<String> remark(QuantileRegressionModel model, Result<?> result) {
    int draws = model.getDraws();
    List<String> floored =
        result.rows().stream()
            .map(TestResult.class::cast)
            .filter(test -> Verdicts.isFloor(test.pValue(), draws))
            .map(TestResult::statistic)
            .toList();
    return floored.isEmpty()
        ? Optional.empty()
        : Optional.of(
            Text.format(
                "For %s, read p <= %s: no simulated path of %,d was as extreme as the data. More"
                    + " --draws can give a smaller bound.",
                String.join(" and ", floored), Verdicts.floor(draws), draws));
  }
}
