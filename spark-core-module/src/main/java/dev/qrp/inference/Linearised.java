package dev.qrp.inference;

import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A smooth statistic of the process: its value, and its error to first order, Σₖ uₖ′(γ̂ − γ)(τₖ).
 */
public final class Linearised implements Serializable {
  private static final long serialVersionUID = 1L;

  private double value;

  /** By level; empty where the level has no part in it. */
  private final double[][] loadings;

  Linearised(int levels) {
    loadings = new double[levels][0];
  }

  public static Linearised[] zeros(int count, int levels) {
    return Stream.generate(() -> new Linearised(levels)).limit(count).toArray(Linearised[]::new);
  }

  /** The loadings are by level. */
  public static Linearised of(double value, double[][] loadings) {
    Linearised statistic = new Linearised(loadings.length);
    statistic.value = value;
    for (int k = 0; k < loadings.length; k++) {
      statistic.addAt(k, Arithmetic.dot(loadings[k], loadings[k]) > 0 ? 1 : 0, loadings[k]);
    }
    return statistic;
  }

  double value() {
    return value;
  }

  double[] at(int level) {
    return loadings[level];
  }

  int[] levels() {
    return IntStream.range(0, loadings.length).filter(k -> loadings[k].length > 0).toArray();
  }

  /** Adds a weighted statistic of one row's quantiles, given its gradient in them. */
  void add(double weight, double statistic, double[] gradient, double[] row) {
    value += weight * statistic;
    for (int k = 0; k < gradient.length; k++) {
      addAt(k, weight * gradient[k], row);
    }
  }

  public void add(double weight, Linearised other) {
    value += weight * other.value;
    for (int k : other.levels()) {
      addAt(k, weight, other.loadings[k]);
    }
  }

  private void addAt(int level, double factor, double[] row) {
    if (factor != 0) {
      if (loadings[level].length == 0) {
        loadings[level] = new double[row.length];
      }
      Arithmetic.addScaled(loadings[level], factor, row);
    }
  }
}
