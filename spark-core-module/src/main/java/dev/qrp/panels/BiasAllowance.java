package dev.qrp.panels;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.covariance.CovarianceFactor;
import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.influence.Influences;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.matrix.Recoding;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Widens a short panel's intervals by its bias, wherever that matters beside the sampling error.
 *
 * @param halves nothing if the units are too short to be halved
 * @param corrected whether the estimated bias has been taken off the slopes
 */
public record BiasAllowance(Optional<Jackknife> halves, boolean corrected, Progress progress) {
  /** With fewer rows a unit, the jackknife finds too little of the bias in the tails. */
  private static final double FEWEST_ROWS = 3.5;

  /** A term's standard error at a level, and that of its estimated bias. */
  private record Noise(double tau, EffectiveSample term, double ofSlope, double ofBias) {}

  public Errors widen(
      Errors errors,
      Influences sums,
      List<MeasuredPlane> levels,
      List<Optional<Influences.AtLevel>> pulls) {
    List<Noise> all = halves.map(known -> noise(known, sums, levels, pulls)).orElse(List.of());
    List<Noise> mattering = halves.map(known -> mattering(known, all)).orElse(List.of());
    List<Double> taus = levels.stream().map(MeasuredPlane::tau).toList();
    boolean tooShort =
        halves.isEmpty() || (halves.get().rowsForEach() < FEWEST_ROWS && !mattering.isEmpty());
    List<Double> empty = taus.stream().filter(tau -> tooShort && tau != 0.5).toList();
    if (!empty.isEmpty()) {
      progress.warn(
          Warning.of(
                  Warning.Kind.SHORT_UNITS,
                  "no standard errors or bands at %s: with so few rows a unit, the slopes there are"
                      + " pulled towards the median's by an amount that cannot be estimated.",
                  Text.levels(empty))
              .at(empty));
    }
    // A bias that shows at one level is seldom absent from the others.
    List<Double> widened =
        taus.stream().filter(tau -> !mattering.isEmpty() && !empty.contains(tau)).toList();
    if (widened.isEmpty()) {
      return errors.without(empty);
    }
    Jackknife jackknife = halves.orElseThrow();
    List<String> terms = mattering.stream().map(noise -> noise.term.term()).distinct().toList();
    progress.warn(
        Warning.of(
                Warning.Kind.BIAS_ALLOWED_FOR,
                "with about %.0f rows a unit, the bias of %s matters beside the sampling error, so"
                    + " the standard errors include it.%s",
                jackknife.rowsForEach(),
                Text.quoted(terms),
                corrected ? "" : " --jackknife takes most of it off the estimates.")
            .about(terms)
            .at(widened));
    Errors kept = errors.without(empty);
    return (corrected
            ? kept
            : kept.times(tau -> inflation(jackknife, all, tau)).plus(jackknife::bias))
        .plus(tau -> jackknife.expectedBias(tau, corrected));
  }

  private List<Noise> mattering(Jackknife jackknife, List<Noise> all) {
    return all.stream()
        .filter(
            noise ->
                jackknife.matters(
                    noise.tau, noise.term.loadings(), noise.ofSlope, noise.ofBias, corrected))
        .toList();
  }

  /**
   * The estimated bias may be small by chance, so its own standard error counts too, as it does for
   * a typical term.
   */
  private static double inflation(Jackknife jackknife, List<Noise> all, double tau) {
    double[] ratios =
        all.stream()
            .filter(noise -> noise.tau == tau && jackknife.settles(noise.term.loadings()))
            .mapToDouble(noise -> noise.ofBias / noise.ofSlope)
            .toArray();
    return ratios.length == 0 ? 1 : Math.hypot(1, Math.min(1, Recoding.median(ratios)));
  }

  private List<Noise> noise(
      Jackknife jackknife,
      Influences sums,
      List<MeasuredPlane> levels,
      List<Optional<Influences.AtLevel>> pulls) {
    List<Optional<Influences.AtLevel>> ofBias =
        corrected ? pulls : jackknife.pulls(sums, levels, pulls);
    List<Noise> all = new ArrayList<>();
    for (int k = 0; k < levels.size(); k++) {
      if (ofBias.get(k).isPresent()) {
        double[][] slopes = sums.noise(pulls.get(k).orElseThrow().byBundle());
        double[][] biases = sums.noise(ofBias.get(k).orElseThrow().byBundle());
        for (EffectiveSample term : sums.supports()) {
          all.add(
              new Noise(
                  levels.get(k).tau(),
                  term,
                  CovarianceFactor.error(slopes, term.loadings()),
                  CovarianceFactor.error(biases, term.loadings())));
        }
      }
    }
    return all;
  }
}
