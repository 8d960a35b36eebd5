package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.app.io.tables.Tables;
import dev.qrp.app.report.PopulationPlots;
import dev.qrp.common.Limits;
import dev.qrp.ml.Internals;
import dev.qrp.ml.MarginalQuantile;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import java.io.IOException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "marginal",
    description =
        "Quantiles of the response over a whole population of points, with a uniform band.",
    footer = {
      "%nExample:",
      "  qrp marginal --model out/wages --at workers.csv --sampled \\",
      "    --contrast education=16,12 --plot college.svg"
    })
final class MarginalCommand extends ResultCommand {
  @Option(
      names = "--at",
      paramLabel = "PATH",
      required = true,
      order = 10,
      description = "The population, one point a row.")
  String at = "";

  @Option(
      names = "--taus",
      paramLabel = "LIST",
      order = 11,
      description = "Levels of the population's quantiles. Default: 0.1:0.9:0.1.")
  String taus = "";

  @Option(
      names = "--contrast",
      paramLabel = "COL=A,B",
      order = 12,
      description = "With everyone at A, less with everyone at B.")
  String contrast = "";

  @Option(
      names = "--weights",
      paramLabel = "COL",
      order = 13,
      description = "The column of --at that weights the points.")
  String weights = "";

  @Option(
      names = "--sampled",
      order = 14,
      description = "The points are a sample: add their variation to the errors.")
  boolean sampled;

  @CommandLine.ArgGroup(validate = false, heading = "%nReading files:%n", order = 95)
  ReadOptions reading = new ReadOptions();

  @Mixin PlotOption plot = new PlotOption();

  @Override
  String source() {
    return at;
  }

  @Override
  Result<?> answer(Engine engine, QuantileRegressionModel model) throws IOException {
    boolean drawn = plot.wanted();
    TargetSpec wanted =
        new TargetSpec(
            "", 1, TwoValues.parse("--contrast", contrast), false, true, weights, sampled);
    Result<MarginalQuantile> result =
        model.marginal(
            wanted.of(
                Internals.at(Tables.read(engine, at, reading, wanted.needs(model), false, notes))),
            taus.isEmpty()
                ? new double[0]
                : NumberList.parse("--taus", taus, Limits.QUANTILE_LEVELS));
    if (drawn) {
      plot.write(
          engine,
          PopulationPlots.marginal(result.rows(), wanted.label(model), !contrast.isEmpty()));
    }
    return result;
  }
}
