package dev.qrp.estimators;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.Influences;
import dev.qrp.covariance.LinearEstimate;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.model.Effects;
import dev.qrp.model.Fit;
import dev.qrp.model.Particulars;
import dev.qrp.options.FitKind;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.panels.Absorbing;
import dev.qrp.panels.BiasAllowance;
import dev.qrp.panels.ExactSlopes;
import dev.qrp.panels.Jackknife;
import dev.qrp.panels.MomentSlopes;
import dev.qrp.panels.Panel;
import dev.qrp.panels.Slopes;
import dev.qrp.panels.StrayAllowance;
import dev.qrp.panels.UnitEffects;
import dev.qrp.shards.Pilot;
import dev.qrp.shards.Remainder;
import dev.qrp.solver.Reweighting;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * An intercept for each unit: find the slopes, estimate their bias from the halves of the units,
 * and then the errors and the effects.
 */
record PanelFit(
    FitJob job, Panel panel, Slopes slopes, Optional<Jackknife> halves, Optional<Outcome> exact)
    implements LinearEstimate {

  static Fitted of(FitJob job) {
    Settings settings = job.settings();
    boolean corrects = settings.get(Options.JACKKNIFE);
    Panel panel = Panel.of(job.rows(), job.budget(), job.progress());
    List<String> notes =
        new ArrayList<>(
            List.of(
                Text.format(
                    "Panel: an intercept for each of %s in %s%s.",
                    Text.count(panel.units(), "unit"),
                    factors(job).get(0),
                    factors(job).size() > 1
                        ? ", and effects of "
                            + Text.list(factors(job).subList(1, factors(job).size()))
                        : "")));
    Slopes slopes =
        settings.method() == FitMethod.MOMENTS
            ? byMoments(job, panel, notes)
            : ExactSlopes.of(panel, settings.taus());
    Outcome found = slopes.outcome();
    Optional<Outcome> exact = Optional.empty();
    if (settings.method() == FitMethod.EXACT) {
      found.warnIfUnproven(settings.taus(), job.progress());
    } else if (strays(job.on(panel.rows()), found) && settings.hasErrors()) {
      exact = Optional.of(ExactSlopes.of(panel, settings.taus()).outcome());
    }
    Optional<Jackknife> halves =
        corrects || settings.hasErrors() ? Jackknife.of(panel, slopes, found) : Optional.empty();
    List<Particulars.Measure> biases = halves.map(Jackknife::measures).orElse(List.of());
    checkHalves(job, halves.isPresent(), biases);
    Outcome reported = corrects ? halves.orElseThrow().corrected() : found;
    if (corrects) {
      notes.add(
          "Jackknife: the estimated bias is taken off the coefficients. The losses and the proof"
              + " are those of the fit before that.");
    }
    Errors errors = Uncertainty.estimate(job, new PanelFit(job, panel, slopes, halves, exact));
    Fit fit =
        Assembly.fit(job.on(panel.rows()), job.rows().encoder(), panel.pilot(), reported, errors);
    return new Fitted(
        fit.on(Absorbing.ofModel(fit.design()), fit.coordinates())
            .with(
                new Particulars(
                    FitKind.PANEL,
                    new double[0],
                    Stream.concat(fit.particulars().measures().stream(), biases.stream()).toList(),
                    notes,
                    panel.units(),
                    Effects.NONE)),
        Optional.of(UnitEffects.of(panel, slopes.intercepts(), reported)));
  }

  private static List<String> factors(FitJob job) {
    return job.rows().encoder().design().spec().formula().parts().labels();
  }

  private static Slopes byMoments(FitJob job, Panel panel, List<String> notes) {
    MomentSlopes slopes =
        new MomentSlopes(
            panel,
            job.settings().taus(),
            (rows, taus) -> Estimator.quantiles(rows, "u", "w", taus));
    long count = slopes.scalesNotPositive();
    notes.add(
        Text.format(
            "Moments: a location-scale fit, which does not minimise the check loss. %s not"
                + " positive.",
            Text.count(count, "fitted scale") + (count == 1 ? " is" : " are")));
    if (count > 0) {
      job.progress()
          .warn(
              Warning.Kind.SCALE_NOT_POSITIVE,
              "the fitted scale is not positive in %s of %,d, whose quantiles then fall as the"
                  + " level rises. If they are many, the model is not one of location and scale:"
                  + " use the exact method.",
              Text.count(count, "row"),
              panel.rows().count());
    }
    return slopes;
  }

  /**
   * If the model is one of location and scale, the exact fit differs from its planes by little more
   * than chance.
   */
  private static boolean strays(FitJob job, Outcome found) {
    List<Remainder> remainders = job.remainders(found);
    double chance = 0.7 * Math.sqrt(job.rows().width());
    boolean overall =
        Math.sqrt(
                remainders.stream()
                    .mapToDouble(level -> level.size() * level.size())
                    .average()
                    .orElseThrow())
            > chance + 0.6 / Math.sqrt(Math.min(5, remainders.size()));
    List<Double> far =
        remainders.stream()
            .filter(level -> level.size() > chance + (overall ? 0.25 : 1.5))
            .map(Remainder::tau)
            .toList();
    if (!far.isEmpty()) {
      job.progress()
          .warn(
              Warning.of(
                      Warning.Kind.PANEL_BIAS,
                      "at %s the slopes by moments are far from those that minimise the check loss."
                          + " If the units are long, the model is not one of location and scale,"
                          + " and these slopes have a bias. Any intervals allow for the distance"
                          + " between the two, and the exact method's are narrower.",
                      Text.levels(far))
                  .at(far));
    }
    return !far.isEmpty();
  }

  private static void checkHalves(FitJob job, boolean exist, List<Particulars.Measure> biases) {
    List<String> unsettled =
        biases.stream()
            .filter(bias -> Double.isNaN(bias.values()[0]))
            .map(Particulars.Measure::term)
            .toList();
    boolean corrects = job.settings().get(Options.JACKKNIFE);
    if (!exist && corrects) {
      throw new InputException(
          "the jackknife needs units of three rows or more, since nothing varies within a half of"
              + " these.");
    } else if (corrects && !unsettled.isEmpty()) {
      job.progress()
          .warn(
              Warning.of(
                      Warning.Kind.PANEL_BIAS,
                      "the jackknife leaves the bias of %s, which does not vary within the earlier"
                          + " and the later half of a unit's times. Without --time, the halves are"
                          + " random.",
                      Text.quoted(unsettled))
                  .about(unsettled));
    }
  }

  @Override
  public Outcome outcome() {
    return slopes.outcome();
  }

  @Override
  public Pilot pilot() {
    return panel.pilot();
  }

  @Override
  public Pilot responses() {
    return Pilot.draw(panel.rows(), job.budget().pilotRows());
  }

  @Override
  public FittedRows fitted(List<MeasuredPlane> levels) {
    return FittedRows.of(
        panel.pairs(),
        panel.pilot(),
        levels,
        job.settings(),
        job.progress(),
        FittedRows.Informative.ALL);
  }

  @Override
  public PanelFit refit(Reweighting change, double[] taus) {
    Panel changed = panel.changed(change);
    Slopes others = slopes.on(changed);
    return new PanelFit(
        job,
        changed,
        others,
        halves.flatMap(known -> Jackknife.of(changed, others, others.outcome())),
        exact);
  }

  @Override
  public Outcome replicate(Reweighting weights, double[] taus) {
    return corrects()
        ? refit(weights, taus).halves().orElseThrow().corrected()
        : slopes.on(panel.changed(weights)).outcome();
  }

  private boolean corrects() {
    return job.settings().get(Options.JACKKNIFE);
  }

  @Override
  public int equations() {
    return 2 * job.settings().taus().length;
  }

  @Override
  public List<Optional<Influences.Pulls>> influences(Influences sums, List<MeasuredPlane> levels) {
    List<Optional<Influences.Pulls>> own = slopes.pulls(sums, levels);
    return corrects() ? halves.orElseThrow().correctedPulls(sums, levels, own) : own;
  }

  @Override
  public Errors allowing(
      Errors errors,
      Influences sums,
      List<MeasuredPlane> levels,
      List<Optional<Influences.Pulls>> pulls) {
    Errors wider =
        exact
            .map(
                other ->
                    new StrayAllowance(outcome(), other, panel.rows().encoder().coordinates())
                        .widen(errors))
            .orElse(errors);
    return new BiasAllowance(halves, corrects(), job.progress()).widen(wider, sums, levels, pulls);
  }
}
