package dev.qrp.app.report;

import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.data.Field;
import dev.qrp.formula.ModelSpec;
import dev.qrp.ml.Coefficient;
import dev.qrp.ml.FitSummary;
import dev.qrp.model.Fit;
import dev.qrp.model.LevelGrid;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.Feature;
import dev.qrp.service.SingleModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * A fit in short, as the terminal, the report and a notebook show it.
 *
 * @param table a heading, then the estimates and their errors at up to three levels
 * @param rest counts the terms that the table leaves out; empty if there are none
 */
public record Overview(List<String> sentences, List<List<String>> table, String rest) {
  private static final int MOST_TERMS = 20;
  private static final int LONGEST_TERM = 26;

  public static Overview of(SingleModel model, List<Coefficient> coefficients) {
    double[] taus = model.levels();
    int[] shown = LevelGrid.someLevels(taus);
    List<String> terms = model.terms();
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        Stream.concat(
                Stream.of("term"), Arrays.stream(shown).mapToObj(k -> "tau " + Text.plain(taus[k])))
            .toList());
    Fit fit = model.fit();
    int[] listed = CoefficientFigures.worthShowing(fit).limit(MOST_TERMS).toArray();
    for (int j : listed) {
      List<Coefficient> path = CoefficientFigures.path(fit, coefficients, j);
      rows.add(
          Stream.concat(
                  Stream.of(StringUtils.abbreviateMiddle(terms.get(j), "..", LONGEST_TERM)),
                  Arrays.stream(shown).mapToObj(k -> cell(path.get(k))))
              .toList());
    }
    return new Overview(
        Stream.concat(
                Stream.of(model.summary().formula(), ofFit(model.summary()), ofErrors(model)),
                FitNotes.of(fit).stream())
            .toList(),
        rows,
        terms.size() > listed.length
            ? "... and " + Text.count(terms.size() - (long) listed.length, "more term")
            : "");
  }

  /** As plain text. */
  public List<String> lines() {
    return Stream.of(sentences, List.of(""), TextTables.lines(table), List.of(rest))
        .flatMap(List::stream)
        .toList();
  }

  private static String cell(Coefficient coefficient) {
    return Text.rounded(coefficient.estimate(), 3)
        + (Double.isNaN(coefficient.stdError())
            ? ""
            : " (" + Text.rounded(coefficient.stdError(), 2) + ")");
  }

  /** The size and the state of a fit. */
  public static String ofFit(FitSummary summary) {
    if (summary.method().equals("moments")) {
      return Text.format(
          "%s, %s, by moments.",
          Text.count(summary.rows(), "row"), Text.count(summary.levels().size(), "level"));
    }
    long optimal = summary.levels().stream().filter(FitSummary.Level::optimal).count();
    return Text.format(
        "%s%s, %s, %s on %s: %s.",
        Text.count(summary.rows(), "row"),
        summary.zeroWeightRows() == 0
            ? ""
            : Text.format(" (%,d with zero weight)", summary.zeroWeightRows()),
        Text.count(summary.levels().size(), "level"),
        summary.method(),
        Text.count(summary.shards(), "shard"),
        optimal == summary.levels().size()
            ? "proven optimal at every level"
            : Text.format(
                "proven optimal at %d of them, with a remainder of up to %.2f standard errors",
                optimal,
                summary.levels().stream()
                    .mapToDouble(FitSummary.Level::remainder)
                    .max()
                    .orElseThrow()));
  }

  /** Which standard errors were used, and what they take to be independent. */
  public static String ofErrors(SingleModel model) {
    Fit fit = model.fit();
    ErrorMethod used = fit.diagnostics().errors();
    if (!fit.supports(Feature.ERRORS)) {
      return "Standard errors: none, because the usual ones are wrong after selection. Terms that"
          + " are named as the focus get valid ones.";
    } else if (used == ErrorMethod.NONE) {
      return "Standard errors: none, " + used.meaning() + ".";
    }
    return Text.format(
        "Standard errors: %s%s, %s; %s.",
        Names.word(used),
        model.settings().errors() != used ? " (chosen by auto)" : "",
        used.meaning(),
        dependence(fit));
  }

  private static String dependence(Fit fit) {
    ModelSpec spec = fit.design().spec();
    String found =
        fit.allowsForFoundDependence() ? "they allow for the dependence that the fit found" : "";
    return spec.dependence().isEmpty()
        ? found.isEmpty() ? "rows count as independent" : found
        : spec.dependence().stream()
            .map(
                way ->
                    (way.role() == Field.Role.TIME
                        ? "rows that are near in " + way.name() + " may be dependent"
                        : "clustered by " + way.name()))
            .collect(Collectors.joining(", and ", "", found.isEmpty() ? "" : ", and " + found));
  }
}
