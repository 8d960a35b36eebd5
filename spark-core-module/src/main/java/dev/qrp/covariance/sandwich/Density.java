package dev.qrp.covariance.sandwich;

import dev.qrp.matrix.Block;
import dev.qrp.matrix.GramSum;
import dev.qrp.numeric.Normal;
import java.io.Serializable;

/** A way to estimate J(τ) = Σ wᵢfᵢzᵢzᵢ′, where fᵢ is the response's density at row i's quantile. */
public interface Density extends Serializable {
  /** Adds a block's part of J, given its residuals at one level. */
  void add(int level, Block block, double[] residuals, GramSum bread);

  /**
   * The size of residual beyond which a row adds nothing at a level. If it is finite, the density
   * is flat within it.
   */
  default double window(int level) {
    return Double.POSITIVE_INFINITY;
  }

  /** Hall and Sheather's (1988) bandwidth, halved until τ ± h lies inside (0, 1). */
  static double hallSheather(double tau, double rows) {
    double z = Normal.quantile(tau);
    double bandwidth =
        Math.cbrt(
            Math.pow(Normal.quantile(0.975), 2)
                * 1.5
                * Math.pow(Normal.density(z), 2)
                / (2 * z * z + 1)
                / rows);
    while (tau - bandwidth <= 0 || tau + bandwidth >= 1) {
      bandwidth /= 2;
    }
    return bandwidth;
  }
}
