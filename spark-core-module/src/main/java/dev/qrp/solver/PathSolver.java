package dev.qrp.solver;

import dev.qrp.numeric.Normal;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Solves many levels exactly on rows in memory.
 *
 * <p>The outer levels come first, and each other level starts from the interpolation of two solved
 * neighbours. Levels between two solved ones only see the rows between those planes, plus a margin,
 * so the work grows with the logarithm of the number of levels.
 */
public final class PathSolver {
  /** Screening costs a copy, which pays only if it keeps less than this share of the rows. */
  private static final double WORTH_COPYING = 0.6;

  private final double[] taus;
  private final Solution[] solutions;
  private final int allRows;

  private PathSolver(double[] taus, int allRows) {
    this.taus = taus;
    this.allRows = allRows;
    solutions = new Solution[taus.length];
  }

  /** The levels must rise, and the rows must carry their reach. */
  public static List<Solution> solve(Problem problem, double[] taus) {
    PathSolver solver = new PathSolver(taus, problem.rows().rows());
    int last = taus.length - 1;
    solver.solutions[0] = LevelSolver.solve(problem, taus[0]);
    if (last > 0) {
      solver.solutions[last] = LevelSolver.solve(problem, taus[last]);
    }
    solver.solveBetween(problem, 0, last);
    return List.of(solver.solutions);
  }

  private void solveBetween(Problem problem, int first, int last) {
    int size = problem.rows().rows();
    double span = taus[last] - taus[first];
    // The standard deviation, in rows, of a plane about the interpolation of its neighbours.
    double shift = Math.sqrt(allRows * span * problem.width() / 4);
    double margin = (NearZone.deviations(shift) + 1) * shift + 4 * problem.width() + 20;
    if (last - first <= 2 || span * allRows + 2 * margin > WORTH_COPYING * size) {
      bisect(problem, first, last);
      return;
    }
    Corridor corridor =
        new Corridor(
            problem,
            solutions[first].plane(),
            solutions[last].plane(),
            margin * problem.dataWeight() / allRows);
    bisect(corridor.inside(), first, last);
    BitSet straying =
        corridor.straying(
            Arrays.stream(solutions, first + 1, last)
                .map(solution -> solution.optimal() ? solution.plane() : solutions[first].plane())
                .toList());
    for (int level = first + 1; level < last; level++) {
      if (!solutions[level].optimal()) {
        solutions[level] = LevelSolver.solve(problem, taus[level], guess(first, last, level));
      } else if (straying.get(level - first - 1)) {
        solutions[level] = LevelSolver.solve(problem, taus[level], solutions[level].plane());
      }
    }
  }

  private void bisect(Problem problem, int first, int last) {
    if (last - first < 2) {
      return;
    }
    int middle = (first + last) / 2;
    solutions[middle] = LevelSolver.solve(problem, taus[middle], guess(first, last, middle));
    if (solutions[middle].optimal()) {
      solveBetween(problem, first, middle);
      solveBetween(problem, middle, last);
    } else {
      // The caller, which has more rows, solves these again.
      Arrays.fill(solutions, first + 1, last, solutions[middle]);
    }
  }

  /** Quantile functions are nearly straight in Φ⁻¹(τ). */
  private Plane guess(int first, int last, int level) {
    double from = Normal.quantile(taus[first]);
    return solutions[first]
        .plane()
        .towards(
            solutions[last].plane(),
            (Normal.quantile(taus[level]) - from) / (Normal.quantile(taus[last]) - from));
  }
}
