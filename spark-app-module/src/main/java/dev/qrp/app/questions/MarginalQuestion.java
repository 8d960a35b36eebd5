package dev.qrp.app.questions;

import com.google.auto.service.AutoService;
import dev.qrp.app.report.PopulationPlots;
import dev.qrp.ml.MarginalQuantile;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import java.io.IOException;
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
      description = "With everyone at A, less with everyone at B.")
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
      description = "The points are a sample: add their variation to the errors.")
  boolean sampled;

  public MarginalQuestion() {
    super(Trait.READS_POINTS, Trait.DRAWS);
  }

  @Override
  public Answer answer(Asker asker) throws IOException {
    QuantileRegressionModel model = asker.model();
    TargetArguments population = new TargetArguments();
    population.average = true;
    population.population = true;
    population.contrast = contrast;
    population.derivative = derivative;
    population.weights = weights;
    population.sampled = sampled;
    Result<MarginalQuantile> result = model.marginal(population.of(asker), taus.values());
    return Answer.drawn(
        result,
        () ->
            PopulationPlots.marginal(
                result.rows(),
                ModelColumns.response(model),
                population.isPlain() ? "" : population.label(model),
                model.getConfidenceLevel()));
  }
}
