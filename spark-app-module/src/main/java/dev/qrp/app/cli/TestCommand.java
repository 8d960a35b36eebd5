package dev.qrp.app.cli;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.ml.Hypothesis;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import java.io.IOException;
import org.apache.spark.sql.SparkSession;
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
    if (term.isEmpty() != namesTarget()) {
      throw new InputException(
          "give either --term, or a target with --at, --derivative or --contrast.");
    }
  }

  @Override
  Result<?> answer(SparkSession spark, QuantileRegressionModel model) throws IOException {
    Hypothesis chosen = Names.choice(hypothesis, Hypothesis.class, "null hypothesis");
    return term.isEmpty() ? model.test(target(spark, model), chosen) : model.test(term, chosen);
  }
}
