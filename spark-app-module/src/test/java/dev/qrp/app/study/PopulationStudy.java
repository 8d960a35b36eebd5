package dev.qrp.app.study;

import dev.qrp.common.Text;
import dev.qrp.options.ErrorMethod;
import java.io.IOException;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Coverage of the default errors on real data and wrong models.
 *
 * <p>Given the folder of the real data, it rewrites the tables of docs/evidence/calibration.md.
 * With a pattern for the cases' names as well, it only prints.
 */
public final class PopulationStudy {
  private static final int[] SIZES = {1_000, 5_000, 100_000};
  private static final int[] REPLICATIONS = {300, 200, 100};
  private static final int WIDE = 20;

  private final MarkdownTable terms =
      new MarkdownTable(
          "Population",
          "Rows",
          "Refits used",
          "Pointwise",
          "Bands: mean",
          "least",
          "most",
          "Width",
          "Warned terms (their bands)");
  private final MarkdownTable targets =
      new MarkdownTable(
          "Population", "Rows", "Curve", "Contrast", "Derivative", "CDF", "Zero", "Constant");

  private PopulationStudy() {}

  static List<PopulationCase> cases(Path folder) {
    return Stream.concat(PopulationCase.real(folder).stream(), PopulationCase.simulated().stream())
        .toList();
  }

  public static void main(String[] arguments) throws IOException {
    for (boolean setAside : new boolean[] {true, false}) {
      PopulationStudy study = new PopulationStudy();
      cases(Path.of(arguments[0])).stream()
          .filter(
              subject ->
                  subject.setAside() == setAside
                      && (arguments.length < 2 || subject.name().matches(arguments[1])))
          .forEach(study::run);
      if (arguments.length < 2) {
        study.terms.writeTo(
            "evidence/calibration.md", setAside ? "terms set aside" : "terms tuned");
        study.targets.writeTo(
            "evidence/calibration.md", setAside ? "targets set aside" : "targets tuned");
      }
    }
  }

  private void run(PopulationCase subject) {
    PopulationTrial trial = new PopulationTrial(subject);
    for (int s = 0; s < SIZES.length; s++) {
      int rows = SIZES[s];
      int replications = REPLICATIONS[s] / (trial.terms().size() > WIDE ? 2 : 1);
      PopulationRates rates =
          PopulationRates.of(trial, replications, seed -> trial.fit(rows, ErrorMethod.AUTO, seed));
      String name = s == 0 ? subject.name() : "";
      terms.row(
          name, Stream.concat(Stream.of(Text.format("%,d", rows)), termCells(rates, replications)));
      targets.row(
          name,
          Stream.of(
                  Stream.of(Text.format("%,d", rows)),
                  PopulationTrial.TARGETS.stream()
                      .map(
                          target ->
                              MarkdownTable.rate(
                                      rates.pointwise(target), 0.94, 0.965, 3 * replications)
                                  + " / "
                                  + MarkdownTable.rate(
                                      rates.band(target), 0.925, 0.98, replications)),
                  Stream.of("zero", "constant")
                      .map(
                          test ->
                              MarkdownTable.rate(
                                      rates.rejections(test + " ks"), 0.03, 0.07, 3 * replications)
                                  + " / "
                                  + MarkdownTable.rate(
                                      rates.rejections(test + " cvm"),
                                      0.03,
                                      0.07,
                                      3 * replications)))
              .flatMap(cells -> cells));
    }
  }

  private static Stream<String> termCells(PopulationRates rates, int replications) {
    List<PopulationRates.Term> sound = rates.unwarned();
    DoubleSummaryStatistics bands =
        sound.stream().mapToDouble(PopulationRates.Term::band).summaryStatistics();
    String warned =
        rates.terms().stream()
            .filter(term -> !sound.contains(term))
            .map(term -> Text.format("%.0f", 100 * term.band()))
            .collect(Collectors.joining(", "));
    return Stream.of(
        Text.format("%.0f%%", 100 * rates.shareUsing("boot")),
        MarkdownTable.rate(
            PopulationRates.mean(sound, PopulationRates.Term::pointwise),
            0.94,
            0.965,
            10 * replications),
        MarkdownTable.rate(
            PopulationRates.mean(sound, PopulationRates.Term::band), 0.925, 0.98, 3 * replications),
        MarkdownTable.rate(bands.getMin(), 0.925, 0.98, replications),
        MarkdownTable.rate(bands.getMax(), 0.925, 0.98, replications),
        Text.format("%.2f", PopulationRates.mean(rates.terms(), PopulationRates.Term::width)),
        warned.isEmpty()
            ? ""
            : Text.format(
                "%d of %d (%s)",
                rates.terms().size() - sound.size(), rates.terms().size(), warned));
  }
}
