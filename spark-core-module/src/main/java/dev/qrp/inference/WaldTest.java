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
    double[][] degreesByRow =
        Stream.of(target.degreesOfFreedom(kernel, bands.degrees()))
            .map(byLevel -> Arithmetic.gather(byLevel, levels, levels.length))
            .toArray(double[][]::new);
    double degrees = Stream.of(degreesByRow).flatMapToDouble(Arrays::stream).min().orElseThrow();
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
    Reference reference;
    if (!Double.isFinite(degrees)) {
      reference =
          new Reference(
              hotelling(units, count),
              (double) fit.diagnostics().rows() * levels.length
                  - (levels.length == 1 ? fit.coordinates().width() : count));
    } else if (fit.takesRowsAsIndependent()) {
      reference =
          Reference.ofIndependentRows(
              degreesByRow, Arithmetic.gather(fit.taus(), levels, levels.length), units, count);
    } else {
      // The same few clusters make the variances uncertain at every level.
      reference = new Reference(hotelling(units, count), Math.min(degrees, units - count + 1));
    }
    return Factorisations.inverse(Arithmetic.sandwich(restrictions, covariance))
        .map(inverse -> Arithmetic.dot(gaps, Arithmetic.times(inverse, gaps)))
        .map(wald -> reference.test(wald, count));
  }

  /** Inverting a sum over few units inflates the statistic, as in Hotelling's T². */
  private static double hotelling(double units, int count) {
    return Double.isFinite(units) ? (units - count + 1) / units : 1;
  }

  /** Times the shrinkage, the mean square has an F distribution with so many lower degrees. */
  record Reference(double shrinkage, double degrees) {
    /** A noisier variance has no finite mean of its inverse to match. */
    private static final double MOST_NOISE = 0.25;

    /**
     * Each level estimates its own density, so their errors partly cancel. The F has the noise that
     * remains in their average, and the mean that all of it gives the statistic.
     */
    static Reference ofIndependentRows(
        double[][] degreesByRow, double[] taus, double units, int count) {
      double[] noise =
          Stream.of(Arithmetic.transpose(degreesByRow))
              .mapToDouble(
                  atLevel ->
                      Arrays.stream(atLevel)
                          .map(each -> Math.max(0, 1 / each - 1 / units))
                          .average()
                          .orElseThrow())
              .toArray();
      double shared = 0;
      for (int k = 0; k < taus.length; k++) {
        for (int l = 0; l < taus.length; l++) {
          shared +=
              Paths.varianceCorrelation(taus[Math.min(k, l)], taus[Math.max(k, l)])
                  * Math.sqrt(noise[k] * noise[l])
                  / (taus.length * taus.length);
        }
      }
      double mean = Arrays.stream(noise).map(Reference::inflation).average().orElseThrow();
      return new Reference(
          hotelling(units, count) * inflation(shared) / mean,
          1 / (1 / (units - count + 1) + shared));
    }

    /** The mean of ν/χ², for a noise of 1/ν. */
    private static double inflation(double noise) {
      return 1 / (1 - 2 * Math.min(MOST_NOISE, noise));
    }

    WaldTest test(double wald, int count) {
      double f = shrinkage * wald / count;
      return new WaldTest(
          f, Beta.regularizedBeta(degrees / (degrees + count * f), degrees / 2, count / 2.0));
    }
  }
}
