package dev.qrp.solver;

import dev.qrp.matrix.Block;
import dev.qrp.matrix.Units;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The units of a block in which no row lies near the pivot. They are most units, and their loss and
 * gradient need no {@link Pivots differences}.
 *
 * @param scores by row, such that Σ score · z is those units' gradient in the slopes
 * @param others the rows of the other units
 */
public record ClearUnits(double[] scores, double loss, int[] others) {
  /**
   * Whether a row is wanted, given the residual, the reach and the jitter of its difference from
   * its pivot.
   */
  public interface Near {
    boolean test(double residual, double reach, double jitter);
  }

  /**
   * The values are the units' rows, or those less some row of each unit, which keeps more digits.
   */
  public static ClearUnits of(
      Units units, Block values, double tau, Plane plane, Geometry geometry, Near near) {
    Block block = units.block();
    double[] weights = block.weights();
    double[] reach = block.reach();
    double[] jitter = block.jitter();
    double[] plain = values.response().clone();
    values.design().addTimes(plane.coefficients(), -1, plain);
    double tolerance = 4 * geometry.tolerance(plane.coefficients());
    int[] pivots = Pivots.choose(units, Arithmetic.scaled(tau, units.weights()), plain);
    double[] scores = new double[plain.length];
    IntList others = new IntList();
    double loss = 0;
    for (int unit = 0; unit < pivots.length; unit++) {
      int pivot = pivots[unit];
      int from = units.starts()[unit];
      int to = units.starts()[unit + 1];
      boolean clear = pivot >= 0;
      double total = 0;
      double own = 0;
      for (int i = from; i < to && clear; i++) {
        double residual = plain[i] - plain[pivot];
        double between = (reach[i] + reach[pivot]) / 2;
        clear =
            i == pivot
                || (Math.abs(residual) > tolerance * between + 4 * plane.floor
                    && !near.test(residual, between, jitter[i] - jitter[pivot]));
        scores[i] = weights[i] * (Arithmetic.signBit(residual) - tau);
        total += scores[i];
        own -= scores[i] * residual;
      }
      if (clear) {
        scores[pivot] -= total;
        loss += own;
      } else {
        Arrays.fill(scores, from, to, 0);
        IntStream.range(from, to).forEach(others::add);
      }
    }
    return new ClearUnits(scores, loss, others.toArray());
  }
}
