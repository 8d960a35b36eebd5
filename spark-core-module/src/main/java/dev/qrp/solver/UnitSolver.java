package dev.qrp.solver;

import dev.qrp.matrix.Block;
import dev.qrp.matrix.Units;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.numeric.Selection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Solves a problem whose rows are {@linkplain Pivots#kinks differences from pivots}, with each
 * unit's intercept free.
 *
 * <p>A unit with one such row has one kink, where that row passes the pivot, and so acts as an
 * ordinary row. A unit with more is held to its pivot while {@link LevelSolver} moves the slopes.
 * It then changes pivots, unless the weight that the pivot must count as below lies within its own.
 * Each round lowers the loss.
 */
public final class UnitSolver {
  private static final int MOST_ROUNDS = 300;

  private final Problem problem;
  private final Units units;
  private final double[] targets;

  /** The linear term, with what the lone kinks leave of their rows. */
  private final double[] below;

  /** The plane is the one at which the pivots were chosen. */
  private UnitSolver(Problem problem, Plane plane) {
    this.problem = problem;
    below = problem.below().clone();
    Block rows = problem.rows();
    double[] residuals = plane.residuals(rows, problem.geometry());
    double[] weights = rows.weights().clone();
    double[] ids = rows.carried(Units.ID);
    double[] pivotWeights = Arithmetic.multiply(weights, rows.carried(Pivots.PIVOT_WEIGHT));
    Map<Double, List<Integer>> byUnit = new LinkedHashMap<>();
    IntList loose = new IntList();
    for (int i = 0; i < ids.length; i++) {
      if (ids[i] == Units.LOOSE) {
        loose.add(i);
      } else {
        byUnit.computeIfAbsent(ids[i], id -> new ArrayList<>(2)).add(i);
      }
    }
    IntList chosen = new IntList();
    IntList others = new IntList();
    DoubleStream.Builder newWeights = DoubleStream.builder();
    DoubleStream.Builder newTargets = DoubleStream.builder();
    for (List<Integer> own : byUnit.values()) {
      // Sampled rows stand for others, and so must their pivot.
      int lead = Collections.max(own, Comparator.comparingDouble(i -> pivotWeights[i]));
      double target = weights[lead] * rows.carried(Pivots.PIVOT_BELOW)[lead];
      double all = pivotWeights[lead];
      for (int i : own) {
        target += residuals[i] < 0 ? weights[i] : 0;
        all += weights[i];
      }
      target = Math.max(0, Math.min(all, target));
      if (own.size() == 1) {
        double least = Math.max(0, target - pivotWeights[lead]);
        rows.design().addRow(lead, least, below);
        weights[lead] = Math.min(weights[lead], target) - least;
        if (weights[lead] > 1e-10 * all) {
          loose.add(lead);
        }
        continue;
      }
      newTargets.add(target);
      // A row less itself is the pivot.
      chosen.add(lead);
      others.add(lead);
      newWeights.add(pivotWeights[lead]);
      for (int i : own) {
        chosen.add(i);
        others.add(-1);
        newWeights.add(weights[i]);
      }
    }
    double[] newIds =
        Arrays.copyOf(
            Arithmetic.gather(ids, chosen.toArray(), chosen.size()), chosen.size() + loose.size());
    for (int i : loose.toArray()) {
      chosen.add(i);
      others.add(-1);
      newWeights.add(weights[i]);
    }
    units =
        Units.of(
            rows.differences(chosen.toArray(), others.toArray())
                .withWeights(newWeights.build().toArray())
                .with(Units.ID, newIds));
    targets = Arrays.copyOf(newTargets.build().toArray(), units.count());
  }

  public static boolean suits(Problem problem) {
    return problem.rows().carried(Pivots.PIVOT_WEIGHT).length > 0;
  }

  /** The result only guides a search, so one that runs out of rounds is returned as it stands. */
  public static Solution solve(Problem problem, double tau, Plane start) {
    UnitSolver solver = new UnitSolver(problem, start);
    Pivots pivots = Pivots.of(solver.units, solver.targets, start, problem.geometry());
    Solution solution = new Solution(start, true);
    for (int round = 0; round < MOST_ROUNDS; round++) {
      Problem held = solver.heldTo(pivots);
      solution = LevelSolver.solve(held, tau, solution.plane());
      if (!solution.optimal() || Arrays.stream(pivots.pivots()).allMatch(pivot -> pivot < 0)) {
        break;
      }
      double[] residuals = solution.plane().residuals(held.rows(), problem.geometry());
      int[] next =
          solver.changed(
              pivots,
              residuals,
              Simplex.certificate(held, tau, solution.plane())
                  .orElseGet(() -> Simplex.sides(residuals)),
              round);
      if (Arrays.equals(next, pivots.pivots())) {
        break;
      }
      pivots =
          Pivots.through(solver.units, solver.targets, next, solution.plane(), problem.geometry());
    }
    return solution;
  }

  /** Whether the rows on a plane can cancel the gradient in the slopes and in every intercept. */
  public static boolean proves(Problem problem, double tau, Plane plane) {
    UnitSolver solver = new UnitSolver(problem, plane);
    Pivots pivots = Pivots.of(solver.units, solver.targets, plane, problem.geometry());
    Problem held = solver.heldTo(pivots);
    // At the end of a flat stretch, a row can be level with its pivot and yet make no kink.
    if (held.rows().rows() == 0 && problem.rows().rows() > 0) {
      return problem.geometry().scoreLength(held.gradient(tau, plane))
          <= Simplex.weightResolution(problem);
    }
    return Simplex.certificate(held, tau, plane)
        .filter(
            shares ->
                IntStream.range(0, solver.targets.length)
                    .allMatch(unit -> solver.balances(pivots, unit, shares)))
        .isPresent();
  }

  private Problem heldTo(Pivots pivots) {
    double[] linear = below.clone();
    for (int unit = 0; unit < targets.length; unit++) {
      if (pivots.pivots()[unit] >= 0) {
        units.block().design().addRow(pivots.pivots()[unit], targets[unit], linear);
      }
    }
    return new Problem(
        pivots.rows(), problem.weight(), problem.total(), linear, problem.geometry());
  }

  private boolean balances(Pivots pivots, int unit, double[] shares) {
    if (pivots.pivots()[unit] < 0) {
      return true;
    }
    double left = targets[unit];
    for (int i = pivots.starts()[unit]; i < pivots.starts()[unit + 1]; i++) {
      left -= pivots.rows().weights()[i] * shares[i];
    }
    return Pivots.isWithin(
        left,
        pivots.pivotWeight(unit),
        Simplex.weightResolution(problem) + 1e-9 * pivots.pivotWeight(unit));
  }

  /**
   * A unit whose intercept is right, but which does not balance, passes to a row that is level with
   * its pivot. That frees the pivot to leave.
   */
  private int[] changed(Pivots pivots, double[] residuals, double[] shares, int round) {
    int[] next = pivots.pivots().clone();
    Selection selection = new Selection(units.block().rows());
    for (int unit = 0; unit < next.length; unit++) {
      if (!balances(pivots, unit, shares)) {
        int own = unit;
        int[] level =
            IntStream.range(pivots.starts()[unit], pivots.starts()[unit + 1])
                .filter(i -> residuals[i] == 0)
                .map(i -> pivots.source(own, i))
                .toArray();
        int best = pivots.quantile(unit, residuals, selection);
        next[unit] = best == next[unit] && level.length > 0 ? level[round % level.length] : best;
      }
    }
    return next;
  }
}
