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

  /**
   * The bound lies beyond the most extreme response. With room for so many more rows, it is a 95%
   * limit.
   */
  private static final double ROOM = 3;

  private static final int MOST_SAMPLED = 1000;

  private Bounds() {}

  public static PooledShape of(Fit fit, Description description) {
    double floor = description.floor();
    double cap = description.cap();
    if (description.rows() >= MOST_SAMPLED
        && !fit.design().hasOffset()
        && !fit.design().spec().rounding().applies()) {
      double[] ends = description.ends();
      double[][] expected = atEnds(fit, description, ends);
      floor =
          expected[0][0] > MISSING_ROWS ? Math.max(floor, ends[0] - ROOM / expected[0][1]) : floor;
      cap = expected[1][0] > MISSING_ROWS ? Math.min(cap, ends[1] + ROOM / expected[1][1]) : cap;
    }
    return fit.shape().within(floor, cap);
  }

  /**
   * At the least and the greatest response: the rows that the fit expects beyond it, and in each
   * unit of the response there.
   */
  private static double[][] atEnds(Fit fit, Description description, double[] ends) {
    RowMatrix sample = fit.coordinates().apply(description.sample().design());
    ShapeTable table = fit.shapeTable();
    int count = Math.min(MOST_SAMPLED, sample.rows());
    double[][] beyond = new double[2][2];
    for (int i = 0; i < count; i++) {
      Distribution row =
          Distribution.sorting(
              table,
              Arithmetic.times(
                  fit.coefficients(), sample.row((int) ((long) i * sample.rows() / count))));
      for (int end = 0; end < 2; end++) {
        double logit = row.logit(ends[end]);
        beyond[end][0] += Logits.probability(end == 0 ? logit : -logit);
        beyond[end][1] += row.density(logit);
      }
    }
    return Arithmetic.scaled(description.rows() / (double) count, beyond);
  }
}
