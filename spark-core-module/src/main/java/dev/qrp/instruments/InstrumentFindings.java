package dev.qrp.instruments;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.inference.SetIntervals;
import dev.qrp.model.Particulars;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Puts what {@link InstrumentChecks} found into warnings, measures and words. */
public final class InstrumentFindings {
  private final Instrumented<?> fit;
  private final double[] strengths;
  private final Optional<RobustSets> sets;
  private final List<Exogeneity> exogeneity;
  private final Settings settings;

  InstrumentFindings(
      Instrumented<?> fit,
      double[] strengths,
      Optional<RobustSets> sets,
      List<Exogeneity> exogeneity,
      Settings settings) {
    this.fit = fit;
    this.strengths = strengths;
    this.sets = sets;
    this.exogeneity = exogeneity;
    this.settings = settings;
  }

  private Optional<RobustSet> set(FirstStage.Endogenous term, Inversion level) {
    return sets.flatMap(known -> known.at(term, level.tau()));
  }

  private int roots(Inversion level) {
    return set(fit.stage().terms().get(0), level)
        .map(RobustSet::roots)
        .orElse(level.hasRoot() ? 1 : 0);
  }

  private List<Double> levels(Predicate<Inversion> wanted) {
    return fit.levels().stream().filter(wanted).map(Inversion::tau).toList();
  }

  private List<Double> levels(
      FirstStage.Endogenous term, BiPredicate<RobustSets, RobustSet> wanted) {
    return levels(
        level -> set(term, level).filter(set -> wanted.test(sets.orElseThrow(), set)).isPresent());
  }

  public void warn(Progress progress) {
    List<FirstStage.Endogenous> terms = fit.stage().terms();
    for (FirstStage.Endogenous term : terms) {
      warn(
          Warning.Kind.WEAKNESS_ALLOWED_FOR,
          List.of(term),
          levels(term, (all, set) -> all.isUsed(set) && !set.isOpen()),
          (strengths[term.place()] < RobustSets.WEAK
                  ? Text.format(
                      "the instruments are weak for %s, with a first-stage F of %.1f",
                      term.name(), strengths[term.place()])
                  : "the instruments move few rows near that quantile, whatever the first-stage F")
              + ", so the interval of "
              + term.name()
              + " comes from the set that holds however weak they are, and the standard errors are"
              + " raised to match.",
          progress);
      warn(
          Warning.Kind.UNBOUNDED,
          List.of(),
          levels(term, (all, set) -> set.isOpen()),
          "the instruments do not bound the coefficient of "
              + term.name()
              + ", so its interval has an open end, and there are no standard errors or bands.",
          progress);
    }
    String names =
        terms.stream().map(FirstStage.Endogenous::name).collect(Collectors.joining(" and "));
    warn(
        Warning.Kind.UNIDENTIFIED,
        List.of(),
        levels(level -> roots(level) == 0),
        "no coefficient of "
            + names
            + " was found that makes the instruments drop out. The one that comes nearest is given,"
            + " without standard errors.",
        progress);
    warn(
        Warning.Kind.SEVERAL_ROOTS,
        List.of(),
        levels(level -> roots(level) > 1),
        "several coefficients of "
            + names
            + " make the instruments drop out, and one near the ordinary fit is given.",
        progress);
    warn(
        Warning.Kind.POOR_FIT,
        List.of(),
        levels(terms.get(0), RobustSets::rejectsAll),
        "every coefficient of "
            + names
            + " is rejected, so the instruments disagree, and one may be invalid.",
        progress);
  }

  private static void warn(
      Warning.Kind kind,
      List<FirstStage.Endogenous> terms,
      List<Double> levels,
      String what,
      Progress progress) {
    if (!levels.isEmpty()) {
      progress.warn(
          Warning.of(kind, "at %s, %s", Text.levels(levels), what)
              .about(terms.stream().map(FirstStage.Endogenous::name).toList())
              .at(levels));
    }
  }

  /** For the overview and the report. */
  public String note() {
    return Text.format(
        "Instruments: %s.%s Each fit is proven given its endogenous coefficients.",
        Text.count(fit.stage().instruments(), "column"),
        fit.stage().terms().stream()
            .map(
                term -> {
                  double p = exogeneity.get(term.place()).overall();
                  return Text.format(
                      " %s is endogenous, with a first-stage F of %,.1f.%s",
                      term.name(),
                      strengths[term.place()],
                      Double.isNaN(p)
                          ? ""
                          : Text.format(
                              " That it is exogenous at all levels has p %s %.2g.",
                              exogeneity.get(term.place()).isBound() ? "≤" : "=", p));
                })
            .collect(Collectors.joining()));
  }

  /** The warnings so far tell where the standard errors allow for more than a set does. */
  public List<Particulars.Measure> measures(List<Warning> said) {
    double scale = fit.reduced().rows().encoder().responseScale();
    List<Particulars.Measure> measures = new ArrayList<>();
    for (FirstStage.Endogenous term : fit.stage().terms()) {
      String name = term.name();
      Exogeneity test = exogeneity.get(term.place());
      measures.addAll(
          List.of(
              new Particulars.Measure(Particulars.FIRST_STAGE_F, name, strengths[term.place()]),
              new Particulars.Measure(
                  "roots", name, fit.levels().stream().mapToDouble(this::roots).toArray()),
              new Particulars.Measure(
                  SetIntervals.LOWER, name, byLevel(term, set -> set.end(-1) / scale)),
              new Particulars.Measure(
                  SetIntervals.UPPER, name, byLevel(term, set -> set.end(1) / scale)),
              new Particulars.Measure(
                  SetIntervals.CONFIDENCE, name, settings.get(Options.CONFIDENCE)),
              new Particulars.Measure(
                  SetIntervals.P_VALUE,
                  name,
                  byLevel(
                      term,
                      set ->
                          isInterval(set, said)
                              ? sets.orElseThrow().pValueOfZero(set)
                              : Double.NaN)),
              new Particulars.Measure(
                  "exogeneity-p",
                  name,
                  fit.levels().stream()
                      .mapToDouble(level -> test.byLevel().getOrDefault(level.tau(), Double.NaN))
                      .toArray()),
              new Particulars.Measure("exogeneity-p-all", name, test.overall())));
    }
    return measures;
  }

  /**
   * A set knows nothing of a panel's bias or of few clusters. There the raised standard errors give
   * the interval.
   */
  private boolean isInterval(RobustSet set, List<Warning> said) {
    return sets.orElseThrow().isUsed(set)
        && (set.isOpen()
            || (!settings.get(Options.JACKKNIFE)
                && said.stream()
                    .noneMatch(
                        warning ->
                            EnumSet.of(
                                        Warning.Kind.BIAS_ALLOWED_FOR,
                                        Warning.Kind.SHORT_UNITS,
                                        Warning.Kind.FEW_UNITS_ALLOWED_FOR)
                                    .contains(warning.kind())
                                && (warning.terms().isEmpty()
                                    || warning.terms().contains(set.term.name()))
                                && (warning.levels().isEmpty()
                                    || warning.levels().contains(set.level.tau())))));
  }

  private double[] byLevel(FirstStage.Endogenous term, ToDoubleFunction<RobustSet> value) {
    return fit.levels().stream()
        .mapToDouble(level -> set(term, level).map(value::applyAsDouble).orElse(Double.NaN))
        .toArray();
  }
}
