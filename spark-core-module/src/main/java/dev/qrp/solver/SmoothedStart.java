package dev.qrp.solver;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Selection;
import java.util.Arrays;

/**
 * A start for the simplex on a wide problem, which would otherwise need several pivots for each
 * column. The kink of the loss is rounded over a window, as in R's conquer, and conjugate gradients
 * follow the minimiser while the window shrinks. No proof rests on it.
 */
final class SmoothedStart {
  private static final int LEAST_WIDTH = 128;
  private static final int STEPS = 80;
  private static final double SHRINKING = 0.96;
  private static final int LINE_STEPS = 12;

  /** A line search ends at this share of the slope that it began with. */
  private static final double FLAT = 0.05;

  private SmoothedStart() {}

  static boolean suits(Problem problem) {
    return problem.rows().design().entries() >= LEAST_WIDTH
        && problem.extraRows().length == 0
        && problem.rows().rows() > 3 * problem.width();
  }

  static Plane from(Problem problem, double tau, Plane start) {
    Block rows = problem.rows();
    double[] residuals = start.residuals(rows, problem.geometry());
    double[] coefficients = start.coefficients().clone();
    double[] linear = Arithmetic.combine(1, problem.below(), -tau, problem.total());
    double window =
        Selection.ranked(Arrays.stream(residuals).map(Math::abs).toArray(), 2 * problem.width());
    double[] direction = new double[coefficients.length];
    double[] steepest = direction;
    double square = 1;
    for (int step = 0; step < STEPS && window > Plane.LARGEST_TIE; step++, window *= SHRINKING) {
      double[] gradient = linear.clone();
      rows.design().addTransposeTimes(weightsBelow(rows.weights(), residuals, window), gradient);
      double overlap = Arithmetic.dot(gradient, steepest);
      steepest = problem.geometry().solve(gradient);
      double before = square;
      square = Arithmetic.dot(gradient, steepest);
      direction =
          Arithmetic.combine(-1, steepest, Math.max(0, (square - overlap) / before), direction);
      double[] slopes = rows.design().times(direction);
      double length =
          search(rows.weights(), residuals, slopes, Arithmetic.dot(linear, direction), window);
      if (!Double.isFinite(length)) {
        break;
      }
      Arithmetic.addScaled(coefficients, length, direction);
      Arithmetic.addScaled(residuals, -length, slopes);
    }
    return start.movedTo(coefficients, start.tieBreak());
  }

  private static double[] weightsBelow(double[] weights, double[] residuals, double window) {
    double[] below = new double[weights.length];
    for (int i = 0; i < below.length; i++) {
      below[i] = weights[i] * shareBelow(residuals[i], window);
    }
    return below;
  }

  private static double shareBelow(double residual, double window) {
    return Math.max(0, Math.min(1, 0.5 - 0.5 * residual / window));
  }

  /**
   * Newton's steps along a line, or halvings where they would leave the bracket. NaN if they find
   * no minimum.
   */
  private static double search(
      double[] weights, double[] residuals, double[] slopes, double linear, double window) {
    double length = 0;
    double low = 0;
    double high = Double.POSITIVE_INFINITY;
    double first = 0;
    for (int step = 0; step < LINE_STEPS; step++) {
      double rate = linear;
      double curvature = 0;
      for (int i = 0; i < slopes.length; i++) {
        double residual = residuals[i] - length * slopes[i];
        rate += weights[i] * slopes[i] * shareBelow(residual, window);
        curvature +=
            weights[i] * slopes[i] * slopes[i] * Arithmetic.signBit(Math.abs(residual) - window);
      }
      first = step == 0 ? rate : first;
      if (first >= 0 || Math.abs(rate) <= -FLAT * first) {
        return length;
      }
      low = rate < 0 ? length : low;
      high = rate < 0 ? high : length;
      double next = length - 2 * window * rate / curvature;
      length = next > low && next < high ? next : (low + high) / 2;
    }
    return Double.NaN;
  }
}
