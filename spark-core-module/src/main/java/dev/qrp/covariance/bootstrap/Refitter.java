package dev.qrp.covariance.bootstrap;

import dev.qrp.covariance.Bundles;
import dev.qrp.data.Pass;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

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
  record Level(Objective objective, Plane plane, double[][] scores) implements Serializable {
    double tau() {
      return objective.taus()[0];
    }
  }

  /** How far each refit moved the coefficients. One that failed has an empty step. */
  static final class Steps implements Serializable {
    private static final long serialVersionUID = 1L;

    final double[][] steps;

    /** The gradient at the plane under each refit's weights. */
    final double[][] gradients;

    Steps(int refits) {
      steps = new double[refits][];
      gradients = new double[refits][];
    }

    /** The refits that did not fail. */
    int[] sound() {
      return IntStream.range(0, steps.length).filter(refit -> steps[refit].length > 0).toArray();
    }
  }

  @Override
  public ArrayList<Steps> over(int hand, Iterator<Block> pieces) {
    Level level = levels.get(hand);
    NearRefits near =
        new NearRefits(
            Block.gather(pieces).merged(), level.objective, level.plane, bundles, geometry, weight);
    Steps result = new Steps(refits);
    for (int refit = 0; refit < refits; refit++) {
      // The same at every level, so that a refit is a whole path.
      double[] multipliers = bundles.multipliers(salt, refit);
      result.gradients[refit] = Arithmetic.weightedSum(multipliers, level.scores);
      result.steps[refit] = near.step(multipliers, result.gradients[refit]).orElse(new double[0]);
    }
    return new ArrayList<>(List.of(result));
  }

  @Override
  public ArrayList<Steps> merge(ArrayList<Steps> left, ArrayList<Steps> right) {
    left.addAll(right);
    return left;
  }
}
