package dev.qrp.covariance.influence;

import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Reweighting;
import java.util.List;

/**
 * What an estimator supplies. From this, one driver gives it the checks, the handling of tied
 * responses and its standard errors.
 */
public interface Estimate {
  /** The coefficients at each level that the data identify. */
  Outcome outcome();

  /** The rows and their fit, at the levels that can have standard errors. */
  FittedRows fitted(List<MeasuredPlane> levels);

  /** A sample of the rows that lie about the fitted quantiles, in which ties are sought. */
  Pilot pilot();

  /** A sample of the responses as they were observed. */
  default Pilot responses() {
    return pilot();
  }

  /** The same estimator, started from this fit, on rows with other weights or responses. */
  Estimate refit(Reweighting change, double[] taus);

  /** With {@code heaped}, the responses had ties, so their density is uneven. */
  Errors errors(FittedRows fitted, List<EffectiveSample> supports, boolean heaped);
}
