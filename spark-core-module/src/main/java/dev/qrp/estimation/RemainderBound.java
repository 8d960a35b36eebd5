package dev.qrp.estimation;

/** Placeholder until calibrated. */
public final class RemainderBound {
  public static final double DEFAULT_TOLERANCE = 1;
  public static final double DEFAULT_FAILURE = 0.05;

  private RemainderBound() {}

  public static int mostShards(Sizing sizing, double tolerance, double failure) {
    return 1;
  }

  static boolean costsCoverage(double remainder, Sizing sizing, int shards, double tau) {
    return remainder > 1;
  }
}
