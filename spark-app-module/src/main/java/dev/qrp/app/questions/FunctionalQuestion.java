package dev.qrp.app.questions;

import com.google.auto.service.AutoService;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.ml.Functional;
import dev.qrp.ml.QuantileRegressionModel;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@AutoService(Question.class)
@Command(
    name = "functional",
    description = "A summary of the conditional distribution, with its error.",
    footer = {
      "%nExample:",
      "  qrp functional --model out/wages --name wilcoxon --contrast smsa=yes,no"
    })
public final class FunctionalQuestion extends TargetQuestion {
  @Option(
      names = "--name",
      required = true,
      order = 20,
      description = "trimmed-mean, interquartile-range, gini, huber or wilcoxon.")
  String name = "";

  public FunctionalQuestion() {
    super(Trait.MAY_READ_POINTS);
  }

  @Override
  public Answer answer(Asker asker) throws IOException {
    QuantileRegressionModel model = asker.model();
    Functional chosen = Names.choice(name, Functional.class, "functional");
    double[] taus = model.levels();
    return Answer.of(model.functional(target.of(asker), chosen))
        .remarking(
            chosen != Functional.INTERQUARTILE_RANGE,
            Text.format(
                "Of %s, trimmed to the levels %s to %s.",
                ModelColumns.response(model),
                Text.plain(taus[0]),
                Text.plain(taus[taus.length - 1])));
  }
}
