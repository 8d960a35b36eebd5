package dev.qrp.covariance;

import dev.qrp.data.Pass;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Solution;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * Does all refits of one level on the rows near its plane, each from that plane.
 *
 * @param weight Σ w over all rows
 */
record Refitter(
    List<Level> levels, Bundles bundles, Geometry geometry, double weight, int refits, long salt)
    implements Pass<Block, ArrayList<Refitter.Steps>> {

  /**
   * What the pooling found at one level.
   *
   * @param scores each bundle's gradient at the plane, over all of its rows
   */
  record Level(Objective objective, Plane plane, double[][] scores) implements Serializable {}

  /** How far each refit moved the coefficients, and how many refits found no optimum. */
  static final class Steps implements Serializable {
    private static final long serialVersionUID = 1L;

    final double[][] steps;

    /** The gradient at the plane under each refit's weights. */
    final double[][] gradients;

    int failures;

    Steps(int refits) {
      steps = new double[refits][];
      gradients = new double[refits][];
    }
  }

  @Override
  public ArrayList<Steps> over(int hand, Iterator<Block> pieces) {
    Level level = levels.get(hand);
    NearRefits near =
        new NearRefits(
            Block.gather(pieces), level.objective, level.plane, bundles, geometry, weight);
    Steps result = new Steps(refits);
    for (int refit = 0; refit < refits; refit++) {
      // The same at every level, so that a refit is a whole path.
      double[] multipliers = bundles.multipliers(Hashing.mix(salt, refit));
      result.gradients[refit] = Arithmetic.weightedSum(multipliers, level.scores);
      Solution solution = near.refit(multipliers, result.gradients[refit]);
      result.failures += solution.optimal() ? 0 : 1;
      result.steps[refit] =
          Arithmetic.combine(1, solution.plane().coefficients(), -1, level.plane.coefficients());
    }
    return new ArrayList<>(List.of(result));
  }

  @Override
  public ArrayList<Steps> merge(ArrayList<Steps> left, ArrayList<Steps> right) {
    left.addAll(right);
    return left;
  }
}
