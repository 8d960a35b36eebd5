package dev.qrp.terms;

import dev.qrp.basis.BSplines;
import dev.qrp.numeric.Arithmetic;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** The rows, on a spline's own columns, that measure its roughness and that hold its shape. */
final class SplineRows {
  private SplineRows() {}

  /**
   * Σ |row′γ| is the total variation of the second derivative, which is straight between knots.
   * Each piece counts by the square of its length over the mean length, so that the curve is as
   * free where the rows are dense as where they are sparse.
   */
  static List<double[]> roughness(BSplines basis) {
    List<double[]> changes = differences(List.of(basis.derivativeCoefficients(2)));
    double[] breaks = basis.breaks();
    double mean = (breaks[breaks.length - 1] - breaks[0]) / changes.size();
    return IntStream.range(0, changes.size())
        .mapToObj(
            j -> Arithmetic.scaled(Math.pow((breaks[j + 1] - breaks[j]) / mean, 2), changes.get(j)))
        .toList();
  }

  /**
   * Rows with row′γ ≥ 0. A spline is monotone if its coefficients are, and convex if the slopes
   * between them are. So are the straight lines that continue it.
   */
  static List<double[]> constraints(BSplines basis, Set<Restraint.Shape> shapes) {
    List<double[]> steps = differences(List.of(basis.derivativeCoefficients(0)));
    double direction = sign(shapes, Restraint.Shape.INCREASING, Restraint.Shape.DECREASING);
    double bend = sign(shapes, Restraint.Shape.CONVEX, Restraint.Shape.CONCAVE);
    List<double[]> rows = new ArrayList<>();
    if (bend == 0) {
      steps.forEach(step -> rows.add(Arithmetic.scaled(direction, step)));
      return direction == 0 ? List.of() : rows;
    }
    double[] places = basis.abscissae();
    List<double[]> slopes = new ArrayList<>();
    for (int j = 0; j < steps.size(); j++) {
      if (places[j + 1] > places[j]) {
        slopes.add(Arithmetic.scaled(1 / (places[j + 1] - places[j]), steps.get(j)));
      } else {
        // Repeated knots allow a jump here, which a convex curve cannot have.
        rows.addAll(List.of(steps.get(j), Arithmetic.scaled(-1, steps.get(j))));
      }
    }
    differences(slopes).forEach(change -> rows.add(Arithmetic.scaled(bend, change)));
    if (direction != 0) {
      // The slopes are in order, so only the one at the flatter end needs the sign.
      rows.add(Arithmetic.scaled(direction, slopes.get(direction == bend ? 0 : slopes.size() - 1)));
    }
    return rows;
  }

  private static double sign(
      Set<Restraint.Shape> shapes, Restraint.Shape plus, Restraint.Shape minus) {
    return shapes.contains(plus) ? 1 : shapes.contains(minus) ? -1 : 0;
  }

  private static List<double[]> differences(List<double[]> rows) {
    return IntStream.range(1, rows.size())
        .mapToObj(j -> Arithmetic.combine(1, rows.get(j), -1, rows.get(j - 1)))
        .toList();
  }
}
