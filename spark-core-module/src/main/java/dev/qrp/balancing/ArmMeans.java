package dev.qrp.balancing;

import dev.qrp.data.Batches;
import dev.qrp.data.Sum;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One arm's means of the covariates, in their own units and without the intercept's.
 *
 * @param effectiveSize Kish's, under the weights that balance it
 * @param sizeBefore the same under the user's weights alone
 */
public record ArmMeans(
    String arm, double[] before, double[] after, double sizeBefore, double effectiveSize) {
  /** Of the arms that have rows. Those come with their users' weights. */
  public static List<ArmMeans> of(Batches<Block> rows, Tilt tilt) {
    Covariates covariates = tilt.covariates();
    int width = covariates.width();
    int arms = covariates.arms().size();
    // For each arm, before and after: Σ wz, and then Σ w².
    double[][] sums =
        rows.run(
            "measuring the balance",
            new Sum<Block>(
                2 * arms,
                width + 1,
                (block, own) -> {
                  double[][] weights = {block.weights(), tilt.apply(block).weights()};
                  for (int at = 0; at < own.length; at++) {
                    int[] places = Covariates.rowsOf(at / 2, block);
                    double[] some = Arithmetic.gather(weights[at % 2], places, places.length);
                    covariates.of(block).select(places).addTransposeTimes(some, own[at]);
                    own[at][width] += Arithmetic.dot(some, some);
                  }
                }));
    return IntStream.range(0, arms)
        .filter(arm -> sums[2 * arm][0] > 0)
        .mapToObj(
            arm ->
                new ArmMeans(
                    covariates.arms().get(arm),
                    means(sums[2 * arm], covariates),
                    means(sums[2 * arm + 1], covariates),
                    size(sums[2 * arm]),
                    size(sums[2 * arm + 1])))
        .toList();
  }

  private static double[] means(double[] sums, Covariates covariates) {
    return IntStream.range(1, covariates.width())
        .mapToDouble(j -> covariates.centres()[j] + covariates.scales()[j] * sums[j] / sums[0])
        .toArray();
  }

  private static double size(double[] sums) {
    return sums[0] / sums[sums.length - 1] * sums[0];
  }
}
