package dev.qrp.basis;

import dev.qrp.numeric.Arithmetic;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Cubic splines with no curvature at the boundary knots, with the columns of R's {@code ns}: the
 * B-splines turned by the two Householder reflections that isolate those two constraints.
 */
public final class NaturalSplines implements Basis {
  private static final long serialVersionUID = 1L;

  /**
   * The reflections mix a B-spline only into its own column and these: the last three and, with an
   * intercept, the first.
   */
  private final int[] mixed;

  private final BSplines splines;

  /** turned[j][c] is the weight of B-spline j in column c. */
  private final double[][] turned;

  public NaturalSplines(double[] breaks, boolean intercept) {
    splines = new BSplines(3, breaks, intercept);
    int width = splines.width() - 2;
    mixed =
        IntStream.range(0, width).filter(c -> c >= width - 3 || (intercept && c == 0)).toArray();
    double[] first = reflector(curvature(breaks[0]), 0);
    double[] second = reflector(reflect(first, curvature(breaks[breaks.length - 1])), 1);
    turned =
        Arrays.stream(Arithmetic.identity(splines.width()))
            .map(unit -> Arrays.copyOfRange(reflect(second, reflect(first, unit)), 2, unit.length))
            .toArray(double[][]::new);
  }

  /** The cubic B-splines from which these are made. */
  public BSplines source() {
    return splines;
  }

  @Override
  public int width() {
    return splines.width() - 2;
  }

  @Override
  public int slots() {
    return splines.slots() + mixed.length;
  }

  @Override
  public boolean extrapolates(double x) {
    return splines.extrapolates(x);
  }

  @Override
  public void evaluate(double x, int order, int[] columns, double[] values) {
    splines.evaluate(x, order, columns, values);
    int local = splines.slots();
    for (int slot = local; slot < slots(); slot++) {
      columns[slot] = mixed[slot - local];
      values[slot] = 0;
      for (int j = 0; j < local; j++) {
        values[slot] += values[j] * turned[columns[j]][columns[slot]];
      }
    }
    for (int j = 0; j < local; j++) {
      int own = columns[j] - 2;
      boolean separate = own >= 0 && own < turned[0].length - 3 && own != mixed[0];
      values[j] = separate ? values[j] * turned[columns[j]][own] : 0;
      columns[j] = separate ? own : 0;
    }
  }

  private double[] curvature(double x) {
    int[] columns = new int[splines.slots()];
    double[] values = new double[splines.slots()];
    splines.evaluate(x, 2, columns, values);
    double[] curvature = new double[splines.width()];
    for (int j = 0; j < columns.length; j++) {
      curvature[columns[j]] += values[j];
    }
    return curvature;
  }

  /** The unit normal of the mirror that clears a vector below its pivot. */
  private static double[] reflector(double[] vector, int pivot) {
    double[] normal = vector.clone();
    Arrays.fill(normal, 0, pivot, 0);
    double length = Math.sqrt(Arithmetic.dot(normal, normal));
    normal[pivot] += normal[pivot] < 0 ? -length : length;
    return Arithmetic.scaled(1 / Math.sqrt(Arithmetic.dot(normal, normal)), normal);
  }

  private static double[] reflect(double[] normal, double[] vector) {
    return Arithmetic.combine(1, vector, -2 * Arithmetic.dot(normal, vector), normal);
  }
}
