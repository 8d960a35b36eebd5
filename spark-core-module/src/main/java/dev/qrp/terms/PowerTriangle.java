package dev.qrp.terms;

import dev.qrp.basis.Polynomials;
import dev.qrp.common.InputException;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.formula.Calculator;
import dev.qrp.formula.Computation;
import dev.qrp.summary.Range;
import dev.qrp.summary.TrainingRows;
import java.util.Iterator;

/**
 * The R of a QR factorisation of the powers of (x − centre)/scale, built row by row with Givens
 * rotations. It gives the recurrence of the orthogonal polynomials (Golub and Welsch, 1969).
 */
record PowerTriangle(int degree, double centre, double scale)
    implements Pass<double[], double[][]> {

  /** The polynomials that are orthonormal on the rows' values of the input. */
  static Polynomials orthonormal(
      TrainingRows rows, String label, Computation input, int degree, Range range) {
    PowerTriangle pass = new PowerTriangle(degree, range.mean(), range.length());
    double[][] r =
        rows.run(
            "orthogonal polynomials", pass.<Frame>after(frame -> Calculator.values(input, frame)));
    double[] diagonal = new double[degree];
    double[] offDiagonal = new double[degree];
    for (int k = 0; k < degree; k++) {
      if (!(r[k + 1][k + 1] > 1e-9 * r[k][k])) {
        throw InputException.of(
            "%s needs more distinct values than its degree. Lower the degree to %d.", label, k);
      }
      diagonal[k] =
          pass.centre
              + pass.scale * (r[k][k + 1] / r[k][k] - (k == 0 ? 0 : r[k - 1][k] / r[k - 1][k - 1]));
      offDiagonal[k] = pass.scale * r[k + 1][k + 1] / r[k][k];
    }
    return Polynomials.orthonormal((double) range.count, diagonal, offDiagonal);
  }

  @Override
  public double[][] over(int partition, Iterator<double[]> batches) {
    double[][] triangle = new double[degree + 1][degree + 1];
    double[] powers = new double[degree + 1];
    batches.forEachRemaining(
        values -> {
          for (double value : values) {
            for (int k = 0; k <= degree; k++) {
              powers[k] = k == 0 ? 1 : powers[k - 1] * (value - centre) / scale;
            }
            absorb(triangle, powers);
          }
        });
    return triangle;
  }

  @Override
  public double[][] merge(double[][] left, double[][] right) {
    for (double[] row : right) {
      absorb(left, row);
    }
    return left;
  }

  private static void absorb(double[][] triangle, double[] row) {
    for (int k = 0; k < row.length; k++) {
      double length = Math.sqrt(triangle[k][k] * triangle[k][k] + row[k] * row[k]);
      if (length > 0) {
        double cosine = triangle[k][k] / length;
        double sine = row[k] / length;
        for (int j = k; j < row.length; j++) {
          double upper = triangle[k][j];
          triangle[k][j] = cosine * upper + sine * row[j];
          row[j] = cosine * row[j] - sine * upper;
        }
      }
    }
  }
}
