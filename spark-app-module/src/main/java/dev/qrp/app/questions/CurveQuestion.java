package dev.qrp.app.questions;

import com.google.auto.service.AutoService;
import dev.qrp.app.report.ResultPlots;
import dev.qrp.common.Names;
import dev.qrp.ml.CurvePoint;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import dev.qrp.ml.Target;
import dev.qrp.ml.Uniform;
import dev.qrp.spark.Source;
import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@AutoService(Question.class)
@Command(
    name = "curve",
    description = "Quantiles, derivatives and contrasts at points, with uniform bands.",
    footer = {
      "%nExample:",
      "  qrp curve --model out/wages --at points.csv --derivative experience \\",
      "    --plot slope.svg"
    })
public final class CurveQuestion extends TargetQuestion {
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

  public CurveQuestion() {
    super(Trait.MAY_READ_POINTS, Trait.DRAWS);
  }

  @Override
  public Answer answer(Asker asker) throws IOException {
    QuantileRegressionModel model = asker.model();
    Uniform over = Names.choice(uniform, Uniform.class, "choice of uniform");
    Optional<Source> points =
        asker.hasRows() ? Optional.of(target.points(asker)) : Optional.empty();
    Target asked = target.of(points.map(Internals::at).orElseGet(Target::atTypicalRow));
    Result<CurvePoint> result =
        rearrange ? model.rearrangedCurve(asked, over) : model.curve(asked, over);
    return Answer.drawn(
        result,
        () ->
            ResultPlots.curves(
                result.rows(),
                model.levels(),
                target.label(model),
                points
                    .filter(several -> result.rows().size() > model.levels().length)
                    .map(rows -> ResultPlots.Axis.along(rows, target.columns(model)))
                    .orElse(ResultPlots.Axis.ONE_POINT)));
  }
}
