package dev.qrp.questions;

import com.google.auto.service.AutoService;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.inference.Functionals;
import dev.qrp.inference.Interval;
import dev.qrp.ml.Functional;
import dev.qrp.ml.FunctionalValue;
import dev.qrp.ml.Result;
import dev.qrp.options.Checks;
import dev.qrp.options.Feature;
import dev.qrp.questions.Question.Trait;
import dev.qrp.service.SingleModel;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@AutoService(Question.class)
@Command(
    name = "functional",
    description = "A summary of the conditional distribution, with its standard error.",
    footer = {
      "%nExample:",
      "  qrp functional --model out/wages --name wilcoxon --contrast smsa=yes,no"
    })
public final class FunctionalQuestion extends TargetQuestion {
  public static final double USUAL_TAIL = 0.95;

  @Option(
      names = "--name",
      required = true,
      order = 20,
      description = "mean, shortfall, trimmed-mean, interquartile-range, gini, huber or wilcoxon.")
  String name = "";

  @Option(
      names = "--tail",
      paramLabel = "TAU",
      order = 21,
      description =
          "The level beyond which shortfall is the mean: below it if it is under 0.5, and otherwise"
              + " above. Default: 0.95.")
  double tail = USUAL_TAIL;

  public FunctionalQuestion() {
    super(Trait.MAY_READ_POINTS, Trait.SCALES);
  }

  @Override
  public Answer answer(Asked asked) {
    SingleModel model = asked.model();
    Functional chosen = Names.choice(name, Functional.class, "functional");
    if (tail != USUAL_TAIL && chosen != Functional.SHORTFALL) {
      throw new InputException("only the shortfall takes a tail.");
    }
    double[] taus = model.levels();
    String response = target.derivative.isEmpty() ? model.scaledResponse() : model.response();
    return Answer.of(of(model, target.of(asked), chosen, tail))
        .remarking(
            true,
            switch (chosen) {
              case TRIMMED_MEAN ->
                  Text.format(
                      "Of %s, trimmed to the levels %s to %s.",
                      response, Text.plain(taus[0]), Text.plain(taus[taus.length - 1]));
              case SHORTFALL ->
                  Text.format(
                      "The mean of %s %s its quantile at %s.",
                      response, tail < 0.5 ? "below" : "above", Text.plain(tail));
              default -> "Of " + response + ".";
            });
  }

  public static Result<FunctionalValue> of(
      SingleModel model, Subject subject, Functional functional, double tail) {
    subject.checkWhole();
    if (functional != Functional.TRIMMED_MEAN || subject.query().order() == 0) {
      model.fit().kind().require(Feature.DISTRIBUTIONS);
    }
    Inquiry inquiry = new Inquiry(model, subject);
    inquiry.repeatDoubts();
    Functionals.Wanted wanted =
        new Functionals.Wanted(
            Functionals.Name.valueOf(functional.name()),
            Checks.levels(new double[] {tail})[0],
            Scaling.where(subject.query().order() == 0, model, inquiry.progress()));
    Interval[][] values = {
      inquiry
          .atPoints(
              (points, query) ->
                  Functionals.estimate(inquiry.bands(), points, query, wanted, inquiry.progress()))
          .toArray(Interval[]::new)
    };
    return inquiry.named(
        inquiry.result(
            FunctionalValue.class,
            values,
            (row, point, at) ->
                new FunctionalValue(
                    point + 1,
                    Names.word(functional),
                    at.estimate(),
                    at.error(),
                    at.lower(),
                    at.upper())),
        FunctionalValue::point);
  }
}
