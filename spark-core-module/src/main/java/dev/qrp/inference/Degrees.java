package dev.qrp.inference;

import dev.qrp.model.Covariance;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * The degrees of freedom of a target's variance. The fit knows them for each coefficient. Another
 * target takes them from the few coefficients whose estimates move most closely with its own, since
 * it rests on the same rows and clusters.
 */
final class Degrees {
  private static final int NEAREST = 3;

  private final Fit fit;
  private final Covariance covariance;

  /**
   * The level at which estimates are compared, and each coefficient's weights on the noise there,
   * of length 1.
   */
  private final int middle;

  private final double most;
  private double[][] coefficients = new double[0][];

  Degrees(Fit fit) {
    this.fit = fit;
    covariance = fit.covariance();
    most =
        Arrays.stream(new Kernel(fit).usableLevels())
            .mapToDouble(k -> covariance.degreesOfFreedom()[k])
            .max()
            .orElse(1);
    middle =
        Arrays.stream(new Kernel(fit).usableLevels())
            .boxed()
            .min(Comparator.comparingDouble(k -> Math.abs(fit.taus()[k] - 0.5)))
            .orElse(0);
  }

  /** By level. */
  double[] of(double[] loadings) {
    if (covariance.degreesByColumn()[middle].length == 0 || !covariance.has(middle)) {
      return covariance.degreesOfFreedom();
    }
    if (coefficients.length == 0) {
      coefficients =
          Arrays.stream(covariance.columns())
              .mapToObj(column -> direction(fit.loadingsOf(column)))
              .toArray(double[][]::new);
    }
    double[] closeness =
        Arrays.stream(Arithmetic.times(coefficients, direction(loadings)))
            .map(correlation -> Math.pow(correlation, 4) / (1 + 1e-9 - correlation * correlation))
            .toArray();
    int[] nearest =
        IntStream.range(0, closeness.length)
            .filter(j -> closeness[j] > 0)
            .boxed()
            .sorted(Comparator.comparingDouble(j -> -closeness[j]))
            .limit(NEAREST)
            .mapToInt(Integer::intValue)
            .toArray();
    double total = Arrays.stream(nearest).mapToDouble(j -> closeness[j]).sum();
    double[] degrees = covariance.degreesOfFreedom().clone();
    for (int k = 0; k < degrees.length; k++) {
      double[] own = covariance.degreesByColumn()[k];
      if (own.length > 0 && total > 0) {
        degrees[k] =
            Covariance.coarse(
                total / Arrays.stream(nearest).mapToDouble(j -> closeness[j] / own[j]).sum());
      }
    }
    return degrees;
  }

  /**
   * By how much a band is wider at an estimate whose error is less certain than the fit's best. One
   * critical value for all would make every estimate pay for it. A model without degrees of freedom
   * by coefficient keeps the bands that it had.
   */
  double widening(double degrees) {
    return covariance.columns().length == 0 ? 1 : Math.max(1, tail(degrees) / tail(most));
  }

  /** About Student's quantile at the tail of three standard deviations (Wallace, 1959). */
  private static double tail(double degrees) {
    return Double.isInfinite(degrees)
        ? 3
        : Math.sqrt(degrees * Math.expm1(9 / (Math.max(1, degrees) - 0.5)));
  }

  /**
   * By level, for a statistic that loads on several. It goes by the level that has most of its
   * weight.
   */
  double[] of(Linearised statistic) {
    return Arrays.stream(statistic.levels())
        .mapToObj(statistic::at)
        .max(Comparator.comparingDouble(loadings -> Arithmetic.dot(loadings, loadings)))
        .map(this::of)
        .orElse(covariance.degreesOfFreedom());
  }

  private double[] direction(double[] loadings) {
    double[] weights = Arithmetic.weightedSum(loadings, covariance.factors()[middle]);
    double length = Math.sqrt(Arithmetic.dot(weights, weights));
    return Arithmetic.scaled(length > 0 ? 1 / length : 0, weights);
  }
}
