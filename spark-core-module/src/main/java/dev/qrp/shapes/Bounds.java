package dev.qrp.shapes;

import dev.qrp.matrix.RowMatrix;
import dev.qrp.model.Distribution;
import dev.qrp.model.Fit;
import dev.qrp.model.PooledShape;
import dev.qrp.model.ShapeTable;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Logits;
import dev.qrp.terms.Description;

/** Finds the floor and the cap at which a fit's tails stop. */
public final class Bounds {
  /**
   * If the tails put so many rows beyond the most extreme response, something bounds the responses.
   */
  private static final double MISSING_ROWS = 10;

  private static final int MOST_SAMPLED = 1000;

  private Bounds() {}

  public static PooledShape of(Fit fit, Description description) {
    double[] ends = description.ends();
    double[] beyond =
        description.rows() < MOST_SAMPLED
                || fit.design().hasOffset()
                || fit.design().spec().rounding().applies()
            ? new double[2]
            : rowsBeyond(fit, description, ends);
    return fit.shape()
        .within(
            beyond[0] > MISSING_ROWS ? ends[0] : description.floor(),
            beyond[1] > MISSING_ROWS ? ends[1] : description.cap());
  }

  /** The numbers that the fit expects below the least response, and above the greatest. */
  private static double[] rowsBeyond(Fit fit, Description description, double[] ends) {
    RowMatrix sample = fit.coordinates().apply(description.sample().design());
    ShapeTable table = fit.shapeTable();
    int count = Math.min(MOST_SAMPLED, sample.rows());
    double[] beyond = new double[2];
    for (int i = 0; i < count; i++) {
      Distribution row =
          Distribution.sorting(
              table,
              Arithmetic.times(
                  fit.coefficients(), sample.row((int) ((long) i * sample.rows() / count))));
      beyond[0] += Logits.probability(row.logit(ends[0]));
      beyond[1] += Logits.probability(-row.logit(ends[1]));
    }
    return Arithmetic.scaled(description.rows() / (double) count, beyond);
  }
}
