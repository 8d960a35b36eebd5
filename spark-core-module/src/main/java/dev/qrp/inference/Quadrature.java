package dev.qrp.inference;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** The midpoint rule over the fitted range of levels, on straight lines between the quantiles. */
final class Quadrature implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int LEAST_NODES = 200;

  private final int levels;
  private final int perSegment;

  /** They sum to 1. */
  final double[] weights;

  /** Each node's place in the range, from 0 to 1. */
  final double[] ranks;

  Quadrature(double[] taus) {
    levels = taus.length;
    perSegment = 1 + LEAST_NODES / (levels - 1);
    double range = taus[levels - 1] - taus[0];
    weights = new double[perSegment * (levels - 1)];
    Arrays.setAll(
        weights,
        node -> (taus[node / perSegment + 1] - taus[node / perSegment]) / range / perSegment);
    ranks = Arrays.stream(atNodes(taus)).map(tau -> (tau - taus[0]) / range).toArray();
  }

  double[] atNodes(double[] byLevel) {
    double[] values = new double[weights.length];
    Arrays.setAll(
        values,
        node ->
            (1 - share(node)) * byLevel[node / perSegment]
                + share(node) * byLevel[node / perSegment + 1]);
    return values;
  }

  /** The gradient in the quantiles of ∫ slope · Q. */
  double[] gradient(IntToDoubleFunction slope) {
    double[] gradient = new double[levels];
    for (int node = 0; node < weights.length; node++) {
      double weighted = weights[node] * slope.applyAsDouble(node);
      gradient[node / perSegment] += (1 - share(node)) * weighted;
      gradient[node / perSegment + 1] += share(node) * weighted;
    }
    return gradient;
  }

  double integral(IntToDoubleFunction integrand) {
    double sum = 0;
    for (int node = 0; node < weights.length; node++) {
      sum += weights[node] * integrand.applyAsDouble(node);
    }
    return sum;
  }

  private double share(int node) {
    return (node % perSegment + 0.5) / perSegment;
  }
}
