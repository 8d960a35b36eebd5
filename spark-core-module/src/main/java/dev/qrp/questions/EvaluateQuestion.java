package dev.qrp.questions;

import com.google.auto.service.AutoService;
import dev.qrp.common.InputException;
import dev.qrp.data.Kind;
import dev.qrp.formula.Computation;
import dev.qrp.formula.ModelSpec;
import dev.qrp.questions.Question.Trait;
import dev.qrp.service.Model;
import dev.qrp.service.NumberList;
import dev.qrp.service.SingleModel;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@AutoService(Question.class)
@Command(
    name = "evaluate",
    description = "Pinball loss, coverage and pseudo-R1 by level, on new data.",
    footer = {
      "%nExamples:",
      "  qrp evaluate --model out/wages --input holdout.csv",
      "  qrp evaluate --model out/wages --input holdout.csv --by education"
    })
public final class EvaluateQuestion extends Question {
  @Option(
      names = "--by",
      paramLabel = "COL",
      order = 10,
      description = "Check the fit in each category of a factor, or each tenth of a number.")
  String by = "";

  @Option(
      names = "--interval",
      paramLabel = "LIST",
      order = 11,
      description = "Give the coverage and width of these prediction intervals instead.")
  NumberList intervals = NumberList.NONE;

  @Option(
      names = "--counts",
      paramLabel = "COL",
      order = 12,
      description = "The column of these rows' frequency weights. Default: the model's.")
  String counts = "";

  /** Python asks for the intervals that a model is calibrated for by naming none. */
  boolean ofIntervals;

  public EvaluateQuestion() {
    super(Trait.READS_DATA, Trait.BY_GROUP, Trait.SCALES);
  }

  @Override
  public void check(boolean hasRows, String prefix) {
    if (!by.isEmpty() && !intervals.isEmpty()) {
      throw InputException.of("give %1$sby or %1$sinterval, not both.", prefix);
    }
  }

  @Override
  public Answer answer(Asked asked) {
    Model model = asked.held().orElseThrow().counting(counts);
    ModelSpec spec = model.spec();
    Map<String, Kind> kinds = new HashMap<>(spec.kinds());
    kinds.put(spec.weights(), Kind.NUMBER);

    List<String> used = new ArrayList<>(spec.formula().variables());
    List<String> labels = new ArrayList<>(model.groupColumns());

    if (!by.isEmpty()) {
      used.add(by);
      labels.addAll(model.clusters());
    }
    Source rows =
        asked.rows(
            new Needs(used, kinds, labels, Needs.Others.KNOWN).counted(model.settings(), counts),
            false);
    return ofIntervals || !intervals.isEmpty()
        ? Answer.of(new Scores(model, rows).intervals(intervals.values()))
        : Answer.of(
                by.isEmpty() ? new Scores(model, rows).overall() : new Scores(model, rows).by(by))
            .remarking(
                !(spec.response() instanceof Computation.Column),
                "The loss is that of " + model.scaledResponse() + ".")
            .remarking(
                model instanceof SingleModel one && one.fit().calibration().coverages().length > 0,
                "These are the plain quantiles. For the calibrated intervals, add --interval.");
  }
}
