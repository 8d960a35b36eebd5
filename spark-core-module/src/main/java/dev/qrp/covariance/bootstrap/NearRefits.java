package dev.qrp.covariance.bootstrap;

import dev.qrp.covariance.Bundles;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.LevelSolver;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import dev.qrp.solver.Reweighting;
import dev.qrp.solver.Solution;
import java.util.BitSet;
import java.util.Optional;

/**
 * Refits one level on rows in memory, again and again from the same plane. The first refits show
 * how far each row's fitted value moves. Later ones free only the rows within that reach, and check
 * the others.
 */
public final class NearRefits {
  private static final int LEARNING_REFITS = 6;

  /** Rows within this many of their typical moves from the plane are free. */
  private static final double FREE_MOVES = 3.5;

  /**
   * The share of the rows' resistance to a step that the sample's error may cancel. At 1 the step
   * has no end, and a sample of 100 rows for each column and side errs by about 0.15.
   */
  private static final double MOST_SAMPLING_ERROR = 0.5;

  /** Rows with their residuals at the plane, and their bundles. */
  private record Rows(Block block, double[] residuals, int[][] members, double[] shockShares) {
    double weight(int row, double[] multipliers) {
      double sum = 0;
      for (int[] layer : members) {
        sum += multipliers[layer[row]];
      }
      return 1 + shockShares[row] * (sum - 1);
    }

    Rows select(int[] chosen) {
      return new Rows(
          block.select(chosen),
          Arithmetic.gather(residuals, chosen, chosen.length),
          Bundles.select(members, chosen),
          Arithmetic.gather(shockShares, chosen, chosen.length));
    }
  }

  private final Objective objective;
  private final Plane plane;
  private final Geometry geometry;
  private final double weight;
  private final Rows all;
  private final double[] squaredMoves;
  private final double[] moved;
  private final BitSet isFree = new BitSet();
  private Rows free;
  private int refits;

  public NearRefits(
      Block rows,
      Objective objective,
      Plane plane,
      Bundles bundles,
      Geometry geometry,
      double weight) {
    this.objective = objective;
    this.plane = plane;
    this.geometry = geometry;
    this.weight = weight;
    Block quick =
        rows.withValues(rows.design().denseIfNarrow(), rows.response()).withReach(rows.reach());
    all =
        new Rows(
            quick, plane.residuals(quick, geometry), bundles.in(rows), bundles.shockShares(rows));
    free = all;
    isFree.set(0, rows.rows());
    squaredMoves = new double[rows.rows()];
    moved = new double[rows.rows()];
  }

  /**
   * How far a refit moves the coefficients, or nothing if it finds no optimum or runs away. The
   * gradient is that of the reweighted loss over all of the data, at the plane.
   */
  public Optional<double[]> step(double[] multipliers, double[] gradient) {
    Solution solution = solve(free, multipliers, gradient, plane);
    while (solution.optimal() && freesStrays(solution.plane())) {
      solution = solve(free, multipliers, gradient, solution.plane());
    }
    if (!solution.optimal()) {
      solution = solve(all, multipliers, gradient, plane);
      solution.plane().residuals(all.block, geometry, moved);
    }
    double[] step =
        Arithmetic.combine(1, solution.plane().coefficients(), -1, plane.coefficients());
    if (!solution.optimal() || runsAway(multipliers, Arithmetic.dot(gradient, step))) {
      return Optional.empty();
    } else if (++refits <= LEARNING_REFITS) {
      learn();
    }
    return Optional.of(step);
  }

  /**
   * Whether the rows are too poor a sample for the last step, given the slope of the whole loss
   * along it. Far along the step, the loss rises by the rows' check losses of their moves, less the
   * sample's error in that slope. With all of the rows, the error is 0.
   */
  private boolean runsAway(double[] multipliers, double slope) {
    double tau = objective.taus()[0];
    double[] weights = all.block.weights();
    double ownSlope = 0;
    double resistance = 0;
    for (int i = 0; i < moved.length; i++) {
      double rise = weights[i] * all.weight(i, multipliers) * (all.residuals[i] - moved[i]);
      ownSlope += rise * (Arithmetic.signBit(all.residuals[i]) - tau);
      resistance += rise * (1 - Arithmetic.signBit(rise) - tau);
    }
    return ownSlope - slope
        > MOST_SAMPLING_ERROR * resistance + weight * geometry.tolerance(plane.coefficients());
  }

  private Solution solve(Rows rows, double[] multipliers, double[] gradient, Plane start) {
    Block weighted =
        Reweighting.by((block, row) -> rows.weight(row, multipliers)).apply(rows.block);
    return LevelSolver.solve(
        objective.addTo(
            Problem.given(
                weighted, rows.residuals, weight, new double[gradient.length], gradient, geometry)),
        objective.taus()[0],
        start);
  }

  /** Frees the held rows that a plane puts on the other side, and tells whether there were any. */
  private boolean freesStrays(Plane found) {
    found.residuals(all.block, geometry, moved);
    int before = isFree.cardinality();
    for (int i = 0; i < moved.length; i++) {
      if (Arithmetic.signBit(moved[i]) != Arithmetic.signBit(all.residuals[i])) {
        isFree.set(i);
      }
    }
    boolean strayed = isFree.cardinality() > before;
    free = strayed ? all.select(isFree.stream().toArray()) : free;
    return strayed;
  }

  private void learn() {
    for (int i = 0; i < moved.length; i++) {
      squaredMoves[i] +=
          (moved[i] - all.residuals[i]) * (moved[i] - all.residuals[i]) / LEARNING_REFITS;
    }
    if (refits == LEARNING_REFITS) {
      for (int i = 0; i < moved.length; i++) {
        isFree.set(
            i,
            Plane.isTie(all.residuals[i])
                || Math.abs(all.residuals[i]) <= FREE_MOVES * Math.sqrt(squaredMoves[i]));
      }
      free = all.select(isFree.stream().toArray());
    }
  }
}
