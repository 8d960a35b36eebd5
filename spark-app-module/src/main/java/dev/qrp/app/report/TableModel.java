package dev.qrp.app.report;

import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Field;
import dev.qrp.formula.ModelSpec;
import dev.qrp.ml.Coefficient;
import dev.qrp.model.Fit;
import dev.qrp.model.Particulars;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.FitKind;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.service.FitTables;
import dev.qrp.service.SingleModel;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a table of models shows of one, in a form that JSON holds.
 *
 * @param pseudoR1 by level; NaN where it has none
 * @param facts by their labels
 * @param doubts each with the coefficients that it concerns
 */
public record TableModel(
    String name,
    List<Coefficient> coefficients,
    double[] taus,
    double[] pseudoR1,
    Map<String, String> facts,
    List<Warning> doubts) {
  public static TableModel of(String name, SingleModel model) {
    return of(name, model, term -> true);
  }

  public static TableModel of(String name, SingleModel model, Predicate<String> wanted) {
    Fit fit = model.fit();
    ModelSpec spec = fit.design().spec();
    Map<String, String> facts = new LinkedHashMap<>();
    FitKind kind = fit.kind();
    facts.put("Response", spec.formula().response().text());
    facts.put("Rows", Text.format("%,d", fit.diagnostics().rows()));
    facts.put("Subset", model.settings().get(Options.SUBSET));
    facts.put("Absorbed", String.join(", ", spec.formula().parts().labels()));
    facts.put(
        "Method",
        Stream.of(
                switch (kind) {
                  case LASSO -> "lasso";
                  case FOCUS -> "double selection";
                  case CENSORED -> "Powell";
                  case SURVIVAL -> "Peng-Huang";
                  case INSTRUMENTS, PANEL_WITH_INSTRUMENTS -> "instruments";
                  default -> "";
                },
                fit.diagnostics().method() == FitMethod.EXACT
                    ? ""
                    : Names.word(fit.diagnostics().method()),
                model.settings().get(Options.JACKKNIFE) ? "jackknife" : "")
            .filter(word -> !word.isEmpty())
            .collect(Collectors.joining(", ")));
    facts.put(
        "First-stage F",
        fit.particulars().measures().stream()
            .filter(measure -> measure.name().equals(Particulars.FIRST_STAGE_F))
            .map(f -> Text.rounded(f.values()[0], 3))
            .collect(Collectors.joining(", ")));
    facts.put("Weights", spec.weights());
    facts.put("Standard errors", Names.word(fit.diagnostics().errors()));
    facts.put("Clusters", String.join(", ", spec.columns(Field.Role.CLUSTER)));
    facts.put("Time", String.join("", spec.columns(Field.Role.TIME)));
    Set<String> shown =
        CoefficientFigures.worthShowing(fit)
            .mapToObj(fit.design().names()::get)
            .collect(Collectors.toSet());
    return new TableModel(
        name,
        FitTables.coefficients(fit, model.confidence(), wanted.and(shown::contains)).rows().stream()
            .filter(row -> shown.contains(row.term()))
            .toList(),
        fit.taus(),
        fit.particulars()
            .measure(Particulars.PSEUDO_R1)
            .orElse(Arithmetic.filled(fit.grid().size(), Double.NaN)),
        facts,
        doubts(fit));
  }

  private static List<Warning> doubts(Fit fit) {
    List<String> names = fit.design().names();
    return fit.doubts(IntStream.range(0, names.size()).toArray(), fit.taus()).stream()
        .map(
            doubt ->
                doubt.about(
                    Stream.concat(
                            doubt.terms().stream(),
                            fit.design().spans().stream()
                                .filter(span -> doubt.terms().contains(span.label()))
                                .flatMap(span -> span.columns().mapToObj(names::get)))
                        .toList()))
        .toList();
  }
}
