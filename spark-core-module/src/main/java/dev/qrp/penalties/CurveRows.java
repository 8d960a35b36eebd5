package dev.qrp.penalties;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.matrix.Recoding;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.ExtraRow;
import dev.qrp.solver.Plane;
import dev.qrp.terms.Curve;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A design's penalised and shaped curves as extra rows, in working coordinates. */
public final class CurveRows {
  private final Conditioned rows;
  private final List<Curve> curves;
  private final List<double[][]> roughness;
  private final List<ExtraRow> constraints;

  public CurveRows(Conditioned rows) {
    this.rows = rows;
    curves = rows.description().curves();
    roughness = curves.stream().map(curve -> working(curve.roughness())).toList();
    constraints =
        curves.stream()
            .flatMap(curve -> Arrays.stream(working(curve.constraints())))
            .map(ExtraRow::notNegative)
            .toList();
  }

  private double[][] working(List<double[]> onColumns) {
    RowMatrix recoded =
        rows.encoder()
            .coordinates()
            .apply(
                RowMatrix.sparse(
                    rows.encoder().design().names().size(), onColumns.toArray(double[][]::new)));
    return IntStream.range(0, recoded.rows()).mapToObj(recoded::row).toArray(double[][]::new);
  }

  List<Curve> curves() {
    return curves;
  }

  /** Each curve's penalty at its λ, and the shapes. */
  public List<ExtraRow> all(double[] lambdas) {
    return Stream.concat(penalties(lambdas).stream(), constraints.stream()).toList();
  }

  public List<ExtraRow> penalties(double[] lambdas) {
    return IntStream.range(0, curves.size())
        .boxed()
        .flatMap(
            c ->
                Arrays.stream(roughness.get(c))
                    .map(row -> ExtraRow.penalty(row, lambdas[c] * rows.weight())))
        .toList();
  }

  /**
   * The sizes of a curve's bends, less those that are rounding error. Their sum is its roughness.
   */
  double[] bends(int curve, double[] coefficients) {
    double rounding = 1e-13 * rows.geometry().size(coefficients) + Plane.LARGEST_TIE;
    return Arrays.stream(roughness.get(curve))
        .mapToDouble(
            row -> {
              double bend = Math.abs(Arithmetic.dot(row, coefficients));
              return bend > rounding * rows.geometry().scoreLength(row) ? bend : 0;
            })
        .filter(bend -> bend > 0)
        .toArray();
  }

  /** The λ that holds back a typical bend's noise about half of the time, at the median. */
  double lightLambda(int curve) {
    double[] reaches =
        Arrays.stream(roughness.get(curve)).mapToDouble(rows.geometry()::scoreLength).toArray();
    return reaches.length == 0
        ? 0
        : 0.5 / Math.sqrt(rows.effectiveCount()) / Recoding.median(reaches);
  }
}
