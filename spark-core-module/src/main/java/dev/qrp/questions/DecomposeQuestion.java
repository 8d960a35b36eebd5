package dev.qrp.questions;

import com.google.auto.service.AutoService;
import dev.qrp.common.InputException;
import dev.qrp.ml.GapPart;
import dev.qrp.ml.Result;
import dev.qrp.options.Settings;
import dev.qrp.populations.Decomposition;
import dev.qrp.questions.Question.Trait;
import dev.qrp.service.Modelling;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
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
  public Answer answer(Asked asked) {
    Settings settings = asked.settings();
    List<String> gap = group.parts();
    Source rows = asked.rows(Needs.toFit(List.of(settings), gap.subList(0, 1)), false);
    Result<GapPart> parts =
        Decomposing.run(
            rows,
            settings,
            new Decomposition(gap.get(0), gap.get(1), gap.get(2)),
            asked.listener());
    return Answer.drawn(
        parts,
        () ->
            new Chart.Gap(
                parts.rows(),
                Modelling.binding(settings, rows, List.of()).spec().formula().response().text(),
                gap));
  }
}
