package dev.qrp.inference;

import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Beta;

/**
 * One F test of some targets at all levels that have errors, as quantreg's {@code anova.rq} makes
 * it.
 */
public record WaldTest(double f, double pValue) {
  private static final int MOST_RESTRICTIONS = 200;

  /**
   * Nothing if there are too many restrictions for their covariance. For a constant effect, each
   * level is compared with the one before.
   */
  static Optional<WaldTest> of(Bands bands, LinearTarget target, boolean constant) {
    Fit fit = bands.fit();
    Kernel kernel = new Kernel(fit);
    int[] levels = kernel.usableLevels();
    int rows = target.rows();
    int count = rows * (levels.length - (constant ? 1 : 0));
    double degrees =
        Stream.of(target.degreesOfFreedom(kernel, bands.degrees()))
            .flatMapToDouble(
                byLevel -> Arrays.stream(Arithmetic.gather(byLevel, levels, levels.length)))
            .min()
            .orElseThrow();
    double units = kernel.independentUnits().orElse(degrees);
    if (count > MOST_RESTRICTIONS || 2 * count > units || !target.sampling().isNone()) {
      return Optional.empty();
    }
    double[][] covariance = new double[rows * levels.length][rows * levels.length];
    double[][] restrictions = new double[count][covariance.length];
    for (int k = 0; k < levels.length; k++) {
      for (int l = 0; l < levels.length; l++) {
        double[][] block =
            kernel.covariances(target.loadings(), levels[k], target.loadings(), levels[l]);
        for (int row = 0; row < rows; row++) {
          System.arraycopy(block[row], 0, covariance[k * rows + row], l * rows, rows);
        }
      }
    }
    for (int at = 0; at < count; at++) {
      restrictions[at][at] = 1;
      if (constant) {
        restrictions[at][at + rows] = -1;
      }
    }
    double[] gaps =
        Arithmetic.times(
            restrictions,
            Arithmetic.joined(
                Arrays.stream(levels).mapToObj(k -> target.estimates(fit, k)).toList()));
    // Inverting a sum over few units inflates the statistic, as in Hotelling's T².
    double shrinkage = Double.isFinite(units) ? (units - count + 1) / units : 1;
    double left =
        Double.isFinite(degrees)
            ? Math.min(degrees, units - count + 1)
            : (double) fit.diagnostics().rows() * levels.length
                - (levels.length == 1 ? fit.coordinates().width() : count);
    return Factorisations.inverse(Arithmetic.sandwich(restrictions, covariance))
        .map(inverse -> shrinkage * Arithmetic.dot(gaps, Arithmetic.times(inverse, gaps)) / count)
        .map(
            f ->
                new WaldTest(
                    f, Beta.regularizedBeta(left / (left + count * f), left / 2, count / 2.0)));
  }
}
