package dev.qrp.app.questions;

import com.google.auto.service.AutoService;
import dev.qrp.app.report.Verdicts;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.ml.Hypothesis;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import dev.qrp.ml.TestResult;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@AutoService(Question.class)
@Command(
    name = "test",
    description = "Kolmogorov-Smirnov and Cramer-von Mises tests over all levels.",
    footer = {
      "%nExamples:",
      "  qrp test --model out/wages --term education --null constant",
      "  qrp test --model out/wages --contrast smsa=yes,no --null nonnegative"
    })
public final class TestQuestion extends TargetQuestion {
  @Option(
      names = "--term",
      paramLabel = "NAME",
      order = 5,
      description = "A coefficient, or a whole factor or spline, in place of a target.")
  String term = "";

  @Option(
      names = "--null",
      paramLabel = "NAME",
      order = 6,
      description = "zero (default), constant, nonnegative or nonpositive.")
  String hypothesis = "zero";

  public TestQuestion() {
    super(Trait.MAY_READ_POINTS);
  }

  @Override
  public void check(boolean hasRows, String prefix) {
    super.check(hasRows, prefix);
    if (term.isEmpty() == (!hasRows && target.isPlain())) {
      throw InputException.of(
          "give either %1$sterm, or a target with %1$sat, %1$sderivative or %1$scontrast.", prefix);
    }
  }

  @Override
  public Answer answer(Asker asker) throws IOException {
    QuantileRegressionModel model = asker.model();
    Hypothesis chosen = Names.choice(hypothesis, Hypothesis.class, "null hypothesis");
    Result<TestResult> result =
        term.isEmpty() ? model.test(target.of(asker), chosen) : model.test(term, chosen);
    int draws = model.getDraws();
    List<String> floored =
        result.rows().stream()
            .filter(test -> Verdicts.isFloor(test.pValue(), draws))
            .map(TestResult::statistic)
            .toList();
    return Answer.of(result)
        .remarking(
            !floored.isEmpty(),
            Text.format(
                "For %s, read p <= %s: no simulated path of %,d was as extreme as the data. More"
                    + " --draws can give a smaller bound.",
                String.join(" and ", floored), Verdicts.floor(draws), draws));
  }
}
