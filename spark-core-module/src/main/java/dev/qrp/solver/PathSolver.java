package dev.qrp.solver;

import dev.qrp.numeric.Normal;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * Solves many levels exactly on rows in memory.
 *
 * <p>The outer levels come first, and each other level starts from the interpolation of two solved
 * neighbours. Levels between two solved ones only see the rows between those planes, plus a margin,
 * so the work grows with the logarithm of the number of levels. On rows in memory, that is half as
 * fast again as the refining passes with brackets.
 */
public final class PathSolver {
  private final double[] taus;
  private final Solution[] solutions;
  private final int allRows;
  private final boolean parallel;

  /** A problem, with the positions in it of the solved levels that bound a corridor. */
  private record Stretch(Problem problem, Map<Integer, Position> ends) {}

  private PathSolver(double[] taus, int allRows, boolean parallel) {
    this.taus = taus;
    this.allRows = allRows;
    this.parallel = parallel;
    solutions = new Solution[taus.length];
  }

  /**
   * The levels must rise, and the rows must carry their reach.
   *
   * @param parallel whether to share the levels among the cores, which changes no digit
   */
  public static List<Solution> solve(Problem problem, double[] taus, boolean parallel) {
    PathSolver solver = new PathSolver(taus, problem.rows().rows(), parallel);
    int last = taus.length - 1;
    int[] ends = IntStream.of(0, last).distinct().toArray();
    solver.each(
        ends.length, at -> solver.solutions[ends[at]] = LevelSolver.solve(problem, taus[ends[at]]));
    solver.solveBetween(new Stretch(problem, new ConcurrentHashMap<>()), 0, last);
    return List.of(solver.solutions);
  }

  private void each(int count, IntConsumer work) {
    IntStream places = IntStream.range(0, count);
    (parallel ? places.parallel() : places).forEach(work);
  }

  private Position end(Stretch stretch, int level) {
    return stretch.ends.computeIfAbsent(
        level, k -> new Position(stretch.problem, solutions[k].plane()));
  }

  private void solveBetween(Stretch stretch, int first, int last) {
    Problem problem = stretch.problem;
    int size = problem.rows().rows();
    double span = taus[last] - taus[first];
    // The standard deviation, in rows, of a plane about the interpolation of its neighbours.
    double shift = Math.sqrt(allRows * span * problem.width() / 4);
    double margin = (NearZone.deviations(shift) + 1) * shift + 4 * problem.width() + 20;
    if (last - first <= 2 || span * allRows + 2 * margin > Anchors.WORTH_COPYING * size) {
      bisect(stretch, first, last);
      return;
    }
    Corridor corridor =
        new Corridor(
            problem,
            end(stretch, first),
            end(stretch, last),
            margin * problem.dataWeight() / allRows);
    bisect(
        new Stretch(
            corridor.inside,
            new ConcurrentHashMap<>(Map.of(first, corridor.lowInside, last, corridor.highInside))),
        first,
        last);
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

  private void bisect(Stretch stretch, int first, int last) {
    if (last - first < 2) {
      return;
    }
    int middle = (first + last) / 2;
    solutions[middle] =
        LevelSolver.solve(stretch.problem, taus[middle], guess(first, last, middle));
    if (solutions[middle].optimal()) {
      int[] bounds = {first, middle, last};
      each(2, half -> solveBetween(stretch, bounds[half], bounds[half + 1]));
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
