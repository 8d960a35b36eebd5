package dev.qrp.estimators;

import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.influence.Influences;
import dev.qrp.covariance.influence.LinearEstimate;
import dev.qrp.covariance.influence.PlainRegression;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.exact.Refinement;
import dev.qrp.instruments.InstrumentChecks;
import dev.qrp.instruments.InstrumentColumns;
import dev.qrp.instruments.InstrumentFindings;
import dev.qrp.instruments.Instrumented;
import dev.qrp.model.Fit;
import dev.qrp.shards.Pilot;
import dev.qrp.shards.ShardAverage;
import dev.qrp.solver.Reweighting;
import java.util.List;
import java.util.Optional;

/**
 * Endogenous terms: start from the ordinary fit, find the coefficients at which the instruments
 * drop out, and test what they allow.
 */
record InstrumentFit(
    FitJob job, Instrumented<PlainRegression> fit, Optional<InstrumentChecks> checks)
    implements LinearEstimate {
  static Fit of(FitJob given) {
    InstrumentColumns columns = InstrumentColumns.of(given.rows(), given.progress());
    FitJob job = given.on(columns.structural());
    ShardAverage start = job.average(job.objective());
    Refinement refinement = job.refinement(start);
    InstrumentFit estimate =
        new InstrumentFit(
            job,
            Instrumented.of(
                columns,
                new PlainRegression(refinement),
                PlainRegression.of(columns.reduced(), job.budget(), job.progress()),
                refinement.from(start, job.objective())),
            Optional.empty());
    Instrumented<PlainRegression> fit =
        Uncertainty.untying(job, estimate)
            .map(change -> estimate.refit(change, job.settings().taus()))
            .orElse(estimate)
            .fit();
    fit.outcome().warnIfUnproven(job.settings().taus(), job.progress());
    InstrumentChecks checks = new InstrumentChecks(fit, job.settings());
    Errors errors = Uncertainty.estimate(job, new InstrumentFit(job, fit, Optional.of(checks)));
    InstrumentFindings findings = checks.findings();
    findings.warn(job.progress());
    return Shaping.of(job, fit.outcome())
        .finish(
            () ->
                Assembly.special(
                    job,
                    job,
                    start.pilot(),
                    fit.outcome(),
                    errors,
                    findings.measures(job.progress().warnings()),
                    List.of(findings.note())));
  }

  @Override
  public Outcome outcome() {
    return fit.outcome();
  }

  @Override
  public Pilot pilot() {
    return fit.structural().pilot();
  }

  @Override
  public FittedRows fitted(List<MeasuredPlane> levels) {
    return FittedRows.of(fit.structural().rows(), pilot(), levels, job.settings(), job.progress());
  }

  @Override
  public InstrumentFit refit(Reweighting change, double[] taus) {
    return new InstrumentFit(job, fit.on(rows -> rows.changed(change)), Optional.empty());
  }

  @Override
  public int equations() {
    return 2 * job.settings().taus().length;
  }

  @Override
  public List<Optional<Influences.AtLevel>> influences(
      Influences sums, List<MeasuredPlane> levels) {
    return fit.pulls(sums, levels);
  }

  @Override
  public Errors allowing(
      Errors errors,
      Influences sums,
      List<MeasuredPlane> levels,
      List<Optional<Influences.AtLevel>> pulls) {
    return checks.orElseThrow().allowing(errors, sums, levels, pulls);
  }
}
