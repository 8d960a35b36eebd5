package dev.qrp.covariance.influence;

import dev.qrp.matrix.Block;
import dev.qrp.matrix.GramSum;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * One {@link Equation}'s mergeable sums: its derivative in the coefficients, and its value in each
 * bundle.
 */
public final class EquationSums implements Serializable {
  private static final long serialVersionUID = 1L;

  /** On the design's columns, and then on the {@linkplain Block#regressors regressors}. */
  private final GramSum bread;

  private final int width;

  /** By bundle. */
  public final double[][] scores;

  /** The rows on which the bread rests. */
  private long inWindow;

  /** By layer, the bundles of the present block's rows. */
  transient int[][] members = new int[0][];

  EquationSums(int width, int regressors, int bundles) {
    this.width = width;
    bread = new GramSum(width + regressors);
    scores = new double[bundles][width];
  }

  public void addScores(Block block, double[] factors) {
    for (int[] layer : members) {
      for (int i = 0; i < factors.length; i++) {
        if (factors[i] != 0) {
          block.design().addRow(i, factors[i], scores[layer[i]]);
        }
      }
    }
  }

  public void addScore(int row, double factor, double[] direction) {
    for (int[] layer : members) {
      Arithmetic.addScaled(scores[layer[row]], factor, direction);
    }
  }

  /** Most of the weights are zero. */
  public void addBread(Block block, double[] weights) {
    int[] inside = IntStream.range(0, weights.length).filter(i -> weights[i] != 0).toArray();
    inWindow += inside.length;
    bread.add(
        block.withRegressors().select(inside), Arithmetic.gather(weights, inside, inside.length));
  }

  /**
   * Takes the bread about a mean, given Σ wz and Σ w on the same columns as {@link
   * Block#withRegressors}.
   */
  public void centreBread(double[] total, double weight) {
    bread.add(total, -1 / weight);
  }

  public double[][] bread() {
    return rowsOfBread(IntStream.range(0, width));
  }

  /** For each regressor, the derivative in its coefficient. */
  public double[][] slopes() {
    return rowsOfBread(IntStream.range(width, bread.width()));
  }

  private double[][] rowsOfBread(IntStream rows) {
    double[][] total = bread.total();
    return rows.mapToObj(row -> Arrays.copyOf(total[row], width)).toArray(double[][]::new);
  }

  public long inWindow() {
    return inWindow;
  }

  /** By bundle, its pull on the root: −J⁻¹ · score. Nothing if J is singular. */
  public Optional<double[][]> pulls() {
    return Factorisations.inverse(bread()).map(this::pulls);
  }

  /** Given J⁻¹. */
  public double[][] pulls(double[][] inverse) {
    return Arithmetic.product(scores, Arithmetic.scaled(-1, inverse));
  }

  void merge(EquationSums other) {
    bread.merge(other.bread);
    Arithmetic.add(scores, other.scores);

    inWindow += other.inWindow;
  }
}
