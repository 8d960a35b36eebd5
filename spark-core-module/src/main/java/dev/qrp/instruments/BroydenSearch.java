package dev.qrp.instruments;

import dev.qrp.numeric.Arithmetic;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * For several coefficients: Newton steps, with Broyden's (1965) estimate of the derivative. Within
 * a standard error the miss is ragged, so short steps teach it nothing, and a step that overshoots
 * halves those that follow.
 */
final class BroydenSearch implements RootSearch {
  /**
   * An update divides by the share of a step that the miss followed, so a small one is passed over.
   */
  private static final double LEAST_AGREEMENT = 0.1;

  /** Of steps that keep falling short. It is below 2, so that a halving is not undone at once. */
  private static final double GROWTH = 1.3;

  /** In standard errors: a miss that is as good as a root, and a step that shows the derivative. */
  private static final double NEAR = 0.3;

  /** About the inverse of α's covariance. */
  private final double[][] metric;

  /** The most that a step moves each α. */
  private final double[] ranges;

  /** Takes a miss to the step that removes it. */
  private final double[][] inverse;

  private double[] last;
  private double[] lastMiss = {};
  private double[] best;
  private double leastMiss = Double.POSITIVE_INFINITY;
  private double damping = 1;

  BroydenSearch(double[] start, double[][] metric, double[] ranges) {
    this.metric = metric;
    this.ranges = ranges;
    inverse = Arithmetic.identity(start.length);
    last = start;
    best = start;
  }

  private double inner(double[] left, double[] right) {
    return Arithmetic.dot(left, Arithmetic.times(metric, right));
  }

  private double size(double[] step) {
    return Math.sqrt(inner(step, step));
  }

  @Override
  public void record(double[] alpha, double[] miss) {

    if (lastMiss.length > 0) {
      double[] step = Arithmetic.combine(1, alpha, -1, last);
      double[] expected = Arithmetic.times(inverse, Arithmetic.combine(1, lastMiss, -1, miss));
      double agreement = inner(step, expected) / inner(step, step);
      if (size(step) > NEAR && agreement > LEAST_AGREEMENT) {
        double[] row = Arithmetic.weightedSum(Arithmetic.times(metric, step), inverse);
        for (int j = 0; j < inverse.length; j++) {
          Arithmetic.addScaled(inverse[j], (step[j] - expected[j]) / inner(step, expected), row);
        }
      }
      boolean overshot = inner(miss, lastMiss) < 0 && size(miss) > size(lastMiss) / 2;
      damping =
          overshot
              ? damping / 2
              : Math.min(2, size(miss) > size(lastMiss) / 2 ? GROWTH * damping : damping);
    }
    last = alpha;
    lastMiss = miss;
  }

  @Override
  public Stream<double[]> next() {
    if (lastMiss.length == 0) {
      return Stream.<double[]>of(last);
    }
    if (!(size(lastMiss) >= leastMiss)) {
      best = last;
      leastMiss = size(lastMiss);
    }
    double[] step = Arithmetic.times(inverse, lastMiss);
    double excess =
        IntStream.range(0, step.length)
            .mapToDouble(j -> damping * Math.abs(step[j]) / ranges[j])
            .max()
            .orElseThrow();
    return !(leastMiss > TOLERANCE)
        ? Stream.empty()
        : Stream.<double[]>of(Arithmetic.combine(1, last, damping / Math.max(1, excess), step));
  }

  @Override
  public double[] best() {
    return best;
  }

  @Override
  public int roots(double apart) {
    return leastMiss > NEAR ? 0 : 1;
  }
}
