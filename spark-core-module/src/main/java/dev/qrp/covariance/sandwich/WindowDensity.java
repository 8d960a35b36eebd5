package dev.qrp.covariance.sandwich;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.FittedRows;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.GramSum;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import java.util.Arrays;

/**
 * Powell's J = Σ wzz′·1{|r| ≤ δ} / 2δ, which assumes nothing about how the density varies with z.
 *
 * @param shares by level, about the share of the rows that the window holds
 * @param halfWidths δ by level, placed on the pilot sample
 */
public record WindowDensity(double[] shares, double[] halfWidths) implements Density {
  /** The inverse of a J from fewer rows for each column is biased upwards. */
  private static final int ROWS_PER_COLUMN = 8;

  /**
   * The widest window has this share of the rows, which costs a normal density 5% at the median.
   */
  private static final double WIDEST = 0.4;

  /** With at least some share of the rows in each window, where the level has room for it. */
  public static WindowDensity of(FittedRows fitted, double leastShare) {
    Conditioned rows = fitted.rows();
    double[] shares =
        Arrays.stream(fitted.taus())
            .map(
                tau ->
                    Math.max(
                        share(tau, rows),
                        Math.min(Math.min(leastShare, WIDEST), 2 * Math.min(tau, 1 - tau))))
            .toArray();
    double[] halfWidths = new double[shares.length];
    Arrays.setAll(
        halfWidths,
        k ->
            fitted
                .pilot()
                .distanceHolding(
                    shares[k], fitted.levels().get(k).plane(), rows.geometry(), false));
    return new WindowDensity(shares, halfWidths);
  }

  public static double share(double tau, Conditioned rows) {
    return share(tau, rows.effectiveCount(), rows.width());
  }

  public static double share(double tau, double rows, int width) {
    return Math.max(
        2 * Density.hallSheather(tau, rows),
        Math.min(Math.min(tau, 1 - tau), ROWS_PER_COLUMN * width / rows));
  }

  @Override
  public double window(int level) {
    return halfWidths[level];
  }

  @Override
  public void add(int level, Block block, double[] residuals, GramSum bread) {
    double halfWidth = halfWidths[level];
    IntList inside = new IntList();
    for (int i = 0; i < residuals.length; i++) {
      if (Math.abs(residuals[i]) <= halfWidth) {
        inside.add(i);
      }
    }
    int[] chosen = inside.toArray();
    bread.add(
        block.design().select(chosen),
        Arithmetic.scaled(
            0.5 / halfWidth, Arithmetic.gather(block.weights(), chosen, chosen.length)));
  }

  /**
   * The share of a coefficient's rows that lie in a level's window: less than of all rows, where
   * their density is low.
   */
  public double shareOf(EffectiveSample support, int level, double[][] bread, double weight) {
    double[] direction = support.direction();
    return Math.min(
        2
            * halfWidths[level]
            * Arithmetic.dot(direction, Arithmetic.times(bread, direction))
            / weight,
        shares[level]);
  }
}
