package dev.qrp.app.questions;

import com.google.auto.service.AutoService;
import dev.qrp.app.report.TextTables;
import dev.qrp.app.report.Verdicts;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.ml.CurvePoint;
import dev.qrp.ml.Hypothesis;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import dev.qrp.ml.Target;
import dev.qrp.ml.TestResult;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@AutoService(Question.class)
@Command(
    name = "test",
    description = "Kolmogorov-Smirnov and Cramer-von Mises tests over all levels.",
    footer = {
      "%nExamples:",
      "  qrp test --model out/wages --term education --null constant",
      "  qrp test --model out/wages --term education --between 0.9,0.1",
      "  qrp test --model out/wages --contrast smsa=yes,no --null nonnegative"
    })
public final class TestQuestion extends TargetQuestion {
  @Mixin ChoiceArguments choice = new ChoiceArguments();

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
    choice.check(hasRows || !target.isPlain(), prefix);
    if (!choice.hasTerms() && !hasRows && target.isPlain()) {
      throw ChoiceArguments.neither(prefix);
    }
  }

  @Override
  public Answer answer(Asker asker) throws IOException {
    QuantileRegressionModel model = asker.model();
    Hypothesis chosen = Names.choice(hypothesis, Hypothesis.class, "null hypothesis");
    Target asked = choice.of(target.of(asker));
    Result<TestResult> result =
        choice.isOneTerm() ? model.test(choice.terms.get(0), chosen) : model.test(asked, chosen);
    List<CurvePoint> gaps = choice.between.isEmpty() ? List.of() : model.curve(asked).rows();
    int draws = model.getDraws();
    List<String> floored =
        result.rows().stream()
            .filter(
                test -> !test.statistic().equals("wald") && Verdicts.isFloor(test.pValue(), draws))
            .map(TestResult::statistic)
            .toList();
    return Answer.of(result)
        .remarking(
            gaps.size() == 1,
            gaps.stream()
                .limit(1)
                .map(
                    gap ->
                        Text.format(
                            "The difference is %s, with the interval %s to %s.",
                            TextTables.rounded(gap.estimate(), 4),
                            TextTables.rounded(gap.lower(), 4),
                            TextTables.rounded(gap.upper(), 4)))
                .collect(Collectors.joining()))
        .remarking(
            !floored.isEmpty(),
            Text.format(
                "For %s, read p <= %s: no simulated path of %,d was as extreme as the data. More"
                    + " --draws can give a smaller bound.",
                String.join(" and ", floored), Verdicts.floor(draws), draws));
  }
}
