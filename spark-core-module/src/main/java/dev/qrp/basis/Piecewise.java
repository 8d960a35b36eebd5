package dev.qrp.basis;

import java.util.Arrays;

/**
 * Powers of the position within each piece, from −1 to 1, less the first piece's constant, which
 * the intercept supplies. A break belongs to the piece on its right. The ends continue straight.
 */
public record Piecewise(int degree, double[] breaks) implements Basis {
  @Override
  public int width() {
    return (breaks.length - 1) * slots() - 1;
  }

  @Override
  public int slots() {
    return degree + 1;
  }

  @Override
  public boolean extrapolates(double x) {
    return x < breaks[0] || x > breaks[breaks.length - 1];
  }

  @Override
  public void evaluate(double x, int order, int[] columns, double[] values) {
    int found = Arrays.binarySearch(breaks, x + 0.0);
    int piece = Math.max(0, Math.min(breaks.length - 2, found >= 0 ? found : -found - 2));
    double halfWidth = (breaks[piece + 1] - breaks[piece]) / 2;
    double position = (x - breaks[piece]) / halfWidth - 1;
    double inside = extrapolates(x) ? Math.signum(position) : position;
    for (int power = 0; power <= degree; power++) {
      double value = order > 1 && extrapolates(x) ? 0 : derivative(inside, power, order);
      if (order == 0) {
        value += (position - inside) * derivative(inside, power, 1);
      }
      int column = piece * slots() + power - 1;
      columns[power] = Math.max(0, column);
      values[power] = column < 0 ? 0 : value / Math.pow(halfWidth, order);
    }
  }

  private static double derivative(double position, int power, int order) {
    double value = 1;
    for (int i = 0; i < Math.max(power, order); i++) {
      value *= i < order ? power - i : position;
    }
    return value;
  }
}
