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
 *     all, or one for each {@link Support}
 */
public record Spread(double[][] factor, double... degreesOfFreedom) {
  /** The sandwich J⁻¹ · scores, or nothing if the bread J is singular. */
  static Optional<Spread> sandwich(double[][] bread, double[][] scores, double degreesOfFreedom) {
    return Factorisations.inverse(bread)
        .map(inverse -> new Spread(Arithmetic.product(inverse, scores), degreesOfFreedom));
  }

  /** Independent units as columns, about their mean, with Bessel's correction. */
  static double[][] centred(double[][] units) {
    double[][] columns = Arithmetic.transpose(units);
    for (double[] column : columns) {
      double mean = Arithmetic.sum(column) / column.length;
      Arrays.setAll(
          column, i -> (column[i] - mean) * Math.sqrt(column.length / (column.length - 1.0)));
    }
    return columns;
  }

  /** Allows for a further, independent error in each coefficient's variance. */
  Spread withNoise(double[] degrees) {
    double[] both = new double[degrees.length];
    Arrays.setAll(
        both,
        j -> 1 / (1 / degreesOfFreedom[degreesOfFreedom.length == 1 ? 0 : j] + 1 / degrees[j]));
    return new Spread(factor, both);
  }

  /** With one more source of noise. */
  Spread plus(double[] column) {
    return new Spread(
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
}
