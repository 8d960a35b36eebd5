package dev.qrp.penalties;

import dev.qrp.exact.MeasuredPlane;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.Plane;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * The optimum of a lasso on a working set, with the gradient in every column.
 *
 * @param added the working set, in order, whose coefficients follow the base's
 * @param coefficients the plane's, with exact zeros
 * @param scores by column, the size of the data's gradient over their weight
 * @param heldOutLoss Σ wρτ over the rows that its fold leaves out
 */
record LassoFit(
    LassoProblem problem,
    int[] added,
    MeasuredPlane level,
    double[] coefficients,
    double[] scores,
    double heldOutLoss) {
  /** The added columns whose coefficients are not zero. */
  int[] support() {
    return Arrays.stream(added).filter(column -> coefficient(column) != 0).toArray();
  }

  double coefficient(int column) {
    return entry(coefficients, column);
  }

  /** The plane on another working set. A column that is new to it starts at zero. */
  Plane planeOn(int[] set) {
    return new Plane(moved(coefficients, set), moved(level.plane().tieBreak(), set));
  }

  private double[] moved(double[] values, int[] set) {
    return DoubleStream.concat(
            Arrays.stream(values, 0, values.length - added.length),
            Arrays.stream(set).mapToDouble(column -> entry(values, column)))
        .toArray();
  }

  private double entry(double[] values, int column) {
    int place = Arrays.binarySearch(added, column);
    return place < 0 ? 0 : values[values.length - added.length + place];
  }

  /** The least λ that would hold a column at zero, if the others stayed as they are. */
  double pressure(int column, LassoColumns columns) {
    return scores[column] == 0 ? 0 : scores[column] / columns.loads()[column];
  }

  LassoFit withoutScores() {
    return new LassoFit(problem, added, level, coefficients, new double[0], heldOutLoss);
  }

  /**
   * A guess at the fit for another λ, since the path is nearly straight while the same columns are
   * active. A coefficient that would pass through zero stops there.
   */
  LassoFit extended(LassoFit earlier, double lambda) {
    double share = (lambda - problem.lambda()) / (problem.lambda() - earlier.problem.lambda());
    double[] moved =
        Arithmetic.combine(
            1 + share, coefficients, -share, earlier.moved(earlier.coefficients, added));
    for (int place = moved.length - added.length; place < moved.length; place++) {
      moved[place] = moved[place] * coefficients[place] > 0 ? moved[place] : 0;
    }
    return new LassoFit(
        problem,
        added,
        level,
        moved,
        Arithmetic.combine(1 + share, scores, -share, earlier.scores),
        heldOutLoss);
  }
}
