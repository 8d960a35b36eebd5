package dev.qrp.questions;

import com.google.auto.service.AutoService;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.inference.Functionals;
import dev.qrp.inference.Interval;
import dev.qrp.ml.Functional;
import dev.qrp.ml.FunctionalValue;
import dev.qrp.ml.Result;
import dev.qrp.options.Feature;
import dev.qrp.questions.Question.Trait;
import dev.qrp.service.SingleModel;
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
  public Answer answer(Asked asked) {
    SingleModel model = asked.model();
    Functional chosen = Names.choice(name, Functional.class, "functional");
    double[] taus = model.levels();
    return Answer.of(of(model, target.of(asked), chosen))
        .remarking(
            chosen != Functional.INTERQUARTILE_RANGE,
            Text.format(
                "Of %s, trimmed to the levels %s to %s.",
                model.response(), Text.plain(taus[0]), Text.plain(taus[taus.length - 1])));
  }

  public static Result<FunctionalValue> of(
      SingleModel model, Subject subject, Functional functional) {
    subject.checkWhole();
    if (functional != Functional.TRIMMED_MEAN || subject.query().order() == 0) {
      model.fit().kind().require(Feature.DISTRIBUTIONS);
    }
    Inquiry inquiry = new Inquiry(model, subject);
    Functionals.Name name = Functionals.Name.valueOf(functional.name());
    Interval[][] values = {
      inquiry
          .atPoints(
              (points, query) ->
                  Functionals.estimate(inquiry.bands(), points, query, name, inquiry.progress()))
          .toArray(Interval[]::new)
    };
    return inquiry.result(
        FunctionalValue.class,
        values,
        (row, point, at) ->
            new FunctionalValue(
                point + 1,
                Names.word(functional),
                at.estimate(),
                at.error(),
                at.lower(),
                at.upper()));
  }
}
