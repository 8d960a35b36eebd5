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
    return isFarOut(probability)
        ? farQuantile(probability, Double.POSITIVE_INFINITY)
        : ROOT_TWO * Erf.erfInv(2 * probability - 1);
  }

  public static double studentQuantile(double probability, double degreesOfFreedom) {
    return isFarOut(probability)
        ? farQuantile(probability, degreesOfFreedom)
        : degreesOfFreedom > 1e6
            ? quantile(probability)
            : new TDistribution(null, degreesOfFreedom).inverseCumulativeProbability(probability);
  }

  /** The library's inverses have an absolute accuracy, which leaves no digits there. */
  private static boolean isFarOut(double probability) {
    return probability > 0 && probability < 1e-11;
  }

  /** By bisection in the logarithm. */
  private static double farQuantile(double probability, double degreesOfFreedom) {
    double low = 0;
    double high = Math.log(1e150);
    for (int halving = 0; halving < 60; halving++) {
      double middle = (low + high) / 2;
      boolean within = studentPValue(Math.exp(middle), degreesOfFreedom) > 2 * probability;
      low = within ? middle : low;
      high = within ? high : middle;
    }
    return -Math.exp(high);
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
