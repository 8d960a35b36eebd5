package dev.qrp.numeric;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Probabilities as log(p / (1 − p)), which keeps the digits of both tails. */
public final class Logits {
  /** Beyond it, a tail's probability is too small for a normal quantile to be found from it. */
  public static final double FARTHEST = 700;

  private Logits() {}

  public static double of(double probability) {
    return Math.log(probability / (1 - probability));
  }

  public static double probability(double logit) {
    return 1 / (1 + Math.exp(-logit));
  }

  /** The t for which the upper tail at one logit is exp(−t) times that at an earlier one. */
  public static double depth(double from, double to) {
    return Math.log(probability(-from) / probability(-to));
  }

  /** The starts of equal pieces of a range, which are no wider than given. */
  public static DoubleStream cuts(double from, double to, double widest) {
    int pieces = (int) Math.ceil((to - from) / widest);
    return IntStream.range(0, pieces).mapToDouble(piece -> from + (to - from) * piece / pieces);
  }

  /** The standard normal quantile with the same probability; NaN for 0 and 1. */
  public static double normalScore(double logit) {
    if (!Double.isFinite(logit)) {
      return Double.NaN;
    }
    double tail = probability(-Math.min(FARTHEST, Math.abs(logit)));
    if (tail > 1e-6) {
      return Math.copySign(Normal.quantile(tail), logit);
    }
    // Newton's steps on log Φ, where the inverse error function has lost its digits.
    double score = -Math.sqrt(-2 * Math.log(tail) - 2);
    for (int step = 0; step < 6; step++) {
      score -= Math.log(Normal.cdf(score) / tail) * Normal.cdf(score) / Normal.density(score);
    }
    return Math.copySign(score, logit);
  }
}
