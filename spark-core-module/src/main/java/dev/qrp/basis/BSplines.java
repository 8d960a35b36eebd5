package dev.qrp.basis;

import dev.qrp.numeric.Arithmetic;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * B-splines, as R's {@code bs}. Their end pieces go on as far as the fitted rows reach, and from
 * there they continue as straight lines. Values and derivatives follow de Boor's recurrences.
 */
public final class BSplines implements Basis {
  private static final long serialVersionUID = 1L;

  private final int degree;

  /** Leading B-splines left out: one, unless the basis supplies the intercept. */
  private final int omitted;

  /** Interior knots between degree + 1 copies of each boundary knot. */
  private final double[] knots;

  private final double low;
  private final double high;

  /** The breaks are the lower boundary, the interior knots in order, and the upper boundary. */
  public BSplines(int degree, double[] breaks, boolean intercept) {
    this(degree, breaks, intercept, breaks[0], breaks[breaks.length - 1]);
  }

  /** With the range of the fitted rows, which may pass the boundary knots. */
  public BSplines(int degree, double[] breaks, boolean intercept, double least, double greatest) {
    low = Math.min(least, breaks[0]);
    high = Math.max(greatest, breaks[breaks.length - 1]);
    this.degree = degree;
    omitted = intercept ? 0 : 1;
    knots = new double[breaks.length + 2 * degree];
    Arrays.setAll(knots, i -> breaks[Math.max(0, Math.min(breaks.length - 1, i - degree))]);
  }

  public int degree() {
    return degree;
  }

  public double[] breaks() {
    return Arrays.copyOfRange(knots, degree, knots.length - degree);
  }

  /** The ends beyond which they are straight. */
  public double[] reach() {
    return new double[] {low, high};
  }

  public boolean isContinued() {
    return low < knots[0] || high > knots[knots.length - 1];
  }

  public boolean hasIntercept() {
    return omitted == 0;
  }

  @Override
  public int width() {
    return knots.length - degree - 1 - omitted;
  }

  @Override
  public int slots() {
    return degree + 1;
  }

  @Override
  public boolean extrapolates(double x) {
    return x < low || x > high;
  }

  @Override
  public void evaluate(double x, int order, int[] columns, double[] values) {
    double inside = Math.max(low, Math.min(high, x));
    int interval = interval(inside);
    recur(inside, interval, order, values);
    if (x != inside && order == 0) {
      double[] slopes = new double[degree + 1];
      recur(inside, interval, 1, slopes);
      for (int j = 0; j <= degree; j++) {
        values[j] += (x - inside) * slopes[j];
      }
    } else if (x != inside && order > 1) {
      Arrays.fill(values, 0, degree + 1, 0);
    }
    for (int j = 0; j <= degree; j++) {
      columns[j] = interval - degree + j - omitted;
    }
    if (columns[0] < 0) {
      columns[0] = 0;
      values[0] = 0;
    }
  }

  /**
   * For each B-spline coefficient, the omitted one included, the x at which it pulls: Greville's
   * abscissae, from 0 to 1 between the boundary knots.
   */
  public double[] abscissae() {
    return IntStream.range(0, width() + omitted)
        .mapToDouble(
            j -> Arrays.stream(knots, j + 1, j + degree + 1).map(this::share).sum() / degree)
        .toArray();
  }

  /**
   * The B-spline coefficients of a derivative, each as loadings on this basis's columns, with x
   * from 0 to 1 between the boundary knots. The interior knots must be distinct.
   */
  public double[][] derivativeCoefficients(int order) {
    double[][] rows =
        Arrays.stream(Arithmetic.identity(width() + omitted))
            .map(row -> Arrays.copyOfRange(row, omitted, row.length))
            .toArray(double[][]::new);
    for (int step = 1; step <= order; step++) {
      double[][] lower = new double[rows.length - 1][];
      for (int j = 0; j < lower.length; j++) {
        double rate = (degree + 1 - step) / (share(knots[j + degree + 1]) - share(knots[j + step]));
        lower[j] = Arithmetic.combine(rate, rows[j + 1], -rate, rows[j]);
      }
      rows = lower;
    }
    return rows;
  }

  private double share(double x) {
    return (x - knots[0]) / (knots[knots.length - 1] - knots[0]);
  }

  /** The i with knots[i] ≤ x < knots[i + 1]; the last interval is closed on the right. */
  private int interval(double x) {
    int low = degree;
    int high = knots.length - degree - 1;
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      if (x < knots[middle]) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return low;
  }

  /** Raises the degree one step at a time; the last {@code order} steps differentiate. */
  private void recur(double x, int interval, int order, double[] values) {
    values[0] = order > degree ? 0 : 1;
    for (int step = 1; step <= degree; step++) {
      boolean differentiate = step > degree - order;
      double carried = 0;
      for (int j = 0; j < step; j++) {
        double right = knots[interval + j + 1];
        double left = knots[interval + j + 1 - step];
        double share = values[j] / (right - left);
        values[j] = carried + (differentiate ? -step : right - x) * share;
        carried = (differentiate ? step : x - left) * share;
      }
      values[step] = carried;
    }
  }
}
