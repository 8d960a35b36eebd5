package dev.qrp.inference;

import dev.qrp.numeric.Normal;

/**
 * Turns a test of one estimate at one look into one that holds among many, or over repeated looks.
 * Sizes and p-values are two-sided.
 */
public interface Multiplicity {
  /** The size at which each single test is made. */
  double size();

  double adjusted(double pValue);

  /** The half-width of an interval, in standard errors that have some degrees of freedom. */
  default double critical(double degrees) {
    return -Normal.studentQuantile(Math.max(Double.MIN_NORMAL, size() / 2), degrees);
  }

  /** One estimate at one look. */
  record None(double size) implements Multiplicity {
    @Override
    public double adjusted(double pValue) {
      return pValue;
    }
  }

  /**
   * The normal mixture of Waudby-Smith, Arbour, Sinha, Kennedy and Ramdas (2024), with Bonferroni's
   * bound over several estimates. A z-score has the anytime p-value √(1 + r) exp(−z²r / 2(1 + r)).
   *
   * @param progress the units so far over those planned
   */
  record Sequential(double alpha, double progress, int estimates) implements Multiplicity {
    /** Their choice of r makes an interval narrowest at the planned size. */
    private double information() {
      return progress * (-2 * Math.log(alpha) + Math.log1p(-2 * Math.log(alpha)));
    }

    @Override
    public double size() {
      double r = information();
      return 2
          * Normal.cdf(
              -Math.sqrt(2 * (1 + 1 / r) * Math.log(Math.sqrt(1 + r) * estimates / alpha)));
    }

    @Override
    public double adjusted(double pValue) {
      double r = information();
      return Math.min(
          1,
          estimates
              * Math.sqrt(1 + r)
              * Math.exp(-Math.pow(Normal.quantile(pValue / 2), 2) * r / (2 + 2 * r)));
    }
  }
}
