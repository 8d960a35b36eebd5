package dev.qrp.inference;

import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.Arrays;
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

  /**
   * Its gradient in the positions at the nodes of the {@link ShapeTable}; empty if they have no
   * part in it.
   */
  private double[] onShape = {};

  Linearised(int levels) {
    loadings = new double[levels][0];
  }

  public static Linearised[] zeros(int count, int levels) {
    return Stream.generate(() -> new Linearised(levels)).limit(count).toArray(Linearised[]::new);
  }

  /** The loadings are by level. */
  public static Linearised of(double value, double[][] loadings, double[] onShape) {
    Linearised statistic = new Linearised(loadings.length);
    statistic.value = value;
    statistic.onShape = onShape;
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

  double[] onShape() {
    return onShape;
  }

  /**
   * Adds a weighted statistic of one row, given its gradient in the row's quantiles, and then any
   * in the shape.
   */
  void add(double weight, double statistic, double[] gradient, double[] row) {
    value += weight * statistic;
    for (int k = 0; k < Math.min(gradient.length, loadings.length); k++) {
      addAt(k, weight * gradient[k], row);
    }
    addToShape(weight, gradient, loadings.length);
  }

  private void addToShape(double weight, double[] gradient, int first) {
    if (gradient.length > first + onShape.length) {
      onShape = Arrays.copyOf(onShape, gradient.length - first);
    }
    for (int j = first; j < gradient.length; j++) {
      onShape[j - first] += weight * gradient[j];
    }
  }

  public void add(double weight, Linearised other) {
    value += weight * other.value;
    addToShape(weight, other.onShape, 0);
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
