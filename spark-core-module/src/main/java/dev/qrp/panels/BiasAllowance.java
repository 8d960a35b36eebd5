package dev.qrp.panels;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.Influences;
import dev.qrp.covariance.Support;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.numeric.Arithmetic;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Widens a short panel's intervals by its bias, wherever that matters beside the sampling error.
 *
 * @param halves nothing if the units are too short to be halved
 * @param corrected whether the estimated bias has been taken off the slopes
 */
public record BiasAllowance(Optional<Jackknife> halves, boolean corrected, Progress progress) {
  /** With fewer rows a unit, the jackknife finds too little of the bias in the tails. */
  private static final double FEWEST_ROWS = 3.5;

  public Errors widen(
      Errors errors,
      Influences sums,
      List<MeasuredPlane> levels,
      List<Optional<Influences.Pulls>> pulls) {
    Map<Double, List<String>> mattering =
        halves.map(known -> mattering(known, sums, levels, pulls)).orElse(Map.of());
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
    List<Double> widened = mattering.keySet().stream().filter(tau -> !empty.contains(tau)).toList();
    if (widened.isEmpty()) {
      return errors.without(empty);
    }
    Jackknife jackknife = halves.orElseThrow();
    List<String> terms =
        widened.stream()
            .flatMap(tau -> mattering.getOrDefault(tau, List.of()).stream())
            .distinct()
            .toList();
    progress.warn(
        Warning.of(
                Warning.Kind.BIAS_ALLOWED_FOR,
                "with about %.0f rows a unit, the bias of %s at %s matters beside the sampling"
                    + " error, so the standard errors there include it.%s",
                jackknife.rowsForEach(),
                Text.quoted(terms),
                Text.levels(widened),
                corrected ? "" : " --jackknife takes most of it off the estimates.")
            .about(terms)
            .at(widened));
    return errors
        .without(empty)
        .plus(
            tau ->
                Arithmetic.scaled(widened.contains(tau) && !corrected ? 1 : 0, jackknife.bias(tau)))
        .plus(
            tau ->
                Arithmetic.scaled(
                    widened.contains(tau) ? 1 : 0, jackknife.expectedBias(tau, corrected)));
  }

  /** By level, the terms whose bias matters. */
  private Map<Double, List<String>> mattering(
      Jackknife jackknife,
      Influences sums,
      List<MeasuredPlane> levels,
      List<Optional<Influences.Pulls>> pulls) {
    List<Optional<Influences.Pulls>> ofBias =
        corrected ? pulls : jackknife.pulls(sums, levels, pulls);
    Map<Double, List<String>> mattering = new TreeMap<>();
    for (int k = 0; k < levels.size(); k++) {
      if (ofBias.get(k).isPresent()) {
        double[][] noise = sums.noise(pulls.get(k).orElseThrow().byBundle());
        double[][] biasNoise = sums.noise(ofBias.get(k).orElseThrow().byBundle());
        for (Support support : sums.supports()) {
          double tau = levels.get(k).tau();
          if (jackknife.matters(
              tau,
              support.loadings(),
              Influences.error(noise, support.loadings()),
              Influences.error(biasNoise, support.loadings()),
              corrected)) {
            mattering.computeIfAbsent(tau, unseen -> new ArrayList<>()).add(support.term());
          }
        }
      }
    }
    return mattering;
  }
}
