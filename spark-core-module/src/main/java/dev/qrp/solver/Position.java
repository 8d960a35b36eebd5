package dev.qrp.solver;

import dev.qrp.matrix.Block;
import dev.qrp.matrix.Scatter;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.numeric.Selection;
import java.util.Arrays;

/** A plane that moves through a problem by exact line searches, with its residuals and gradient. */
final class Position {
  /**
   * A pivot this small beside the direction is rounding error, as for a duplicate of a basis row.
   */
  private static final double PIVOT_MARGIN = 25;

  private final Problem problem;
  private final Block rows;
  private final double[] residuals;
  private Plane plane;

  /** Σ wz over every row with a negative residual, those left out included. */
  private double[] below;

  /** Times a row's reach, the error that real steps since the last reset may have left in it. */
  private double drift;

  private double[] slopes = new double[0];
  private final Scatter flips = new Scatter();
  private final IntList landed = new IntList();

  Position(Problem problem, Plane start) {
    this(problem, start, start.residuals(problem.rows(), problem.geometry()));
  }

  private Position(Problem problem, Plane start, double[] residuals) {
    this(
        problem,
        start,
        residuals,
        Arithmetic.combine(1, problem.below(), 1, Problem.sumBelow(problem.rows(), residuals)));
  }

  private Position(Problem problem, Plane start, double[] residuals, double[] below) {
    this.problem = problem;
    this.residuals = residuals;
    this.below = below;
    rows = problem.rows();
    plane = start;
  }

  /**
   * The same position in a problem on some of the rows, which holds the others on their present
   * sides.
   */
  Position within(Problem smaller, int[] kept) {
    return new Position(
        smaller, plane, Arithmetic.gather(residuals, kept, kept.length), below.clone());
  }

  Plane plane() {
    return plane;
  }

  double[] residuals() {
    return residuals;
  }

  double[] below() {
    return below;
  }

  /** Rows exactly on the plane count as above it. */
  double[] gradient(double tau) {
    return Arithmetic.combine(1, below, -tau, problem.total());
  }

  /** Whether γ is as it was at the last reset, with the given rows still on it. */
  boolean restsOn(int[] basis) {
    double size = problem.geometry().size(plane.coefficients());
    return drift == 0
        && Arrays.stream(basis)
            .allMatch(
                row ->
                    row < 0
                        || Math.abs(plane.realResidual(rows, row))
                            <= plane.rounding(rows, row, size));
  }

  /** Jumps to a plane computed afresh, which clears the rounding error of many steps. */
  void reset(Plane exact, int[] basis) {
    plane = exact;
    drift = 0;
    exact.residuals(rows, problem.geometry(), residuals);
    Arrays.stream(basis).filter(row -> row >= 0).forEach(row -> residuals[row] = 0);
    below = Arithmetic.combine(1, problem.below(), 1, Problem.sumBelow(rows, residuals));
  }

  /**
   * Moves along a direction to the minimum of the loss, a weighted median of the steps at which
   * rows change sides.
   *
   * @param descent the rate at which the loss falls at the start
   * @param pinned rows that stay on the plane
   * @param leaving a row on the plane whose departure {@code descent} already includes, or −1
   * @return the row at which the search stopped, or −1, without a move, if there is none
   */
  int search(double[] direction, double descent, int[] pinned, int leaving) {
    if (slopes.length < rows.rows()) {
      slopes = new double[rows.rows()];
    }
    Arrays.fill(slopes, 0);
    rows.design().addTimes(direction, 1, slopes);
    for (int row : pinned) {
      if (row >= 0 && row != leaving) {
        slopes[row] = 0;
      }
    }
    Selection crossings =
        crossings(PIVOT_MARGIN * problem.geometry().tolerance(direction), leaving);
    int stop = crossings.reaching(descent);
    if (stop < 0) {
      return -1;
    }
    double step = crossings.key(stop);
    int entering = crossings.row(stop);
    int entered =
        Plane.isTie(residuals[entering])
            ? stepAmongTies(direction, step, entering)
            : stepAcross(direction, step, descent, entering, leaving);
    flips.flush(rows.design());
    return entered;
  }

  /** The steps at which rows change sides. A slope within some noise, in reaches, becomes zero. */
  private Selection crossings(double noise, int leaving) {
    double[] weights = rows.weights();
    double[] reach = rows.reach();
    Selection crossings = Selection.shared(0, slopes.length);
    for (int i = 0; i < slopes.length; i++) {
      double slope = slopes[i];
      if (Math.abs(slope) <= noise * reach[i]) {
        slopes[i] = 0;
      } else if (i != leaving) {
        int nears = 1 ^ Arithmetic.signBit(slope) ^ Arithmetic.signBit(residuals[i]);
        crossings.addIf(nears, residuals[i] / slope, weights[i] * Math.abs(slope), i);
      }
    }
    return crossings;
  }

  /** An infinitely small step: only δ moves, and only tied rows can change sides. */
  private int stepAmongTies(double[] direction, double step, int entering) {
    plane =
        plane.movedTo(
            plane.coefficients(),
            Arithmetic.combine(1, plane.tieBreak(), step / Plane.EPSILON, direction));
    for (int i = 0; i < slopes.length; i++) {
      if (Plane.isTie(residuals[i])) {
        update(i, i == entering ? 0 : residuals[i] - step * slopes[i]);
      }
    }
    return entering;
  }

  /** A real step. Of the rows that it lands on together, the jitter decides which one stops it. */
  private int stepAcross(
      double[] direction, double step, double descent, int nearest, int leaving) {
    double[] coefficients = Arithmetic.combine(1, plane.coefficients(), step, direction);
    Plane reached = plane.movedTo(coefficients, plane.tieBreak());
    drift = Math.max(drift, Math.abs(step) * problem.geometry().tolerance(direction));
    double size = problem.geometry().size(coefficients);
    double tolerance = drift + problem.geometry().tolerance(coefficients);
    double[] weights = rows.weights();
    double[] reach = rows.reach();
    double remaining = descent;
    landed.clear();
    for (int i = glide(0, step, tolerance, nearest);
        i < slopes.length;
        i = glide(i + 1, step, tolerance, nearest)) {
      double moved = residuals[i] - step * slopes[i];
      boolean lands =
          slopes[i] != 0
              && Math.abs(moved) <= tolerance * reach[i] + plane.floor
              && Math.abs(moved) <= drift * reach[i] + reached.rounding(rows, i, size);
      if (lands || i == nearest) {
        landed.add(i);
      } else if (Arithmetic.signBit(moved) != Arithmetic.signBit(residuals[i])) {
        remaining -= i == leaving ? 0 : weights[i] * Math.abs(slopes[i]);
        update(i, moved);
      } else {
        residuals[i] = moved;
      }
    }
    Selection crossings = Selection.shared(0, landed.size());
    for (int at = 0; at < landed.size(); at++) {
      int row = landed.get(at);
      if (row != leaving && (slopes[row] < 0) == (residuals[row] < 0)) {
        crossings.add(
            plane.tieGap(rows, row) / slopes[row], weights[row] * Math.abs(slopes[row]), row);
      }
    }
    int entering = crossings.row(crossings.reachingOrLast(remaining));
    plane =
        plane.movedTo(
            coefficients,
            Arithmetic.combine(
                1, plane.tieBreak(), plane.tieGap(rows, entering) / slopes[entering], direction));
    for (int at = 0; at < landed.size(); at++) {
      int row = landed.get(at);
      update(row, row == entering ? 0 : Plane.EPSILON * plane.tieGap(rows, row));
    }
    return entering;
  }

  /**
   * Moves the rows from some place on, and stops at the first that may land or change sides. Most
   * do neither, and so small a loop is compiled early and well.
   */
  private int glide(int from, double step, double tolerance, int nearest) {
    double[] reach = rows.reach();
    double floor = plane.floor;
    int end = nearest >= from ? nearest : slopes.length;
    for (int i = from; i < end; i++) {
      double moved = residuals[i] - step * slopes[i];
      if (!(moved * residuals[i] > 0 && Math.abs(moved) > tolerance * reach[i] + floor)) {
        return i;
      }
      residuals[i] = moved;
    }
    return end;
  }

  private void update(int row, double residual) {
    if ((residual < 0) != (residuals[row] < 0)) {
      flips.add(row, residual < 0 ? rows.weights()[row] : -rows.weights()[row], below);
    }
    residuals[row] = residual;
  }
}
