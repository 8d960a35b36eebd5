package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.report.ResultPlots;
import dev.qrp.common.Names;
import dev.qrp.ml.CurvePoint;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import dev.qrp.ml.Target;
import dev.qrp.ml.Uniform;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "curve",
    description = "Quantiles, derivatives and contrasts at points, with uniform bands.",
    footer = {
      "%nExample:",
      "  qrp curve --model out/wages --at points.csv --derivative experience \\",
      "    --plot slope.svg"
    })
final class CurveCommand extends TargetCommand {
  @Option(
      names = "--uniform",
      paramLabel = "OVER",
      order = 20,
      description = "What a band holds over: tau, point or both (default).")
  String uniform = "both";

  @Option(
      names = "--rearrange",
      order = 21,
      description = "Sort quantiles and limits so that they never cross.")
  boolean rearrange;

  @Mixin PlotOption plot = new PlotOption();

  @Override
  Result<?> answer(Engine engine, QuantileRegressionModel model) throws IOException {
    Uniform over = Names.choice(uniform, Uniform.class, "choice of --uniform");
    Target target = target(engine, model);
    Result<CurvePoint> result =
        rearrange ? model.rearrangedCurve(target, over) : model.curve(target, over);
    if (plot.wanted()) {
      boolean several = result.rows().size() > model.levels().length;
      plot.write(
          engine,
          ResultPlots.curves(
              result.rows(),
              model.levels(),
              wanted().label(model),
              several
                  ? ResultPlots.Axis.along(points(engine, model))
                  : ResultPlots.Axis.ONE_POINT));
    }
    return result;
  }
}
