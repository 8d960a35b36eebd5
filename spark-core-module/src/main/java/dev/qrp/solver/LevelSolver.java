package dev.qrp.solver;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.IntList;
import dev.qrp.numeric.Selection;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Solves one level exactly, by row screening (Portnoy and Koenker, 1997).
 *
 * <p>The gradient's length tells how many rows will change sides. The solver keeps the nearest
 * rows, solves for those alone in the same way, and checks the rest. Conjugate-gradient steps bring
 * the start closer at each depth, so the simplex only ever sees a few rows for each column.
 */
public final class LevelSolver {
  private static final int ROWS_PER_COLUMN = 3;
  private static final int SPARE_ROWS = 20;

  /** Every pivot reads the spare rows, so a wide problem keeps fewer for each column. */
  private static final int MOST_SPARE = 150;

  /** For each column, on each side of the plane. */
  private static final double SPARE_AFTER_SMOOTHING = 0.8;

  private static final int DESCENT_STEPS = 40;
  private static final int WEIGHTS_SAMPLED = 15;
  private static final int SUBSAMPLE = 17;

  private LevelSolver() {}

  /** Solves without a guess, starting from the solution on a subsample. */
  public static Solution solve(Problem problem, double tau) {
    int count = (problem.rows().rows() - problem.extraRows().length) / SUBSAMPLE;
    Plane start = Plane.zero(problem.width());
    if (count > 10 * problem.width() + 100) {
      int[] chosen =
          IntStream.range(0, count)
              .map(i -> i * SUBSAMPLE + (int) (Hashing.uniform(i, count) * SUBSAMPLE))
              .filter(problem.rows()::isData)
              .toArray();
      start = solve(problem.subsample(chosen), tau).plane();
    }
    return solve(problem, tau, start);
  }

  public static Solution solve(Problem problem, double tau, Plane guess) {
    int[] extra = problem.extraRows();
    int size = problem.rows().rows() - extra.length;
    int spare =
        Math.min(ROWS_PER_COLUMN * problem.width(), MOST_SPARE + problem.width() / 2) + SPARE_ROWS;
    boolean smooths = size <= 8 * spare && SmoothedStart.suits(problem);
    Position position =
        new Position(problem, smooths ? SmoothedStart.from(problem, tau, guess) : guess);
    if (smooths) {
      spare = (int) (SPARE_AFTER_SMOOTHING * problem.width());
    } else if (size <= 5 * spare) {
      return Simplex.solve(problem, tau, position);
    }
    double meanWeight =
        (Arithmetic.sum(problem.rows().weights()) - (problem.weight() - problem.dataWeight()))
            / size;
    double shift =
        smooths
            ? 0
            : descend(
                problem,
                tau,
                position,
                Math.min(meanWeight, 2 * middleWeight(problem.rows()))
                    * Math.max(size / 50.0, problem.width() / 2.0));
    boolean[] kept = new boolean[size + extra.length];
    Arrays.stream(extra).forEach(row -> kept[row] = true);
    double widening = 1;
    Plane start = position.plane();
    int[] near =
        widen(problem, position, kept, NearZone.deviations(shift / meanWeight) * shift, spare);
    while (near.length - extra.length <= 0.7 * size) {
      Solution solution =
          solve(problem.keeping(near, position.residuals(), position.below()), tau, start);
      IntList strays =
          solution.optimal()
              ? strays(problem, position.residuals(), solution.plane(), kept)
              : new IntList();
      if (solution.optimal() && strays.size() == 0) {
        return solution;
      }
      if (solution.optimal() && strays.size() < near.length / 4) {
        start = solution.plane();
        Arrays.stream(strays.toArray()).forEach(row -> kept[row] = true);
        near = IntStream.concat(Arrays.stream(near), Arrays.stream(strays.toArray())).toArray();
      } else {
        // With ties, a wider zone can hold the same rows.
        for (int before = near.length; near.length == before; ) {
          widening *= 2.5;
          near =
              widen(
                  problem,
                  position,
                  kept,
                  widening * NearZone.deviations(shift / meanWeight) * shift,
                  widening * spare);
        }
      }
    }
    return Simplex.solve(problem, tau, position);
  }

  /**
   * Polak–Ribière steps in the metric Σ, until the gradient is short enough or stops shrinking.
   * With extra rows they are proximal steps, which have no momentum.
   */
  private static double descend(Problem problem, double tau, Position position, double goal) {
    boolean kinked = problem.extraRows().length > 0;
    Geometry geometry = problem.geometry();
    double[] residuals = position.residuals();
    Kinks kinks = new Kinks(problem, residuals);
    Supplier<double[]> settled =
        () ->
            kinks.settle(
                position.gradient(tau),
                residuals,
                kinked ? Kinks.curvature(problem.rows(), residuals) : 0);
    double[] gradient = settled.get();
    double[] steepest = geometry.solve(gradient);
    double[] direction = Arithmetic.scaled(-1, steepest);
    double square = Arithmetic.dot(gradient, steepest);
    double best = square;
    double spread = spread(residuals);
    // A step costs as much as a pivot, and a wide problem needs thousands of those.
    int patience = Math.max(3, problem.width() / 25);
    for (int step = 0, stalled = 0;
        step < DESCENT_STEPS * patience / 3 && stalled < patience && square > goal * goal;
        step++) {
      double descent = -Arithmetic.dot(position.gradient(tau), direction);
      if (!(descent > 0) || position.search(direction, descent, new int[0], -1) < 0) {
        break;
      }
      gradient = settled.get();
      double overlap = Arithmetic.dot(gradient, steepest);
      steepest = geometry.solve(gradient);
      double newSquare = Arithmetic.dot(gradient, steepest);
      direction =
          Arithmetic.combine(
              -1, steepest, kinked ? 0 : Math.max(0, (newSquare - overlap) / square), direction);
      direction =
          Arithmetic.dot(gradient, direction) < 0 ? direction : Arithmetic.scaled(-1, steepest);
      square = newSquare;
      // Far from the optimum the gradient keeps its length, and only the residuals show progress.
      double before = spread;
      spread = spread(residuals);
      stalled = square < 0.8 * best || spread < 0.98 * before ? 0 : stalled + 1;
      best = Math.min(best, square);
    }
    return Math.sqrt(Math.max(0, square));
  }

  /** About the median. A few heavy rows far away must not hide many light ones near the plane. */
  private static double middleWeight(Block rows) {
    double[] some = new double[WEIGHTS_SAMPLED];
    Arrays.setAll(some, i -> rows.weights()[(int) ((long) i * rows.rows() / some.length)]);
    return Selection.ranked(some, some.length / 2);
  }

  /** The total size of some of the residuals. */
  private static double spread(double[] residuals) {
    double sum = 0;
    for (int i = 0; i < residuals.length; i += 1 + residuals.length / 512) {
      sum += Math.abs(residuals[i]);
    }
    return sum;
  }

  /** Marks the rows of a zone as kept, and lists all kept rows. */
  private static int[] widen(
      Problem problem, Position position, boolean[] kept, double weight, double count) {
    double[] residuals = position.residuals();
    double[] reach = problem.rows().reach();
    NearZone zone = NearZone.around(problem.rows(), residuals, weight, count);
    IntList near = new IntList();
    for (int i = 0; i < kept.length; i++) {
      if (kept[i] || zone.contains(residuals[i], reach[i])) {
        kept[i] = true;
        near.add(i);
      }
    }
    return near.toArray();
  }

  /** The rows left out that a new plane puts on the other side. */
  private static IntList strays(Problem problem, double[] before, Plane plane, boolean[] kept) {
    double[] after = plane.residuals(problem.rows(), problem.geometry());
    IntList strays = new IntList();
    for (int i = 0; i < after.length; i++) {
      if (Arithmetic.signBit(after[i]) != Arithmetic.signBit(before[i]) && !kept[i]) {
        strays.add(i);
      }
    }
    return strays;
  }
}
