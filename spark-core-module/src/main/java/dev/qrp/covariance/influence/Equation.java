package dev.qrp.covariance.influence;

import dev.qrp.matrix.Block;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import java.io.Serializable;

/**
 * An estimating equation, Σ ψz = 0, from which {@link Influences} gets errors. It travels to
 * executors.
 */
@FunctionalInterface
public interface Equation extends Serializable {
  void add(Block block, EquationSums sums);

  /**
   * That of an ordinary fit to some rows, with a window of the given half-width for its density.
   */
  static Equation ofFit(double tau, Plane plane, Geometry geometry, double window) {
    return (block, sums) -> {
      double[] residuals = plane.residuals(block, geometry);
      sums.addScores(block, Problem.scores(block, residuals, tau));
      sums.addBread(block, densities(block, residuals, window));
    };
  }

  /** The rows of the vertex are there by construction, and do not count. */
  static boolean isInWindow(double residual, double window) {
    return Math.abs(residual) <= window && residual != 0;
  }

  /** Each row's w/2δ inside the window. */
  static double[] densities(Block block, double[] residuals, double window) {
    double[] densities = new double[residuals.length];
    for (int i = 0; i < densities.length; i++) {
      densities[i] = isInWindow(residuals[i], window) ? block.weights()[i] / 2 / window : 0;
    }
    return densities;
  }
}
