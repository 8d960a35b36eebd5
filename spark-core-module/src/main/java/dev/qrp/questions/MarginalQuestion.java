package dev.qrp.questions;

import com.google.auto.service.AutoService;
import dev.qrp.common.InputException;
import dev.qrp.formula.ResponseScale;
import dev.qrp.inference.Interval;
import dev.qrp.ml.MarginalQuantile;
import dev.qrp.ml.Result;
import dev.qrp.options.Checks;
import dev.qrp.options.Feature;
import dev.qrp.populations.Marginal;
import dev.qrp.questions.Question.Trait;
import dev.qrp.service.LabelledRows;
import dev.qrp.service.NumberList;
import dev.qrp.service.SingleModel;
import java.util.Arrays;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@AutoService(Question.class)
@Command(
    name = "marginal",
    description =
        "Quantiles of the response over a whole population of points, with a uniform band.",
    footer = {
      "%nExample:",
      "  qrp marginal --model out/wages --at workers.csv --sampled \\",
      "    --contrast education=16,12 --plot college.svg"
    })
public final class MarginalQuestion extends Question {
  @Option(
      names = "--taus",
      paramLabel = "LIST",
      order = 11,
      description = "Levels of the population's quantiles. Default: 0.1:0.9:0.1.")
  NumberList taus = NumberList.NONE;

  @Option(
      names = "--contrast",
      paramLabel = "COL=A,B",
      order = 12,
      description = "The quantiles with everyone at A, minus those with everyone at B.")
  TwoValues contrast = TwoValues.NONE;

  @Option(
      names = "--derivative",
      paramLabel = "COL",
      order = 12,
      description = "The effect on the quantiles of a small shift in COL for everyone.")
  String derivative = "";

  @Option(
      names = "--weights",
      paramLabel = "COL",
      order = 13,
      description = "The column of --at that weights the points. Default: the model's.")
  String weights = "";

  @Option(
      names = "--sampled",
      order = 14,
      description = "The points are a sample: add their variation to the standard errors.")
  boolean sampled;

  public MarginalQuestion() {
    super(Trait.READS_POINTS, Trait.DRAWS, Trait.SCALES);
  }

  @Override
  public Answer answer(Asked asked) {
    SingleModel model = asked.model();
    TargetArguments population = new TargetArguments();
    population.average = true;
    population.population = true;
    population.contrast = contrast;
    population.derivative = derivative;
    population.weights = weights;
    population.sampled = sampled;
    Result<MarginalQuantile> result = of(model, population.of(asked), taus.values());
    return Answer.drawn(
        result,
        () ->
            new Chart.Population(
                result.rows(),
                population.isPlain() ? model.scaledResponse() : model.response(),
                population.isPlain() ? "" : population.label(model),
                model.confidence().coverage()));
  }

  /** Without any levels, the deciles. */
  public static Result<MarginalQuantile> of(SingleModel model, Subject subject, double[] wanted) {
    double[] taus =
        wanted.length == 0
            ? IntStream.range(1, 10).mapToDouble(k -> k / 10.0).toArray()
            : Checks.levels(wanted);
    model.fit().kind().require(Feature.DISTRIBUTIONS);
    subject.checkWhole();
    if (subject.points() == null) {
      throw new InputException("a population needs points, not the typical row.");
    }
    Inquiry inquiry = new Inquiry(model, subject);
    inquiry.repeatDoubts();
    String weights =
        subject.query().weights().isEmpty()
            ? LabelledRows.weights(model.spec(), subject.points(), "the points", inquiry.progress())
            : subject.query().weights();
    Interval[][] quantiles = {
      inquiry.atPoints(
          subject.query().averaged(weights),
          true,
          (points, query) ->
              Marginal.estimate(inquiry.bands(), points, query, taus, inquiry.progress()))
    };
    ResponseScale scale =
        Scaling.where(
            subject.query().order() == 0 && subject.query().contrast().isEmpty(),
            model,
            inquiry.progress());
    if (scale != null) {
      Arrays.setAll(quantiles[0], k -> Scaling.undone(quantiles[0][k], scale));
    }
    return inquiry.result(
        MarginalQuantile.class,
        quantiles,
        (row, k, at) ->
            new MarginalQuantile(
                taus[k],
                at.estimate(),
                at.error(),
                at.lower(),
                at.upper(),
                at.bandLower(),
                at.bandUpper()));
  }
}
