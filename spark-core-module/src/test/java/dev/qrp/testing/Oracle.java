package dev.qrp.testing;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.util.Combinations;

/** Answers that owe nothing to the solver. */
public final class Oracle {
  private Oracle() {}

  public static double loss(double[] response, double[] fitted, double[] weights, double tau) {
    return IntStream.range(0, response.length)
        .mapToDouble(
            i -> weights[i] * (response[i] - fitted[i]) * (tau - (response[i] < fitted[i] ? 1 : 0)))
        .sum();
  }

  /** The least loss over all planes through as many rows as there are columns. */
  public static double bruteForce(
      double[][] rows, double[] response, double[] weights, double tau) {
    double least = Double.POSITIVE_INFINITY;
    for (int[] subset : new Combinations(rows.length, rows[0].length)) {
      DecompositionSolver plane =
          new LUDecomposition(
                  MatrixUtils.createRealMatrix(
                      Arrays.stream(subset).mapToObj(i -> rows[i]).toArray(double[][]::new)))
              .getSolver();
      if (plane.isNonSingular()) {
        double[] coefficients =
            plane
                .solve(
                    new ArrayRealVector(
                        Arrays.stream(subset).mapToDouble(i -> response[i]).toArray()))
                .toArray();
        least =
            Math.min(
                least,
                loss(
                    response,
                    MatrixUtils.createRealMatrix(rows).operate(coefficients),
                    weights,
                    tau));
      }
    }
    return least;
  }

  /**
   * How far fitted values are from optimal: the least |Σ wz(a − τ)|, with a = 1 below the plane, 0
   * above it and anything in [0, 1] on it. Found by coordinate descent, and 0 at an optimum.
   */
  public static double subgradientGap(
      double[][] rows, double[] response, double[] fitted, double[] weights, double tau) {
    RealVector score = new ArrayRealVector(rows[0].length);
    Map<RealVector, Double> tiedWeights = new LinkedHashMap<>();
    for (int i = 0; i < rows.length; i++) {
      RealVector row = new ArrayRealVector(rows[i]);
      boolean tied = Math.abs(response[i] - fitted[i]) < 1e-7;
      score =
          score.combine(1, weights[i] * ((!tied && response[i] < fitted[i] ? 1 : 0) - tau), row);
      if (tied) {
        tiedWeights.merge(row, weights[i], Double::sum);
      }
    }
    List<RealVector> tied = List.copyOf(tiedWeights.keySet());
    double[] shares = new double[tied.size()];
    for (int sweep = 0;
        sweep < 100_000_000 / (1 + shares.length) && score.getNorm() > 1e-3;
        sweep++) {
      for (int t = 0; t < shares.length; t++) {
        RealVector row = tied.get(t);
        double share =
            Math.max(
                0,
                Math.min(
                    tiedWeights.get(row), shares[t] - score.dotProduct(row) / row.dotProduct(row)));
        score.combineToSelf(1, share - shares[t], row);
        shares[t] = share;
      }
    }
    return score.getNorm();
  }
}
