package dev.qrp.covariance.sandwich;

import dev.qrp.covariance.FittedRows;
import dev.qrp.exact.Outcome;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.GramSum;
import dev.qrp.matrix.Recoding;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.terms.Description;
import java.util.Arrays;

/**
 * Hendricks and Koenker's 2h / z′[γ(τ + h) − γ(τ − h)]: quantreg's {@code se = "nid"}.
 *
 * @param gaps γ(τ + h) − γ(τ − h), by level
 * @param guard what is subtracted from each denominator
 */
record QuotientDensity(double[] bandwidths, double[][] gaps, double guard) implements Density {
  /** The outcome has the planes at τ ± h. */
  static QuotientDensity of(FittedRows fitted, Outcome outcome) {
    double[] taus = fitted.taus();
    Description description = fitted.rows().description();
    double[] bandwidths =
        Arrays.stream(taus)
            .map(tau -> Density.hallSheather(tau, (double) description.rows()))
            .toArray();
    double[][] gaps = new double[taus.length][];
    Arrays.setAll(
        gaps,
        k ->
            Arithmetic.combine(
                1,
                outcome.at(taus[k] + bandwidths[k]).plane().coefficients(),
                -1,
                outcome.at(taus[k] - bandwidths[k]).plane().coefficients()));
    // quantreg subtracts √ε in the response's units, which would swamp a response of tiny scale.
    double guard = 0x1p-26 * Math.min(1, 100 / Recoding.unitScale(description.responseRange()));
    return new QuotientDensity(bandwidths, gaps, guard * fitted.rows().encoder().responseScale());
  }

  @Override
  public void add(int level, Block block, double[] residuals, GramSum bread) {
    double[] densities = block.design().times(gaps[level]);
    for (int i = 0; i < densities.length; i++) {
      double weight = block.weights()[i];
      double gap = weight * densities[i] - guard;
      densities[i] = gap > 0 ? weight * weight * 2 * bandwidths[level] / gap : 0;
    }
    bread.add(block.design(), densities);
  }
}
