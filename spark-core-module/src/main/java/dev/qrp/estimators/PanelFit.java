package dev.qrp.estimators;

import dev.qrp.common.Text;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.influence.Influences;
import dev.qrp.covariance.influence.LinearEstimate;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.instruments.InstrumentChecks;
import dev.qrp.instruments.InstrumentColumns;
import dev.qrp.instruments.InstrumentedSlopes;
import dev.qrp.model.Effects;
import dev.qrp.model.Fit;
import dev.qrp.model.Particulars;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.panels.Absorbing;
import dev.qrp.panels.BiasAllowance;
import dev.qrp.panels.ExactSlopes;
import dev.qrp.panels.Jackknife;
import dev.qrp.panels.Panel;
import dev.qrp.panels.Slopes;
import dev.qrp.panels.StrayAllowance;
import dev.qrp.panels.UnitEffects;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Reweighting;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * An intercept for each unit: find the slopes, estimate their bias from the halves of the units,
 * and then the errors and the effects.
 *
 * @param exact the minimiser, if a fit by moments strays from it
 */
record PanelFit(
    FitJob job,
    Slopes slopes,
    Optional<Jackknife> halves,
    Optional<Outcome> exact,
    Optional<InstrumentChecks> instruments)
    implements LinearEstimate {
  static Fitted of(FitJob given) {
    Settings settings = given.settings();
    Optional<InstrumentColumns> columns =
        given.kind().hasInstruments()
            ? Optional.of(InstrumentColumns.of(given.rows(), given.progress()))
            : Optional.empty();
    FitJob job = columns.map(both -> given.on(both.structural())).orElse(given);
    Panel panel = Panel.of(job.rows(), job.budget(), job.progress());
    List<String> factors = job.rows().encoder().design().spec().formula().parts().labels();
    List<String> notes =
        new ArrayList<>(
            List.of(
                Text.format(
                    "Panel: an intercept for each of %s in %s%s.",
                    Text.count(panel.units(), "unit"),
                    factors.get(0),
                    factors.size() > 1
                        ? ", and effects of " + Text.list(factors.subList(1, factors.size()))
                        : "")));
    Slopes slopes =
        settings.method() == FitMethod.MOMENTS
            ? PanelChecks.byMoments(job, panel, notes)
            : columns.isPresent()
                ? instrumented(job, columns.get(), panel)
                : ExactSlopes.of(panel, settings.taus());
    Outcome found = slopes.outcome();
    Optional<Outcome> exact = Optional.empty();
    if (settings.method() == FitMethod.EXACT) {
      found.warnIfUnproven(settings.taus(), job.progress());
    } else if (PanelChecks.strays(job.on(panel.rows()), found) && settings.hasErrors()) {
      Slopes other = ExactSlopes.of(panel, settings.taus());
      exact =
          settings.get(Options.JACKKNIFE)
              ? Jackknife.of(other, other.outcome()).map(Jackknife::corrected)
              : Optional.of(other.outcome());
    }
    return new PanelFit(
            job,
            slopes,
            settings.get(Options.JACKKNIFE) || settings.hasErrors()
                ? Jackknife.of(slopes, found)
                : Optional.empty(),
            exact,
            slopes instanceof InstrumentedSlopes with
                ? Optional.of(new InstrumentChecks(with.fit(), settings))
                : Optional.empty())
        .finished(panel, notes);
  }

  private static Slopes instrumented(FitJob job, InstrumentColumns columns, Panel panel) {
    Slopes slopes = InstrumentedSlopes.of(columns, ExactSlopes.of(panel, job.settings().taus()));
    return Uncertainty.untying(
            job, new PanelFit(job, slopes, Optional.empty(), Optional.empty(), Optional.empty()))
        .map(change -> slopes.on(rows -> rows.changed(change)))
        .orElse(slopes);
  }

  /** The panel has the responses as they were observed. */
  private Fitted finished(Panel panel, List<String> notes) {
    List<Particulars.Measure> measures =
        new ArrayList<>(halves.map(Jackknife::measures).orElse(List.of()));
    PanelChecks.checkHalves(job, halves.isPresent(), measures);
    Outcome reported = reported();
    if (corrects()) {
      notes.add(
          "Jackknife: the estimated bias is taken off the coefficients. The losses and the proof"
              + " are those of the fit before that.");
    }
    Errors errors = Uncertainty.estimate(job, this);
    instruments
        .map(InstrumentChecks::findings)
        .ifPresent(
            findings -> {
              findings.warn(job.progress());
              measures.addAll(findings.measures(job.progress().warnings()));
              notes.add(findings.note());
            });
    Fit fit =
        Assembly.fit(job.on(panel.rows()), job.rows().encoder(), panel.pilot(), reported, errors);
    if (instruments.isEmpty()) {
      measures.addAll(0, fit.particulars().measures());
    }
    return new Fitted(
        fit.on(Absorbing.ofModel(fit.design()), fit.coordinates())
            .with(
                new Particulars(
                    job.kind(), new double[0], measures, notes, panel.units(), Effects.NONE)),
        Optional.of(UnitEffects.of(panel, slopes.intercepts(), reported)));
  }

  @Override
  public Outcome outcome() {
    return slopes.outcome();
  }

  @Override
  public Pilot pilot() {
    return slopes.panel().pilot();
  }

  @Override
  public Pilot responses() {
    return Pilot.draw(slopes.panel().rows(), job.budget().pilotRows());
  }

  @Override
  public FittedRows fitted(List<MeasuredPlane> levels) {
    return FittedRows.of(slopes.panel().pairs(), pilot(), levels, job.settings(), job.progress());
  }

  @Override
  public PanelFit refit(Reweighting change, double[] taus) {
    Slopes others = slopes.on(panel -> panel.changed(change));
    return new PanelFit(
        job,
        others,
        halves.flatMap(known -> Jackknife.of(others, others.outcome())),
        exact,
        Optional.empty());
  }

  @Override
  public Outcome replicate(Reweighting weights, double[] taus) {
    return replicate(slopes, weights);
  }

  private Outcome replicate(Slopes start, Reweighting weights) {
    Slopes others = start.on(panel -> panel.changed(weights));
    return corrects()
        ? Jackknife.of(others, others.outcome()).orElseThrow().corrected()
        : others.outcome();
  }

  /** A fit by moments needs no window, and one with instruments has its robust sets. */
  @Override
  public Optional<Function<Reweighting, Map<Double, double[]>>> replicator() {
    if (!(slopes instanceof ExactSlopes own) || job.rows().count() > MOST_ROWS_TO_BOOTSTRAP) {
      return Optional.empty();
    }
    Slopes start = new ExactSlopes(own.panel().inMemory(), own.taus(), own.outcome());
    return Optional.of(weights -> replicate(start, weights).settled());
  }

  private Outcome reported() {
    return corrects() ? halves.orElseThrow().corrected() : outcome();
  }

  private boolean corrects() {
    return job.settings().get(Options.JACKKNIFE);
  }

  @Override
  public int equations() {
    return 2 * job.settings().taus().length;
  }

  @Override
  public List<Optional<Influences.AtLevel>> influences(
      Influences sums, List<MeasuredPlane> levels) {
    List<Optional<Influences.AtLevel>> own = slopes.pulls(sums, levels);
    return corrects() ? halves.orElseThrow().correctedPulls(sums, levels, own) : own;
  }

  @Override
  public Errors allowing(
      Errors errors,
      Influences sums,
      List<MeasuredPlane> levels,
      List<Optional<Influences.AtLevel>> pulls) {
    Errors wider =
        exact
            .map(
                other ->
                    new StrayAllowance(
                            reported(), other, job.rows().encoder().coordinates(), corrects())
                        .widen(errors))
            .or(
                () ->
                    instruments.map(
                        checks ->
                            checks.allowing(
                                errors,
                                sums,
                                levels,
                                corrects() ? slopes.pulls(sums, levels) : pulls)))
            .orElse(errors);
    return new BiasAllowance(halves, corrects(), job.progress()).widen(wider, sums, levels, pulls);
  }
}
