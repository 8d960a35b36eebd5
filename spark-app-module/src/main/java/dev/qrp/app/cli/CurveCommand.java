package dev.qrp.app.cli;

import dev.qrp.app.report.ResultPlots;
import dev.qrp.common.Names;
import dev.qrp.ml.CurvePoint;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import dev.qrp.ml.Target;
import dev.qrp.ml.Uniform;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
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
  Result<?> answer(SparkSession spark, QuantileRegressionModel model) throws IOException {
    Uniform over = Names.choice(uniform, Uniform.class, "choice of --uniform");
    Target target = target(spark, model);
    Result<CurvePoint> result =
        rearrange ? model.rearrangedCurve(target, over) : model.curve(target, over);
    if (plot.wanted()) {
      String label =
          !derivative.isEmpty()
              ? "derivative in " + derivative
              : !contrast.isEmpty()
                  ? "contrast " + contrast
                  : spec(model).formula().response().text();
      plot.write(
          spark,
          ResultPlots.curves(
              result.rows(),
              model.levels(),
              label,
              axis(spark, model, result.rows().size() / model.levels().length)));
    }
    return result;
  }

  /** The one numeric column in which the points differ, or else their numbers. */
  private ResultPlots.Axis axis(SparkSession spark, QuantileRegressionModel model, int count)
      throws IOException {
    if (count > 1) {
      Dataset<Row> points = points(spark, model);
      List<Row> rows = points.collectAsList();
      int[] varying =
          IntStream.range(0, points.columns().length)
              .filter(j -> rows.stream().map(row -> row.get(j)).distinct().count() > 1)
              .toArray();
      if (varying.length == 1
          && rows.stream().allMatch(row -> row.get(varying[0]) instanceof Number)) {
        return new ResultPlots.Axis(
            points.columns()[varying[0]],
            rows.stream()
                .mapToDouble(row -> ((Number) row.get(varying[0])).doubleValue())
                .toArray());
      }
    }
    return new ResultPlots.Axis(
        "point", IntStream.rangeClosed(1, count).asDoubleStream().toArray());
  }
}
