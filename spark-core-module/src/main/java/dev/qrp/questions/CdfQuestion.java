package dev.qrp.questions;

import com.google.auto.service.AutoService;
import dev.qrp.common.InputException;
import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.formula.Computation;
import dev.qrp.inference.DistributionFunctions;
import dev.qrp.inference.Interval;
import dev.qrp.ml.CdfPoint;
import dev.qrp.ml.Result;
import dev.qrp.model.Outputs;
import dev.qrp.options.Feature;
import dev.qrp.questions.Question.Trait;
import dev.qrp.service.NumberList;
import dev.qrp.service.SingleModel;
import java.util.Arrays;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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
      description = "Values of the response, on the scale of --scale.")
  NumberList ys = NumberList.NONE;

  @Mixin PlotArguments plot = new PlotArguments();

  public CdfQuestion() {
    super(Trait.MAY_READ_POINTS, Trait.DRAWS, Trait.SCALES);
  }

  @Override
  public Answer answer(Asked asked) {
    SingleModel model = asked.model();
    Subject subject = target.of(asked);
    Result<CdfPoint> result = of(model, subject, ys.values());
    return Answer.drawn(
        result,
        () ->
            new Chart.Distributions(
                result.rows(),
                ys.values(),
                model.scaledResponse(),
                !target.contrast.isEmpty(),
                new Inquiry(model, subject).names(),
                plot));
  }

  public static Result<CdfPoint> of(SingleModel model, Subject subject, double[] ys) {
    model.fit().kind().require(Feature.DISTRIBUTIONS);
    subject.checkWhole();
    Inquiry inquiry = new Inquiry(model, subject);
    if (ys.length == 0 || !Arrays.stream(ys).allMatch(Double::isFinite)) {
      throw new InputException("give one or more finite values of the response.");
    }

    inquiry.repeatDoubts();
    double[] thresholds =
        Outputs.Threshold.recorded(model.spec(), new Computation.Column("y"), model.scale())
            .of(Frame.of(0, ys.length, Map.of("y", Cells.numbers(ys))));
    model.fit().checkProbabilities(thresholds);
    Interval[][] functions =
        inquiry.atPoints(
            (points, query) ->
                DistributionFunctions.estimate(
                    inquiry.bands(), points, query, thresholds, inquiry.progress()));
    return inquiry.named(
        inquiry.result(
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
                    at.bandUpper())),
        CdfPoint::point);
  }
}
