package dev.qrp.questions;

import com.google.auto.service.AutoService;
import dev.qrp.common.Text;
import dev.qrp.inference.DistributionFunctions;
import dev.qrp.inference.Interval;
import dev.qrp.ml.CdfPoint;
import dev.qrp.ml.Result;
import dev.qrp.options.Feature;
import dev.qrp.questions.Question.Trait;
import dev.qrp.service.NumberList;
import dev.qrp.service.SingleModel;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@AutoService(Question.class)
@Command(
    name = "cdf",
    description = "The conditional distribution function, with a band that is uniform in y.",
    footer = {
      "%nExample:",
      "  qrp cdf --model out/wages --at points.csv --y 5.5:7:0.1 --plot cdf.svg"
    })
public final class CdfQuestion extends TargetQuestion {
  @Option(
      names = "--y",
      paramLabel = "LIST",
      required = true,
      order = 20,
      description = "Values of the response, on the formula's scale.")
  NumberList ys = NumberList.NONE;

  public CdfQuestion() {
    super(Trait.MAY_READ_POINTS, Trait.DRAWS);
  }

  @Override
  public Answer answer(Asked asked) {
    SingleModel model = asked.model();
    Result<CdfPoint> result = of(model, target.of(asked), ys.values());
    boolean isDifference = !target.contrast.isEmpty();
    return Answer.drawn(
            result,
            () ->
                new Chart.Distributions(
                    result.rows(),
                    ys.values(),
                    model.response(),
                    isDifference ? new double[0] : model.levels()))
        .remarking(
            !target.average
                && !isDifference
                && result.rows().stream()
                    .anyMatch(row -> row.bandLower() == 0 || row.bandUpper() == 1),
            whyBandsJump(model.levels()));
  }

  public static Result<CdfPoint> of(SingleModel model, Subject subject, double[] ys) {
    model.fit().kind().require(Feature.DISTRIBUTIONS);
    subject.checkWhole();
    Inquiry inquiry = new Inquiry(model, subject);
    Interval[][] functions =
        inquiry.atPoints(
            (points, query) ->
                DistributionFunctions.estimate(
                    inquiry.bands(), points, query, ys, inquiry.progress()));
    return inquiry.result(
        CdfPoint.class,
        functions,
        (row, k, at) ->
            new CdfPoint(
                row + 1,
                ys[k],
                at.estimate(),
                at.error(),
                at.lower(),
                at.upper(),
                at.bandLower(),
                at.bandUpper()));
  }

  /** What a reader needs to know about the ends of a distribution function's band. */
  public static String whyBandsJump(double[] taus) {
    return Text.format(
        "The fit knows nothing below the level %s or above %s, so a limit that passes one of them"
            + " jumps to 0 or 1. Fit wider levels to close the band there.",
        Text.plain(taus[0]), Text.plain(taus[taus.length - 1]));
  }
}
