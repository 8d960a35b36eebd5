package dev.qrp.questions;

import com.google.auto.service.AutoService;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.formula.ResponseScale;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Curves;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Query;
import dev.qrp.ml.CurvePoint;
import dev.qrp.ml.Result;
import dev.qrp.ml.Uniform;
import dev.qrp.questions.Question.Trait;
import dev.qrp.service.SingleModel;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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

  @Mixin PlotArguments plot = new PlotArguments();

  /** Python sends the sample itself. */
  Dots dots = Dots.NONE;

  public CurveQuestion() {
    super(Trait.MAY_READ_POINTS, Trait.DRAWS, Trait.SCALES);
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
  public Answer answer(Asked asked) {
    SingleModel model = asked.model();
    Uniform over = Names.choice(uniform, Uniform.class, "choice of uniform");
    Subject subject = choice.of(target.of(asked));
    Result<CurvePoint> result = of(model, subject, over, rearrange);

    Dots sample = data.isEmpty() ? dots : Dots.of(model, asked.files().apply(data));
    return Answer.drawn(
        result,
        () ->
            new Chart.Curves(
                result.rows(),
                subject.choice().of(model.fit()).taus(),
                !choice.taus.isEmpty(),
                !choice.between.isEmpty(),
                choice.label(isQuantile(subject) ? model.scaledResponse() : target.label(model)),
                new Inquiry(model, subject).names(),
                sample,
                plot));
  }

  private static boolean isQuantile(Subject subject) {
    return subject.query().equals(Query.QUANTILE)
        && !subject.choice().hasTerms()
        && subject.choice().between().length == 0;
  }

  public static Result<CurvePoint> of(
      SingleModel model, Subject subject, Uniform uniform, boolean rearrange) {
    Inquiry inquiry = new Inquiry(model, subject);
    Choice choice = subject.choice();
    if (rearrange && (choice.hasTerms() || choice.between().length > 0)) {
      throw new InputException("only quantiles can be rearranged.");
    }
    Bands.Uniformity over = Bands.Uniformity.valueOf(uniform.name());
    Interval[][] curves =
        choice.hasTerms()
            ? ofColumns(inquiry.bands(), choice.columns(inquiry.fit().design()), over)
            : inquiry.atPoints(
                (points, query) ->
                    Curves.estimate(
                        inquiry.about(query), points, query, over, rearrange, inquiry.progress()));
    inquiry.repeatDoubts();
    ResponseScale scale = Scaling.where(isQuantile(subject), model, inquiry.progress());
    if (scale != null) {
      Stream.of(curves)
          .forEach(curve -> Arrays.setAll(curve, k -> Scaling.undone(curve[k], scale)));
    }
    return inquiry.named(
        inquiry.result(
            CurvePoint.class,
            curves,
            (row, k, at) ->
                new CurvePoint(
                    row + 1,
                    inquiry.fit().taus()[k],
                    at.estimate(),
                    at.error(),
                    at.lower(),
                    at.upper(),
                    at.bandLower(),
                    at.bandUpper())),
        CurvePoint::point);
  }

  private static Interval[][] ofColumns(Bands bands, int[] columns, Bands.Uniformity over) {
    Interval[][] curves = bands.ofColumns(columns, over);
    IntStream.range(0, columns.length)
        .filter(at -> bands.fit().isDropped(columns[at]))
        .forEach(at -> Arrays.fill(curves[at], Interval.EMPTY));
    return curves;
  }
}
