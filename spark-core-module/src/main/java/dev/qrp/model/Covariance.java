package dev.qrp.model;

import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;

/**
 * The law of the fitted process, as γ̂(τₖ) − γ(τₖ) ≈ factors[k] · noise(τₖ). The mK × mK matrix is
 * never formed.
 *
 * @param bridge whether the noise is a vector of Brownian bridges, as in (2.3); otherwise it is one
 *     standard normal for each cluster or shard, the same at all levels
 * @param factors by level; empty where the errors cannot be estimated
 * @param degreesOfFreedom by level, for the noise in the estimated variances; the most that a
 *     coefficient has, where they differ
 * @param columns those of R's that have degrees of freedom of their own; empty if all targets share
 *     the level's
 * @param degreesByColumn by level, for each of those; empty at a level without errors
 */
public record Covariance(
    boolean bridge,
    double[][][] factors,
    double[] degreesOfFreedom,
    int[] columns,
    double[][] degreesByColumn)
    implements Serializable {
  public static Covariance none(int levels) {
    return new Covariance(
        true,
        new double[levels][0][],
        Arithmetic.filled(levels, Double.POSITIVE_INFINITY),
        new int[0],
        new double[levels][0]);
  }

  /** To within 2%, which no interval feels, so that few different values need a critical value. */
  public static double coarse(double degrees) {
    return Math.pow(2, Math.rint(16 * Math.log(degrees) / Math.log(2)) / 16);
  }

  public boolean has(int level) {
    return factors[level].length > 0;
  }
}
