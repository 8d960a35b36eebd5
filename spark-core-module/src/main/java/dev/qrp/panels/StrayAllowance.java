package dev.qrp.panels;

import dev.qrp.covariance.Errors;
import dev.qrp.exact.Outcome;
import dev.qrp.matrix.Coordinates;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Widens the errors of a fit by moments, for each term that lies further from the exact fit than
 * chance explains.
 */
public record StrayAllowance(
    Outcome own, Outcome exact, Coordinates coordinates, boolean corrected) {
  /**
   * In standard errors. The exact fit's own bias is part of the distance, unless the jackknife has
   * taken it off both.
   */
  private static final double CHANCE = 2;

  private static final double CHANCE_IF_CORRECTED = 1;

  public Errors widen(Errors errors) {
    double[][] loadings =
        Arrays.stream(coordinates.origins())
            .mapToObj(coordinates::loadingsOf)
            .map(row -> Arithmetic.scaled(1 / Math.sqrt(Arithmetic.dot(row, row)), row))
            .toArray(double[][]::new);
    Optional<double[][]> inverse =
        Factorisations.inverse(Arithmetic.product(loadings, Arithmetic.transpose(loadings)));
    double[] straying =
        Stream.of(loadings).mapToDouble(row -> strays(row, errors) ? 1 : 0).toArray();
    return errors.plus(
        tau -> {
          double[] distance = distance(tau);
          double[] byTerm = Arithmetic.multiply(straying, Arithmetic.times(loadings, distance));
          // The move of the working coefficients that changes only those terms.
          return inverse
              .map(known -> Arithmetic.weightedSum(Arithmetic.times(known, byTerm), loadings))
              .orElse(distance);
        });
  }

  private boolean strays(double[] loadings, Errors errors) {
    return errors.spreads().keySet().stream()
        .anyMatch(
            tau ->
                Math.abs(Arithmetic.dot(loadings, distance(tau)))
                    > (corrected ? CHANCE_IF_CORRECTED : CHANCE) * errors.error(tau, loadings));
  }

  private double[] distance(double tau) {
    return Arithmetic.combine(
        1, own.at(tau).plane().coefficients(), -1, exact.at(tau).plane().coefficients());
  }
}
