package dev.qrp.covariance;

import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * How one level's coefficients vary, in working units: as factor · noise.
 *
 * @param factor a row for each coefficient, and a column for each source of noise
 * @param degreesOfFreedom of the χ² that describes the error in a variance built from it: one for
 *     all, or one for each {@link EffectiveSample}
 */
public record CovarianceFactor(double[][] factor, double... degreesOfFreedom) {
  /** The sandwich J⁻¹ · scores, or nothing if the bread J is singular. */
  public static Optional<CovarianceFactor> sandwich(
      double[][] bread, double[][] scores, double degreesOfFreedom) {
    return Factorisations.inverse(bread)
        .map(
            inverse -> new CovarianceFactor(Arithmetic.product(inverse, scores), degreesOfFreedom));
  }

  /** Independent units as columns, about their mean, with Bessel's correction. */
  public static double[][] centred(double[][] units) {
    double[][] columns = Arithmetic.transpose(units);
    for (double[] column : columns) {
      double mean = Arithmetic.sum(column) / column.length;
      Arrays.setAll(
          column, i -> (column[i] - mean) * Math.sqrt(column.length / (column.length - 1.0)));
    }
    return columns;
  }

  /** Allows for a further, independent error in each coefficient's variance. */
  public CovarianceFactor withNoise(double[] degrees) {
    double[] both = new double[degrees.length];
    Arrays.setAll(
        both,
        j -> 1 / (1 / degreesOfFreedom[degreesOfFreedom.length == 1 ? 0 : j] + 1 / degrees[j]));
    return new CovarianceFactor(factor, both);
  }

  /** With one more source of noise. */
  public CovarianceFactor plus(double[] column) {
    return new CovarianceFactor(
        IntStream.range(0, factor.length)
            .mapToObj(
                j ->
                    DoubleStream.concat(Arrays.stream(factor[j]), DoubleStream.of(column[j]))
                        .toArray())
            .toArray(double[][]::new),
        degreesOfFreedom);
  }

  boolean isFinite() {
    return Arrays.stream(factor).allMatch(row -> Double.isFinite(Arithmetic.dot(row, row)));
  }

  /** The standard error of a combination of the rows of a factor. */
  public static double error(double[][] noise, double[] loadings) {
    double[] weights = Arithmetic.weightedSum(loadings, noise);
    return Math.sqrt(Arithmetic.dot(weights, weights));
  }
}
