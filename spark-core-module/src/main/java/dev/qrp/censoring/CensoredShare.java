package dev.qrp.censoring;

import dev.qrp.numeric.Arithmetic;

/**
 * (1 − τ)∫C(s)/(1 − s)² ds, from 0 to each level of a grid in turn, for rows of vectors C. Adams
 * and Bashforth's rule is of second order, and needs only earlier levels.
 */
final class CensoredShare {
  private double[][] integral;
  private double[][] last;
  private double[][] rise;
  private double tau;
  private double step;

  CensoredShare(int height, int width) {
    integral = new double[height][width];
    last = integral;
    rise = integral;
  }

  double[][] at(double next) {
    return Arithmetic.scaled(1 - next, extended(next));
  }

  /** Moves on to the next level, where C is given. */
  void advance(double next, double[][] values) {
    integral = extended(next);
    rise = Arithmetic.combine(1 / (next - tau), values, -1 / (next - tau), last);
    last = values;
    step = next - tau;
    tau = next;
  }

  private double[][] extended(double next) {
    // After a very short step, the rise is mostly noise.
    return Arithmetic.combine(
        1,
        integral,
        1 / (1 - next) - 1 / (1 - tau),
        Arithmetic.combine(1, last, Math.min(next - tau, step) / 2, rise));
  }
}
