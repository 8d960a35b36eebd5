package dev.qrp.solver;

import dev.qrp.data.Field;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.Units;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Selection;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The rows of some units, each less its unit's pivot. At given slopes, a unit's best intercept
 * passes through that row, which is the weighted quantile of its residuals. So the differences have
 * the loss and the gradient of the slopes alone.
 *
 * @param pivots by unit; −1 for loose rows
 * @param targets by unit, the weight that must lie below its intercept
 * @param rows the differences, without the pivots
 * @param starts each unit's first difference, and last their number
 */
public record Pivots(
    Units units, double[] targets, int[] pivots, Block rows, int[] starts, double[] residuals) {
  /**
   * Each difference carries its pivot's weight, and the part of that which counts as below, as
   * multiples of its own weight.
   */
  static final Field PIVOT_WEIGHT = Field.derived("pivot's weight");

  static final Field PIVOT_BELOW = Field.derived("pivot's weight below");

  /** Of a unit's weight, for the rounding of its sums. */
  private static final double SLACK = 1e-11;

  private static final int MOST_CHOICES = 5;

  /** In a unit of so few rows, comparing all pairs is quicker than selection. */
  private static final int SHORT = 14;

  public static Pivots of(Units units, double tau, Plane plane, Geometry geometry) {
    return of(units, Arithmetic.scaled(tau, units.weights()), plane, geometry);
  }

  /**
   * Plain residuals make a first choice. Only the differences can tell ties apart, and they then
   * correct it.
   */
  static Pivots of(Units units, double[] targets, Plane plane, Geometry geometry) {
    Block block = units.block();
    double[] plain =
        Arithmetic.combine(1, block.response(), -1, block.design().times(plane.coefficients()));
    Selection selection = new Selection(block.rows());
    int[] pivots = choose(units, targets, plain);
    Pivots found = through(units, targets, pivots, plane, geometry);
    for (int choice = 1; choice < MOST_CHOICES && !found.areQuantiles(); choice++) {
      Pivots last = found;
      found =
          through(
              units,
              targets,
              IntStream.range(0, pivots.length)
                  .map(
                      unit ->
                          last.isQuantile(unit)
                              ? last.pivots[unit]
                              : last.quantile(unit, last.residuals, selection))
                  .toArray(),
              plane,
              geometry);
    }
    return found;
  }

  /** Each unit's row at the weighted quantile of some residuals; −1 for loose rows. */
  static int[] choose(Units units, double[] targets, double[] residuals) {
    double[] weights = units.block().weights();
    int[] starts = units.starts();
    Selection selection = Selection.shared(0, residuals.length);
    int[] pivots = new int[units.count()];
    for (int unit = 0; unit < pivots.length; unit++) {
      pivots[unit] =
          units.size(unit) <= SHORT
              ? byRank(
                  residuals,
                  weights,
                  starts[unit],
                  starts[unit + 1],
                  targets[unit] * (1 - SLACK / 2))
              : -1;
      if (units.isLoose(unit)) {
        pivots[unit] = -1;
      } else if (pivots[unit] < 0) {
        selection.clear();
        for (int i = starts[unit]; i < starts[unit + 1]; i++) {
          selection.add(residuals[i], weights[i], i);
        }
        pivots[unit] = quantile(selection, targets[unit]);
      }
    }
    return pivots;
  }

  /**
   * The same for a few rows, by weighing those below each in turn. It is −1 where residuals are
   * equal, or rounding leaves no row.
   */
  private static int byRank(double[] residuals, double[] weights, int from, int to, double target) {
    for (int row = from; row < to; row++) {
      double below = 0;
      int lower = 0;
      int higher = 0;
      for (int i = from; i < to; i++) {
        int isLower = Arithmetic.signBit(residuals[i] - residuals[row]);
        below += isLower * weights[i];
        lower += isLower;
        higher += Arithmetic.signBit(residuals[row] - residuals[i]);
      }
      // below < target ≤ below + weight, in one branch.
      if (Math.max((below - target) + Double.MIN_NORMAL, target - below - weights[row]) <= 0) {
        return lower + higher == to - from - 1 ? row : -1;
      }
    }
    return -1;
  }

  static Pivots through(
      Units units, double[] targets, int[] pivots, Plane plane, Geometry geometry) {
    int[] starts = new int[pivots.length + 1];
    for (int unit = 0; unit < pivots.length; unit++) {
      starts[unit + 1] = starts[unit] + units.size(unit) - (pivots[unit] < 0 ? 0 : 1);
    }
    int[] chosen = new int[starts[pivots.length]];
    int[] others = new int[chosen.length];
    int at = 0;
    for (int unit = 0; unit < pivots.length; unit++) {
      for (int i = units.starts()[unit]; i < units.starts()[unit + 1]; i++) {
        if (i != pivots[unit]) {
          chosen[at] = i;
          others[at++] = pivots[unit];
        }
      }
    }
    Block rows = units.block().differences(chosen, others);
    return new Pivots(units, targets, pivots, rows, starts, plane.residuals(rows, geometry));
  }

  /** The block's row of one of a unit's differences. */
  public int source(int unit, int difference) {
    int row = units.starts()[unit] + difference - starts[unit];
    return pivots[unit] >= 0 && row >= pivots[unit] ? row + 1 : row;
  }

  public double pivotWeight(int unit) {
    return units.block().weights()[pivots[unit]];
  }

  /** The weight that counts as below, of the pivot and of any rows that are level with it. */
  public double pivotBelow(int unit) {
    double left = targets[unit];
    for (int i = starts[unit]; i < starts[unit + 1]; i++) {
      left -= rows.weights()[i] * Arithmetic.signBit(residuals[i]);
    }
    return left;
  }

  /** False only where rounding gives rows no order. */
  public boolean areQuantiles() {
    return IntStream.range(0, pivots.length).allMatch(this::isQuantile);
  }

  private boolean isQuantile(int unit) {
    if (pivots[unit] < 0) {
      return true;
    }
    double level = pivotWeight(unit);
    for (int i = starts[unit]; i < starts[unit + 1]; i++) {
      level += residuals[i] == 0 ? rows.weights()[i] : 0;
    }
    return isWithin(pivotBelow(unit), level, SLACK * targets[unit]);
  }

  static boolean isWithin(double weight, double most, double slack) {
    return weight >= -slack && weight <= most + slack;
  }

  /** The block's row at a unit's quantile, given its differences' residuals. */
  int quantile(int unit, double[] given, Selection selection) {
    selection.clear();
    selection.add(0, pivotWeight(unit), pivots[unit]);
    for (int i = starts[unit]; i < starts[unit + 1]; i++) {
      selection.add(given[i], rows.weights()[i], source(unit, i));
    }
    return quantile(selection, targets[unit]);
  }

  private static int quantile(Selection selection, double target) {
    return selection.row(selection.reachingOrLast(target * (1 - SLACK / 2)));
  }

  /**
   * A unit's intercept. Where all between the pivot and the next row are as good, it is their
   * middle.
   */
  public double intercept(int unit, Plane plane) {
    double next =
        Arrays.stream(residuals, starts[unit], starts[unit + 1])
            .filter(residual -> residual >= 0)
            .min()
            .orElse(0);
    return plane.realResidual(units.block(), pivots[unit])
        + (pivotBelow(unit) >= pivotWeight(unit) - SLACK * targets[unit] ? next / 2 : 0);
  }

  /** The differences with all that {@link UnitSolver} needs to know of their units. */
  public Block kinks() {
    double[] weights = new double[rows.rows()];
    double[] below = new double[rows.rows()];
    for (int unit = 0; unit < pivots.length; unit++) {
      if (pivots[unit] >= 0) {
        double share = pivotBelow(unit);
        for (int i = starts[unit]; i < starts[unit + 1]; i++) {
          weights[i] = pivotWeight(unit) / rows.weights()[i];
          below[i] = share / rows.weights()[i];
        }
      }
    }
    return rows.with(PIVOT_WEIGHT, weights).with(PIVOT_BELOW, below);
  }

  /** Loose rows in a form that can be stacked with {@link #kinks}. */
  public static Block alike(Block loose) {
    return loose
        .with(PIVOT_WEIGHT, new double[loose.rows()])
        .with(PIVOT_BELOW, new double[loose.rows()]);
  }
}
