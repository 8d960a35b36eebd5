package dev.qrp.estimation;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import java.util.Arrays;

/**
 * The remainder of an average of S local fits, from the tail bounds of Theorems 5.1, 5.2 and 5.4.
 *
 * <p>The terms of order 1/n are a bias, which averaging keeps, so they count √N times. The term of
 * order n^(−3/4) is noise, and counts √n times. The theorems give no constants. Those here are
 * calibrated by the shard study, not proven. ξ is taken as √m.
 */
public final class RemainderBound {
  public static final double DEFAULT_TOLERANCE = 1;
  public static final double DEFAULT_FAILURE = 0.05;

  private static final double BIAS = 0.02;
  private static final double NOISE = 0.2;
  private static final double LOCAL_BIAS = 0.01;
  private static final double LOCAL_NOISE = 0.2;

  private RemainderBound() {}

  /**
   * The remainder, in standard errors, that is exceeded at some level with the given probability.
   */
  public static double of(Sizing sizing, int shards, double failure) {
    if (shards == 1) {
      return 0;
    }
    double m = sizing.width();
    double xi = Math.sqrt(m);
    double n = Math.max(2, (double) sizing.rows() / shards);
    double log = Math.log(n);
    double bias;
    double noise;
    if (sizing.localBasis()) {
      double rootKappa = Math.sqrt(2 * log - Math.log(failure));
      // (5.6) and (5.8); then (5.9), which is for one of m local functionals.
      bias = LOCAL_BIAS * (xi * log + Math.pow(xi * (log + rootKappa), 2)) / n;
      noise =
          LOCAL_NOISE
              * Math.sqrt(m * xi)
              * Math.pow(Math.max(rootKappa, log), 1.5)
              / Math.pow(n, 0.75);
    } else {
      double deviation = Math.sqrt(m * log / n) + Math.sqrt(Math.log(2 / failure) / n);
      // (5.1) and (5.2); then (5.3).
      bias = BIAS * (m * xi / n + xi * deviation * deviation);
      noise = NOISE * Math.sqrt(xi) * Math.pow(deviation, 1.5);
    }
    double variance = Arrays.stream(sizing.taus()).map(tau -> tau * (1 - tau)).min().orElseThrow();
    return Math.sqrt(sizing.rows() / variance) * bias * (1 - 1.0 / shards)
        + Math.sqrt(n) * noise / Math.pow(variance, 0.25);
  }

  /** The most shards whose bound is within the tolerance. One shard always is. */
  public static int mostShards(Sizing sizing, double tolerance, double failure) {
    if (!(tolerance > 0 && failure > 0 && failure < 1)) {
      throw new InputException(
          "the tolerance must be positive, and the failure probability inside (0, 1).");
    }
    int shards = 1;
    while (shards < Limits.SHARDS && of(sizing, shards + 1, failure) <= tolerance) {
      shards++;
    }
    return shards;
  }

  static boolean costsCoverage(double remainder, Sizing sizing, int shards, double tau) {
    return remainder > 1;
  }
}
