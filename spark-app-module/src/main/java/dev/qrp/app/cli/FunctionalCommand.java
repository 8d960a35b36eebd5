package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.ml.Functional;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "functional",
    description = "A summary of the conditional distribution, with its error.",
    footer = {
      "%nExample:",
      "  qrp functional --model out/wages --name wilcoxon --contrast smsa=yes,no"
    })
final class FunctionalCommand extends TargetCommand {
  @Option(
      names = "--name",
      required = true,
      order = 20,
      description = "trimmed-mean, interquartile-range, gini, huber or wilcoxon.")
  String name = "";

  @Override
  Result<?> answer(Engine engine, QuantileRegressionModel model) throws IOException {
    return model.functional(
        target(engine, model), Names.choice(name, Functional.class, "functional"));
  }

  @Override
  Optional<String> remark(QuantileRegressionModel model, Result<?> result) {
    double[] taus = model.levels();
    return Optional.of(
            Text.format(
                "Of %s, trimmed to the levels %s to %s.",
                spec(model).formula().response().text(),
                Text.plain(taus[0]),
                Text.plain(taus[taus.length - 1])))
        .filter(
            line ->
                Names.choice(name, Functional.class, "functional")
                    != Functional.INTERQUARTILE_RANGE);
  }
}
