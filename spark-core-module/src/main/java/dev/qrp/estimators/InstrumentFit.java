package dev.qrp.estimators;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.covariance.Errors;
import dev.qrp.exact.Outcome;
import dev.qrp.exact.Refinement;
import dev.qrp.instruments.FirstStage;
import dev.qrp.instruments.InstrumentTests;
import dev.qrp.instruments.Inversion;
import dev.qrp.model.Fit;
import dev.qrp.shards.ShardAverage;
import java.util.List;

/**
 * An endogenous variable: start from the ordinary fit, find the coefficient at which the
 * instruments drop out, and test what they allow.
 */
final class InstrumentFit {
  /** Montiel Olea and Pflueger's (2013) limit for a bias of a tenth. */
  private static final double WEAK = 23;

  private InstrumentFit() {}

  static Fit of(FitJob given) {
    FirstStage stage = FirstStage.of(given.rows(), given.budget(), given.progress());
    FitJob job = given.on(stage.structural());
    ShardAverage start = job.average(job.objective());
    Refinement refinement = given.on(stage.reduced()).refinement(stage.pilot());
    List<Inversion> levels =
        Inversion.solve(stage, refinement, job.refinement(start).from(start, job.objective()));
    Outcome outcome = new Outcome(levels.stream().map(Inversion::structural).toList(), 0);
    outcome.warnIfUnproven(job.settings().taus(), job.progress());
    InstrumentTests tests = new InstrumentTests(stage, refinement, levels, job.settings());
    Errors errors =
        Uncertainty.ofEquations(
                job,
                start.pilot(),
                outcome.levels(),
                2 * levels.size(),
                (influences, wanted) -> tests.errors(influences, wanted, start.pilot()))
            .without(tests.levelsWithRoots(roots -> roots == 0));
    warn(stage.term(), tests, job.progress());
    return Assembly.special(
        job,
        job,
        start.pilot(),
        outcome,
        errors,
        tests.measures(),
        List.of(
            Text.format(
                "Instruments: %s is endogenous, with %s and a first-stage F of %,.1f.%s Each fit is"
                    + " proven given its coefficient.",
                stage.term(),
                Text.count(stage.instruments(), "instrument"),
                tests.strength(),
                Double.isNaN(tests.exogeneity())
                    ? ""
                    : Text.format(
                        " That it is exogenous at all levels has p = %.2g.", tests.exogeneity()))));
  }

  private static void warn(String term, InstrumentTests tests, Progress progress) {
    String advice =
        "Use set-lower and set-upper among the diagnostics, which hold however weak the instruments"
            + " are.";
    if (tests.strength() < WEAK) {
      progress.warn(
          Warning.of(
                  Warning.Kind.WEAK_INSTRUMENTS,
                  "the instruments of %s are weak, with a first-stage F of %.1f, so the estimates"
                      + " may be biased, and intervals and bands may cover too seldom. %s",
                  term,
                  tests.strength(),
                  advice)
              .about(List.of(term)));
    } else {
      warn(
          Warning.Kind.WEAK_INSTRUMENTS,
          tests.levelsWithSets(true),
          "the instruments do not bound the coefficient of "
              + term
              + ", whatever its interval says. "
              + advice,
          progress);
    }
    warn(
        Warning.Kind.UNIDENTIFIED,
        tests.levelsWithRoots(roots -> roots == 0),
        "no coefficient of "
            + term
            + " makes the instruments drop out. The one that comes nearest is given, without"
            + " errors.",
        progress);
    warn(
        Warning.Kind.SEVERAL_ROOTS,
        tests.levelsWithRoots(roots -> roots > 1),
        "several coefficients of "
            + term
            + " make the instruments drop out, and one near the ordinary fit is given. "
            + advice,
        progress);
    warn(
        Warning.Kind.POOR_FIT,
        tests.levelsWithSets(false),
        "every coefficient of "
            + term
            + " is rejected, so the instruments disagree, and one may be invalid.",
        progress);
  }

  private static void warn(Warning.Kind kind, List<Double> levels, String what, Progress progress) {
    if (!levels.isEmpty()) {
      progress.warn(Warning.of(kind, "at %s, %s", Text.levels(levels), what).at(levels));
    }
  }
}
