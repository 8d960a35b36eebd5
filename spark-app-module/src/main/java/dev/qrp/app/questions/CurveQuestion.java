package dev.qrp.app.questions;

import com.google.auto.service.AutoService;
import dev.qrp.app.io.Needs;
import dev.qrp.app.report.CurvePlot;
import dev.qrp.app.report.Dots;
import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Names;
import dev.qrp.formula.ModelSpec;
import dev.qrp.ml.CurvePoint;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import dev.qrp.ml.Target;
import dev.qrp.ml.Uniform;
import dev.qrp.spark.Source;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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
      description = "Make the quantiles and their limits rise with the level.")
  boolean rearrange;

  @Mixin ChoiceArguments choice = new ChoiceArguments();

  @Option(
      names = "--data",
      paramLabel = "PATH",
      order = 32,
      description = "Rows with the response. The plot shows a sample of them under the curves.")
  String data = "";

  /** Python sends the sample itself. */
  Dots dots = Dots.NONE;

  public CurveQuestion() {
    super(Trait.MAY_READ_POINTS, Trait.DRAWS);
  }

  @Override
  public void check(boolean hasRows, String prefix) {
    super.check(hasRows, prefix);
    choice.check(hasRows || !target.isPlain(), prefix);
    if ((!data.isEmpty() || !dots.isEmpty())
        && (!hasRows || !target.isPlain() || target.average || !choice.between.isEmpty())) {
      throw InputException.of(
          "%1$sdata goes under the quantiles themselves, along the points of %1$sat.", prefix);
    }
  }

  @Override
  public Answer answer(Asker asker) throws IOException {
    QuantileRegressionModel model = asker.model();
    Uniform over = Names.choice(uniform, Uniform.class, "choice of uniform");
    Optional<Source> points =
        asker.hasRows() ? Optional.of(target.points(asker)) : Optional.empty();
    Target asked = choice.of(target.of(points.map(Internals::at).orElseGet(Target::atTypicalRow)));
    Result<CurvePoint> result =
        rearrange ? model.rearrangedCurve(asked, over) : model.curve(asked, over);
    ModelSpec spec = Internals.spec(model);
    Dots sample =
        data.isEmpty()
            ? dots
            : Dots.of(
                model,
                asker.rowsAt(
                    data,
                    new Needs(Dots.columns(spec), spec.kinds(), List.of(), Needs.Others.DROPPED)));
    return Answer.drawn(
        result,
        () ->
            new CurvePlot(
                    result.rows(),
                    Internals.levels(model, asked),
                    !choice.taus.isEmpty(),
                    !choice.between.isEmpty(),
                    choice.label(target.label(model)))
                .draw(
                    Internals.fit(model).design(),
                    target.columns(model),
                    points
                        .filter(several -> !target.average)
                        .map(
                            rows ->
                                Internals.sample(
                                    model, rows, target.columns(model), Limits.POINTS)),
                    sample));
  }
}
