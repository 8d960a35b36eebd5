package dev.qrp.covariance.influence;

import dev.qrp.matrix.Block;
import dev.qrp.matrix.GramSum;
import dev.qrp.matrix.Scatter;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.numeric.IntList;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Plane;
import java.io.Serializable;
import java.util.Arrays;
import java.util.IdentityHashMap;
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

  private final transient Shared shared;

  /** What the equations of a pass share about the present block. */
  static final class Shared {
    private final Scatter scatter = new Scatter();
    private final IdentityHashMap<Plane, double[]> residuals = new IdentityHashMap<>();

    /** By layer, the bundles of its rows. */
    private int[][] members = {};

    void turnTo(int[][] newMembers) {
      members = newMembers;
      residuals.clear();
    }
  }

  EquationSums(int width, int regressors, int bundles, Shared shared) {
    this.shared = shared;
    this.width = width;
    bread = new GramSum(width + regressors);
    scores = new double[bundles][width];
  }

  public void addScores(Block block, double[] factors) {
    for (int[] layer : shared.members) {
      for (int i = 0; i < factors.length; i++) {
        if (factors[i] != 0) {
          shared.scatter.add(i, factors[i], scores[layer[i]]);
        }
      }
    }
    shared.scatter.flush(block.design());
  }

  /**
   * Of the present block, which other equations may have asked for already. They must not be
   * changed.
   */
  public double[] residuals(Block block, Plane plane, Geometry geometry) {
    return shared.residuals.computeIfAbsent(plane, unseen -> plane.residuals(block, geometry));
  }

  public void addScore(Block block, int row, double factor) {
    for (int[] layer : shared.members) {
      block.design().addRow(row, factor, scores[layer[row]]);
    }
  }

  /** Whether the rows from one place up to another are all in the same bundles. */
  public boolean areTogether(int from, int to) {
    int differences = 0;
    for (int[] layer : shared.members) {
      for (int i = from + 1; i < to; i++) {
        differences |= layer[i] ^ layer[from];
      }
    }
    return differences == 0;
  }

  public void addScore(int row, double factor, double[] direction) {
    for (int[] layer : shared.members) {
      Arithmetic.addScaled(scores[layer[row]], factor, direction);
    }
  }

  /** Most of the weights are zero. */
  public void addBread(Block block, double[] weights) {
    int[] inside = IntList.where(weights.length, i -> weights[i] != 0);
    addBread(block, inside, Arithmetic.gather(weights, inside, inside.length));
  }

  /** Some of a block's rows, with a weight for each. */
  public void addBread(Block block, int[] rows, double[] weights) {
    inWindow += rows.length;
    bread.add(block.withRegressors().select(rows), weights);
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
