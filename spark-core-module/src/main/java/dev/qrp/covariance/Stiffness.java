package dev.qrp.covariance;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.matrix.GramSum;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.ExtraRow;
import dev.qrp.solver.Geometry;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a roughness penalty adds to the curvature of the loss. A bend that the penalty holds at zero
 * acts as the normal prior that has the variance of its Laplace prior; in the units of Σ, that is
 * Λ²pp′ / 2τ(1 − τ)Σw² for a row p of slope Λ. A bend that is free adds nothing.
 */
public final class Stiffness {
  /**
   * For a row of reach 1. A stiffer one is as good as rigid, and would cost the inverse its digits.
   */
  private static final double STIFFEST = 1e7;

  /** Times a slope. The kink holds a bend more firmly than that prior would; a study set this. */
  private static final double FIRMNESS = 4;

  private Stiffness() {}

  /** Σ with the penalty of the level nearest the median. */
  public static Geometry metric(FittedRows fitted) {
    double[] taus = fitted.taus();
    int middle =
        IntStream.range(0, taus.length)
            .boxed()
            .min(Comparator.comparingDouble(k -> Math.abs(taus[k] - 0.5)))
            .orElseThrow();
    return metric(fitted, middle);
  }

  public static Geometry metric(FittedRows fitted, int level) {
    return fitted.isPenalised()
        ? new Geometry(added(fitted, level, fitted.rows().geometry().gram()))
        : fitted.rows().geometry();
  }

  /** A multiple of Σ, or about one such as J, with the same multiple of the penalty's curvature. */
  public static double[][] added(FittedRows fitted, int level, double[][] curvature) {
    if (!fitted.isPenalised()) {
      return curvature;
    }
    Conditioned rows = fitted.rows();
    double tau = fitted.taus()[level];

    double multiple = trace(curvature) / trace(rows.geometry().gram());
    double scoreVariance = tau * (1 - tau) * rows.weight() * rows.weight() / rows.effectiveCount();
    List<ExtraRow> held = fitted.heldRows(level);
    GramSum sum =
        new GramSum(rows.width())
            .add(
                RowMatrix.sparse(
                    rows.width(), held.stream().map(ExtraRow::design).toArray(double[][]::new)),
                held.stream()
                    .mapToDouble(
                        row ->
                            Math.min(
                                STIFFEST,
                                Math.pow(FIRMNESS * row.slopeAbove(), 2) / 2 / scoreVariance))
                    .toArray());
    return Arithmetic.combine(1, curvature, multiple, sum.total());
  }

  private static double trace(double[][] matrix) {
    return IntStream.range(0, matrix.length).mapToDouble(j -> matrix[j][j]).sum();
  }
}
