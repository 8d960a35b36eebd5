package dev.qrp.instruments;

import dev.qrp.covariance.influence.EquationSums;
import dev.qrp.covariance.influence.Influences;
import dev.qrp.covariance.influence.Regression;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import java.util.Optional;
import org.apache.commons.math3.distribution.FDistribution;

/**
 * Wald's test that some combinations of a regression's coefficients are zero.
 *
 * @param tested a row for each combination
 * @param free the degrees of freedom that the other endogenous columns take
 */
record InstrumentWald(Influences influences, Regression reduced, double[][] tested, int free) {
  /** That no instrument has a coefficient. */
  static InstrumentWald ofAll(Influences influences, Regression reduced, FirstStage stage) {
    return new InstrumentWald(
        influences, reduced, stage.allInstruments(), stage.terms().size() - 1);
  }

  int degrees() {
    return tested.length - free;
  }

  /** What cannot be measured is not rejected, unless it has no error at all. */
  double statistic(EquationSums sums, double[] coefficients) {
    return statistic(sums, coefficients, new double[0][]);
  }

  /**
   * The least that it can be made by moving other parameters, in which the equation has the given
   * derivatives.
   */
  double statistic(EquationSums sums, double[] coefficients, double[][] slopes) {
    Optional<double[][]> inverse = reduced.inverse(sums.bread());
    if (inverse.isEmpty()) {
      return 0;
    }
    double[][] picking = Arithmetic.product(inverse.get(), Arithmetic.transpose(tested));
    double[][] noise = influences.noise(sums.pulls(picking));
    double[] values = Arithmetic.times(tested, coefficients);
    Optional<double[][]> precision =
        Factorisations.inverse(Arithmetic.product(noise, Arithmetic.transpose(noise)));
    if (precision.isEmpty()) {
      return Arithmetic.dot(noise[0], noise[0]) == 0 ? Double.POSITIVE_INFINITY : 0;
    }
    double whole = square(values, precision.get());
    if (slopes.length == 0) {
      return whole;
    }
    double[][] falls = Arithmetic.product(slopes, picking);
    double[][] weighted = Arithmetic.product(falls, precision.get());
    return Factorisations.inverse(Arithmetic.product(weighted, Arithmetic.transpose(falls)))
        .map(metric -> Math.max(0, whole - square(Arithmetic.times(weighted, values), metric)))
        .orElse(0.0);
  }

  private static double square(double[] values, double[][] metric) {
    return Arithmetic.dot(values, Arithmetic.times(metric, values));
  }

  double critical(double confidence) {
    return multiple() * law().inverseCumulativeProbability(confidence);
  }

  double pValue(double statistic) {
    return 1 - law().cumulativeProbability(Math.min(Float.MAX_VALUE, statistic / multiple()));
  }

  private FDistribution law() {
    return new FDistribution(null, degrees(), left());
  }

  /** Hotelling's multiple of F. */
  private double multiple() {
    return degrees() * (left() + degrees() - 1) / left();
  }

  private double left() {
    return Math.max(1, influences.degreesOfFreedom() - degrees() + 1);
  }
}
