package dev.qrp.shards;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.Geometry;
import java.util.List;

/**
 * How far a plane is from the fit on all rows, judged by the gradient g of the loss there.
 *
 * @param size √(g′(Σw²zz′)⁻¹g / τ(1 − τ)): the most, in standard errors, by which a linear target
 *     is off
 * @param offset the remainder of the mean fitted value alone, with its sign
 */
public record Remainder(double tau, double size, double offset) {
  /** The score metric is that of Σw²zz′, and the total is Σ wz. */
  public static Remainder of(double tau, double[] gradient, Geometry scoreMetric, double[] total) {
    double deviation = Math.sqrt(tau * (1 - tau));
    return new Remainder(
        tau,
        scoreMetric.scoreLength(gradient) / deviation,
        Arithmetic.dot(gradient, scoreMetric.solve(total))
            / scoreMetric.scoreLength(total)
            / deviation);
  }

  public static void warnIfCostly(
      List<Remainder> remainders, Sizing sizing, int shards, Progress progress) {
    List<Double> costly =
        remainders.stream()
            .filter(
                each ->
                    RemainderBound.costsCoverage(each.size, each.offset, sizing, shards, each.tau))
            .map(Remainder::tau)
            .toList();
    if (!costly.isEmpty()) {
      progress.warn(
          Warning.of(
                  Warning.Kind.REMAINDER,
                  "the remainder of the average is up to %.2f times the sampling error, which"
                      + " matters at %s. Use the exact method, or fewer than %s.",
                  remainders.stream().mapToDouble(Remainder::size).max().orElseThrow(),
                  Text.levels(costly),
                  Text.count(shards, "shard"))
              .at(costly));
    }
  }
}
