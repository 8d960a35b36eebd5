package dev.qrp.solver;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import java.io.Serializable;
import java.util.stream.IntStream;

/** The metric Σ = Σ wzz′ / Σ w, in which distances and tolerances do not depend on units. */
public final class Geometry implements Serializable {
  private static final long serialVersionUID = 1L;

  /** More than the relative error that plain sums and the steps between refreshes can build up. */
  private static final double ROUNDING = 4e-12;

  private final double[][] gram;
  private final double[][] inverse;
  private final double[] columnSizes;

  public Geometry(double[][] gram) {
    this.gram = gram;
    inverse =
        Factorisations.inverse(gram)
            .orElseThrow(
                () -> new IllegalStateException("the design's columns are not independent"));
    columnSizes = IntStream.range(0, gram.length).mapToDouble(j -> Math.sqrt(gram[j][j])).toArray();
  }

  public int width() {
    return gram.length;
  }

  public double[][] gram() {
    return gram;
  }

  double[] columnSizes() {
    return columnSizes;
  }

  /** The block with each row's reach. A row of zeros gets a tiny one, so that it can divide. */
  public Block measure(Block block) {
    double[] reach = block.design().quadraticForms(inverse);
    for (int i = 0; i < reach.length; i++) {
      reach[i] = Math.sqrt(Math.abs(reach[i]) + 1e-60);
    }
    return block.withReach(reach);
  }

  /** Σ⁻¹ · score. */
  public double[] solve(double[] score) {
    return Arithmetic.weightedSum(score, inverse);
  }

  /** √(g′Σ⁻¹g): about the weight of the rows that change sides on the way to the optimum. */
  public double scoreLength(double[] score) {
    return Math.sqrt(Math.max(0, Arithmetic.dot(score, solve(score))));
  }

  /** √(d′Σd). By Cauchy–Schwarz, |z′d| is at most this times the row's reach. */
  public double stepLength(double[] step) {
    // Scaled, because the squares of far responses overflow.
    double size = size(step);
    double[] unit = Arithmetic.scaled(1 / Math.max(size, Double.MIN_NORMAL), step);
    return size * Math.sqrt(Math.max(0, Arithmetic.dot(unit, Arithmetic.weightedSum(unit, gram))));
  }

  /** Times a row's reach, a bound on Σ |zⱼ · coefficientⱼ|. */
  public double size(double[] coefficients) {
    double size = 0;
    for (int j = 0; j < coefficients.length; j++) {
      size += Math.abs(coefficients[j]) * columnSizes[j];
    }
    return size;
  }

  /** Times a row's reach, the size above which z′coefficients is surely not rounding error. */
  public double tolerance(double[] coefficients) {
    return ROUNDING * size(coefficients);
  }

  /** Whether two planes give the same fitted values, but for rounding. */
  public boolean sameFit(Plane first, Plane second) {
    return stepLength(Arithmetic.combine(1, first.coefficients(), -1, second.coefficients()))
        <= tolerance(first.coefficients());
  }
}
