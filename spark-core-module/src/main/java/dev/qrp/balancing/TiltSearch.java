package dev.qrp.balancing;

import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Newton's method for one arm's λ, which minimises the convex Σ exp(z′λ) − target′λ. A step that
 * does not descend is halved.
 */
final class TiltSearch {
  /** The gap that may remain between two means, in standard deviations. */
  private static final double BALANCED = 1e-8;

  /** Relative to the greatest eigenvalue, one that only rounding makes. */
  private static final double NO_VARIATION = 1e-12;

  private final double[] target;
  private double[] best = {};
  private double[] step = {};
  private double least = Double.POSITIVE_INFINITY;
  private double[] gaps = {0};
  private double[][] inverse = {};
  private boolean open;

  /** The Gram matrix is that of the arm's rows as they are. */
  TiltSearch(double[] target, double[][] gram) {
    this.target = target;
    open = target[0] > 0 && gram[0][0] > 0;
    if (open) {
      best = new double[target.length];
      step = new double[target.length];
      best[0] = Math.log(target[0] / gram[0][0]);
      step(Arithmetic.scaled(target[0] / gram[0][0], gram));
    }
  }

  boolean isOpen() {
    return open;
  }

  boolean isSolved() {
    return Math.abs(gaps[furthest()]) <= BALANCED;
  }

  /** The column whose mean is furthest from its target. */
  int furthest() {
    return IntStream.range(Math.min(1, gaps.length - 1), gaps.length)
        .boxed()
        .max(Comparator.comparingDouble(j -> Math.abs(gaps[j])))
        .orElseThrow();
  }

  /** The one to try next, or else the last. */
  double[] lambda() {
    return open ? Arithmetic.combine(1, best, 1, step) : best;
  }

  double[][] inverse() {
    return inverse;
  }

  /** Takes Σ exp(z′λ) zz′ at {@link #lambda}. */
  void step(double[][] gram) {
    if (!open) {
      return;
    }
    double value = (gram[0][0] - Arithmetic.dot(target, lambda())) / target[0];
    if (!(value <= least + 1e-12)) {
      step = Arithmetic.scaled(0.5, step);
      return;
    }
    best = lambda();
    least = value;
    gaps = Arithmetic.combine(1 / target[0], target, -1 / target[0], gram[0]);
    inverse = pseudoInverse(gram);
    step = Arithmetic.scaled(target[0], Arithmetic.times(inverse, gaps));
    // Once no step gains, what is left lies in a direction in which the arm does not vary.
    open =
        !(isSolved() && Math.abs(gaps[0]) <= BALANCED)
            && Arithmetic.dot(step, gaps) > BALANCED * BALANCED * 1e-4;
  }

  private static double[][] pseudoInverse(double[][] gram) {
    Factorisations.Spectrum spectrum = Factorisations.spectrum(gram);
    double[] values = spectrum.values();
    double[][] shrunk = new double[values.length][];
    Arrays.setAll(
        shrunk,
        j ->
            Arithmetic.scaled(
                values[j] > NO_VARIATION * values[values.length - 1] ? 1 / values[j] : 0,
                spectrum.vectors()[j]));
    return Arithmetic.product(Arithmetic.transpose(spectrum.vectors()), shrunk);
  }
}
