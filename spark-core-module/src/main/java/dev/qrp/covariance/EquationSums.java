package dev.qrp.covariance;

import dev.qrp.matrix.Block;
import dev.qrp.matrix.GramSum;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import java.io.Serializable;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * One {@link Equation}'s mergeable sums: its derivative in the coefficients, and its value in each
 * bundle.
 */
public final class EquationSums implements Serializable {
  private static final long serialVersionUID = 1L;

  public final GramSum bread;

  /** By bundle. */
  public final double[][] scores;

  /** The derivative in a further parameter, if there is one. */
  public final double[] slope;

  /** The rows on which the bread rests. */
  private long inWindow;

  /** By layer, the bundles of the present block's rows. */
  transient int[][] members = new int[0][];

  EquationSums(int width, int bundles) {
    bread = new GramSum(width);
    scores = new double[bundles][width];
    slope = new double[width];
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
    bread.add(block.design().select(inside), Arithmetic.gather(weights, inside, inside.length));
  }

  public long inWindow() {
    return inWindow;
  }

  /** By bundle, its pull on the root: −J⁻¹ · score. Nothing if J is singular. */
  public Optional<double[][]> pulls() {
    return Factorisations.inverse(bread.total())
        .map(inverse -> Arithmetic.product(scores, Arithmetic.scaled(-1, inverse)));
  }

  void merge(EquationSums other) {
    bread.merge(other.bread);
    Arithmetic.add(scores, other.scores);
    Arithmetic.add(slope, other.slope);
    inWindow += other.inWindow;
  }
}
