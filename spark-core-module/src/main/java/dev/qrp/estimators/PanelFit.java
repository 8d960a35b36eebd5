package dev.qrp.estimators;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.Influences;
import dev.qrp.covariance.Support;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.model.Effects;
import dev.qrp.model.Fit;
import dev.qrp.model.Particulars;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.FitKind;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.panels.Absorbing;
import dev.qrp.panels.ExactSlopes;
import dev.qrp.panels.Jackknife;
import dev.qrp.panels.MomentSlopes;
import dev.qrp.panels.Panel;
import dev.qrp.panels.Slopes;
import dev.qrp.panels.UnitEffects;
import dev.qrp.shards.Remainder;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An intercept for each unit: find the slopes, estimate their bias from the halves of the units,
 * and then the errors and the effects.
 */
final class PanelFit {
  private PanelFit() {}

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
    if (settings.method() == FitMethod.EXACT) {
      found.warnIfUnproven(settings.taus(), job.progress());
    } else {
      checkShape(job.on(panel.rows()), found);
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
    Errors errors =
        Uncertainty.ofEquations(
            job,
            panel.pilot(),
            found.levels(),
            2 * settings.taus().length,
            (influences, levels) -> errors(job, influences, levels, slopes, halves));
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
    return job.rows().encoder().design().spec().formula().parts().factors();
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
  private static void checkShape(FitJob job, Outcome found) {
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
                          + " and these slopes have a bias: use the exact method.",
                      Text.levels(far))
                  .at(far));
    }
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
    } else if (!exist && job.settings().hasErrors()) {
      job.progress()
          .warn(
              Warning.Kind.PANEL_BIAS,
              "the units are too short for their bias to be estimated. With so few rows each, every"
                  + " level gets about the same slopes, whatever the true ones are.");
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

  private static Errors errors(
      FitJob job,
      Influences influences,
      List<MeasuredPlane> levels,
      Slopes slopes,
      Optional<Jackknife> halves) {
    List<Optional<Influences.Pulls>> own = slopes.pulls(influences, levels);
    if (halves.isEmpty()) {
      return influences.errors(own);
    }
    Jackknife jackknife = halves.get();
    boolean corrects = job.settings().get(Options.JACKKNIFE);
    List<Optional<Influences.Pulls>> ofBias = jackknife.pulls(influences, levels, own);
    List<Optional<Influences.Pulls>> reported =
        !corrects
            ? own
            : IntStream.range(0, own.size())
                .mapToObj(
                    k ->
                        ofBias
                            .get(k)
                            .map(
                                bias ->
                                    new Influences.Pulls(
                                        Arithmetic.combine(
                                            1,
                                            own.get(k).orElseThrow().byBundle(),
                                            -1,
                                            bias.byBundle()),
                                        bias.inWindow())))
                .toList();
    Errors errors = influences.errors(reported);
    Set<String> terms = new LinkedHashSet<>();
    Set<Double> taus = new TreeSet<>();
    double worst = 0;
    for (int k = 0; k < levels.size(); k++) {
      if (ofBias.get(k).isPresent()) {
        double[][] noise = influences.noise(reported.get(k).orElseThrow().byBundle());
        double[][] biasNoise = influences.noise(ofBias.get(k).orElseThrow().byBundle());
        for (Support support : influences.supports()) {
          double size =
              jackknife.mattering(
                  levels.get(k).tau(),
                  support.loadings(),
                  Influences.error(noise, support.loadings()),
                  Influences.error(biasNoise, support.loadings()),
                  corrects);
          if (size > 0) {
            terms.add(support.term());
            taus.add(levels.get(k).tau());
            worst = Math.max(worst, size);
          }
        }
      }
    }
    if (worst > 0) {
      job.progress()
          .warn(
              Warning.of(
                      Warning.Kind.PANEL_BIAS,
                      "with about %.0f rows a unit, the bias of %s at %s may %sbe %.1f standard"
                          + " errors, so intervals and bands there cover too seldom. %s",
                      jackknife.rowsForEach(),
                      Text.quoted(terms),
                      Text.levels(List.copyOf(taus)),
                      corrects ? "still " : "",
                      worst,
                      !corrects
                          ? "Try --jackknife, which works best with --method moments, or levels"
                              + " nearer 0.5."
                          : job.settings().method() == FitMethod.EXACT
                              ? "Try --method moments, or levels nearer 0.5."
                              : "Use levels nearer 0.5, or longer units.")
                  .about(List.copyOf(terms))
                  .at(List.copyOf(taus)));
    }
    return errors;
  }
}
