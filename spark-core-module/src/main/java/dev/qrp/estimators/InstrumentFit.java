package dev.qrp.estimators;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.Influences;
import dev.qrp.covariance.LinearEstimate;
import dev.qrp.covariance.Ties;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.exact.Refinement;
import dev.qrp.instruments.FirstStage;
import dev.qrp.instruments.InstrumentTests;
import dev.qrp.instruments.Inversion;
import dev.qrp.model.Fit;
import dev.qrp.shards.Pilot;
import dev.qrp.shards.ShardAverage;
import dev.qrp.solver.Reweighting;
import java.util.List;
import java.util.Optional;

/**
 * An endogenous variable: start from the ordinary fit, find the coefficient at which the
 * instruments drop out, and test what they allow.
 */
record InstrumentFit(
    FitJob job,
    FirstStage stage,
    Refinement refinement,
    Pilot pilot,
    List<Inversion> levels,
    InstrumentTests tests,
    Progress progress)
    implements LinearEstimate {
  static Fit of(FitJob given) {
    FirstStage stage = FirstStage.of(given.rows(), given.budget(), given.progress());
    FitJob job = given.on(stage.structural());
    InstrumentFit estimate = solve(job, stage, job.progress());
    // On tied responses the instruments' coefficients move in steps, and their root can be a whole
    // step off.
    List<Double> tied = Ties.mattering(estimate.outcome().levels(), job.rows(), estimate.pilot());
    if (!tied.isEmpty()) {
      Ties.warn(tied, Ties.Remedy.SPREAD, job.rows(), job.progress());
      estimate = estimate.refit(Ties.spreading(estimate.pilot()), job.settings().taus());
    }
    Outcome outcome = estimate.outcome();
    outcome.warnIfUnproven(job.settings().taus(), job.progress());
    InstrumentTests tests = estimate.tests();
    tests.measureStrength(outcome.levels());
    Errors errors = Uncertainty.estimate(job, estimate);
    warn(stage.term(), tests, job.progress());
    return Assembly.special(
        job,
        job,
        estimate.pilot(),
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

  private static InstrumentFit solve(FitJob job, FirstStage stage, Progress progress) {
    ShardAverage start = job.average(job.objective());
    Refinement refinement = job.on(stage.reduced()).refinement(stage.pilot());
    List<Inversion> levels =
        Inversion.solve(stage, refinement, job.refinement(start).from(start, job.objective()));
    return new InstrumentFit(
        job,
        stage,
        refinement,
        start.pilot(),
        levels,
        new InstrumentTests(stage, refinement, levels, job.settings()),
        progress);
  }

  @Override
  public Outcome outcome() {
    return new Outcome(levels.stream().map(Inversion::structural).toList(), 0);
  }

  @Override
  public FittedRows fitted(List<MeasuredPlane> wanted) {
    return FittedRows.of(
        job.rows(), pilot, wanted, job.settings(), progress, FittedRows.Informative.ALL);
  }

  @Override
  public InstrumentFit refit(Reweighting change, double[] taus) {
    FitJob changed = job.changed(change, taus);
    return solve(changed, stage.changed(changed.rows(), change, job.budget()), progress);
  }

  @Override
  public int equations() {
    return 2 * levels.size();
  }

  @Override
  public List<Optional<Influences.Pulls>> influences(Influences sums, List<MeasuredPlane> wanted) {
    return tests.pulls(sums, wanted);
  }

  @Override
  public Errors allowing(
      Errors errors,
      Influences sums,
      List<MeasuredPlane> wanted,
      List<Optional<Influences.Pulls>> pulls) {
    tests.run(sums, wanted, pulls, pilot);
    return tests.widen(errors);
  }

  private static void warn(String term, InstrumentTests tests, Progress progress) {
    List<Double> robust = tests.levelsWithRobustIntervals();
    if (!robust.isEmpty()) {
      progress.warn(
          Warning.of(
                  Warning.Kind.WEAKNESS_ALLOWED_FOR,
                  "at %s the instruments say little about %s (the first-stage F is %.1f), so its"
                      + " interval is the set that holds however weak they are, and the standard"
                      + " errors are raised to match.",
                  Text.levels(robust),
                  term,
                  tests.strength())
              .about(List.of(term))
              .at(robust));
    }
    warn(
        Warning.Kind.UNBOUNDED,
        tests.levelsWithSets(true),
        "the instruments do not bound the coefficient of "
            + term
            + ", so its interval has an open end, and there are no standard errors or bands.",
        progress);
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
            + " make the instruments drop out, and one near the ordinary fit is given.",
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
