package dev.qrp.app.questions;

import com.google.auto.service.AutoService;
import dev.qrp.app.report.ResultPlots;
import dev.qrp.ml.CdfPoint;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import java.io.IOException;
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
  public Answer answer(Asker asker) throws IOException {
    QuantileRegressionModel model = asker.model();
    Result<CdfPoint> result = model.cdf(target.of(asker), ys.values());
    boolean isDifference = !target.contrast.isEmpty();
    return Answer.drawn(
            result,
            () ->
                ResultPlots.distributions(
                    result.rows(),
                    ys.values(),
                    ModelColumns.response(model),
                    isDifference ? new double[0] : model.levels()))
        .remarking(
            !target.average
                && !isDifference
                && result.rows().stream()
                    .anyMatch(row -> row.bandLower() == 0 || row.bandUpper() == 1),
            ResultPlots.whyBandsJump(model.levels()));
  }
}
