package dev.qrp.numeric;

import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.special.Erf;

/** The standard normal distribution, and Student's correction to its quantiles. */
public final class Normal {
  private static final double ROOT_TWO = Math.sqrt(2);
  private static final double ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

  private Normal() {}

  public static double density(double x) {
    return Math.exp(-x * x / 2) / ROOT_TWO_PI;
  }

  public static double cdf(double x) {
    return Erf.erfc(-x / ROOT_TWO) / 2;
  }

  public static double quantile(double probability) {
    return ROOT_TWO * Erf.erfInv(2 * probability - 1);
  }

  public static double studentQuantile(double probability, double degreesOfFreedom) {
    return degreesOfFreedom > 1e6
        ? quantile(probability)
        : new TDistribution(null, degreesOfFreedom).inverseCumulativeProbability(probability);
  }

  /** The two-sided tail beyond a t statistic. */
  public static double studentPValue(double t, double degreesOfFreedom) {
    return Double.isNaN(t)
        ? t
        : 2
            * (degreesOfFreedom > 1e6
                ? cdf(-Math.abs(t))
                : new TDistribution(null, degreesOfFreedom).cumulativeProbability(-Math.abs(t)));
  }
}
