package dev.qrp.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * What a fit added to the check loss. The arrays are by level.
 *
 * @param objectives the mean loss plus the penalties; empty if there are none
 */
public record Penalties(double[] objectives, Lasso lasso, List<Smoothing> curves)
    implements Serializable {
  public static final Penalties NONE = new Penalties(new double[0], Lasso.NONE, List.of());

  /**
   * An L1 penalty on the coefficients.
   *
   * @param rule how λ was found: given, auto or cv; empty without a lasso
   * @param nonzero how many penalised coefficients are not zero
   * @param free R's columns that have no such penalty, in order
   * @param focus those of them whose errors are valid after selection, in order
   * @param traced the columns whose coefficients the path records
   */
  public record Lasso(
      String rule,
      double[] lambdas,
      int[] nonzero,
      int[] free,
      int[] focus,
      int[] traced,
      List<Step> path)
      implements Serializable {
    public static final Lasso NONE =
        new Lasso("", new double[0], new int[0], new int[0], new int[0], new int[0], List.of());

    public boolean shrinks(int column) {
      return !rule.isEmpty() && Arrays.binarySearch(free, column) < 0;
    }

    /** Whether a column's coefficient may be given errors. */
    public boolean allowsErrors(int column) {
      return rule.isEmpty() || Arrays.binarySearch(focus, column) >= 0;
    }
  }

  /**
   * One λ at one level of a cross-validated path. The losses are means.
   *
   * @param effects each traced coefficient, times its column's standard deviation
   */
  public record Step(
      double tau,
      double lambda,
      int nonzero,
      double loss,
      double cvLoss,
      double cvError,
      double[] effects)
      implements Serializable {}

  /**
   * A curve with a roughness penalty, a shape, or both.
   *
   * @param lambdas zeros if it has only a shape
   */
  public record Smoothing(String label, double[] lambdas) implements Serializable {}
}
