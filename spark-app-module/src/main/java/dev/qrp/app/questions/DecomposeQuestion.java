package dev.qrp.app.questions;

import com.google.auto.service.AutoService;
import dev.qrp.app.report.PopulationPlots;
import dev.qrp.common.InputException;
import dev.qrp.formula.Formula;
import dev.qrp.ml.GapPart;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.Result;
import dev.qrp.spark.Source;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@AutoService(Question.class)
@Command(
    name = "decompose",
    description =
        "Splits the gap between two groups' quantiles into composition and structure, with uniform"
            + " bands.",
    footer = {
      "%nExample:",
      "  qrp decompose --input wages.csv --formula 'log(wage) ~ education + experience' \\",
      "    --group sex=male,female --taus 0.1,0.5,0.9 --plot gap.svg"
    })
public final class DecomposeQuestion extends Question {
  @Option(
      names = "--group",
      paramLabel = "COL=A,B",
      required = true,
      order = 3,
      description = "The gap is A less B. Composition is valued by A's model.")
  TwoValues group = TwoValues.NONE;

  public DecomposeQuestion() {
    super(Trait.FITS, Trait.READS_DATA, Trait.DRAWS);
  }

  @Override
  public void check(boolean hasRows, String prefix) {
    if (group.isEmpty()) {
      throw InputException.of("%sgroup takes COL=A,B.", prefix);
    }
  }

  @Override
  public Answer answer(Asker asker) throws IOException {
    QuantileRegression estimator = asker.estimator();
    Source rows =
        asker.rows(ModelColumns.toFit(List.of(estimator), group.parts().subList(0, 1)), false);
    Result<GapPart> parts = Internals.decompose(rows, estimator, group.parts(), asker::announce);
    return Answer.drawn(
        parts,
        () ->
            PopulationPlots.decomposition(
                parts.rows(),
                estimator.getFormula().isEmpty()
                    ? estimator.getLabelCol()
                    : Formula.parse(estimator.getFormula(), rows.columns()).response().text(),
                group.parts()));
  }
}
