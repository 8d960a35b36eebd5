package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.report.ResultPlots;
import dev.qrp.common.Limits;
import dev.qrp.ml.CdfPoint;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "cdf",
    description = "The conditional distribution function, with a band that is uniform in y.",
    footer = {
      "%nExample:",
      "  qrp cdf --model out/wages --at points.csv --y 5.5:7:0.1 --plot cdf.svg"
    })
final class CdfCommand extends TargetCommand {
  @Option(
      names = "--y",
      paramLabel = "LIST",
      required = true,
      order = 20,
      description = "Values of the response, on the formula's scale.")
  String values = "";

  @Mixin PlotOption plot = new PlotOption();

  @Override
  Result<?> answer(Engine engine, QuantileRegressionModel model) throws IOException {
    double[] ys = NumberList.parse("--y", values, Limits.POINTS);
    Result<CdfPoint> result = model.cdf(target(engine, model), ys);
    if (plot.wanted()) {
      plot.write(
          engine,
          ResultPlots.distributions(
              result.rows(),
              ys,
              spec(model).formula().response().text(),
              contrast.isEmpty() ? model.levels() : new double[0]));
    }
    return result;
  }

  @Override
  Optional<String> remark(QuantileRegressionModel model, Result<?> result) {
    boolean open =
        !average
            && contrast.isEmpty()
            && result.rows().stream()
                .map(CdfPoint.class::cast)
                .anyMatch(row -> row.bandLower() == 0 || row.bandUpper() == 1);
    return open ? Optional.of(ResultPlots.whyBandsJump(model.levels())) : Optional.empty();
  }
}
