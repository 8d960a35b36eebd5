package dev.qrp.inference;

/** An estimate with its pointwise interval and its band. What cannot be estimated is NaN. */
public record Interval(
    double estimate, double error, double lower, double upper, double bandLower, double bandUpper) {
  public static final Interval EMPTY = around(Double.NaN, Double.NaN, 0, 0);

  /** Simulation noise never makes a band narrower than the interval inside it. */
  static Interval around(double estimate, double error, double pointwise, double uniform) {
    double band = Math.max(pointwise, uniform) * error;
    return new Interval(
        estimate,
        error,
        estimate - pointwise * error,
        estimate + pointwise * error,
        estimate - band,
        estimate + band);
  }
}
