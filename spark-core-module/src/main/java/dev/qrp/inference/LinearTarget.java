package dev.qrp.inference;

import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Rows of the form u′γ(τ) + offset.
 *
 * @param sampling by level, where the one row is an average over sampled points
 */
record LinearTarget(double[][] loadings, double[] offsets, Sampling sampling) {

  static LinearTarget of(double[]... loadings) {
    return new LinearTarget(loadings, new double[loadings.length], Sampling.NONE);
  }

  int rows() {
    return loadings.length;
  }

  LinearTarget slice(int from, int to) {
    return new LinearTarget(
        Arrays.copyOfRange(loadings, from, to), Arrays.copyOfRange(offsets, from, to), sampling);
  }

  double[] estimates(Fit fit, int level) {
    return Arithmetic.combine(1, Arithmetic.times(loadings, fit.coefficients()[level]), 1, offsets);
  }

  double[] errors(Kernel kernel, int level) {
    return Arrays.stream(loadings)
        .mapToDouble(row -> sampling.error(level, kernel.error(row, level)))
        .toArray();
  }

  /** By row and level. */
  double[][] degreesOfFreedom(Kernel kernel, Degrees ofFit) {
    double[][] degrees = Arrays.stream(loadings).map(ofFit::of).toArray(double[][]::new);
    if (!sampling.isNone()) {
      double[] own = degrees[0];
      degrees[0] =
          IntStream.range(0, own.length)
              .mapToDouble(k -> sampling.degreesOfFreedom(k, kernel.error(loadings[0], k), own[k]))
              .toArray();
    }
    return degrees;
  }

  /** The simulated errors, by row and draw. */
  double[][] draws(Paths.Step step) {
    double[][] draws = step.of(loadings);
    if (!sampling.isNone()) {
      Arithmetic.add(draws[0], sampling.draws(step.level, step));
    }
    return draws;
  }
}
