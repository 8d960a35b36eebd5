package dev.qrp.covariance.sandwich;

import dev.qrp.covariance.Bundles;
import dev.qrp.covariance.CovarianceFactor;
import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.Pooled;
import dev.qrp.exact.Outcome;
import dev.qrp.numeric.Factorisations;
import dev.qrp.options.ErrorMethod;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;

/**
 * quantreg's sandwiches, whose meat assumes that the model is right. With clusters or time it is
 * their scores.
 */
public final class QuantregErrors {
  private QuantregErrors() {}

  public static Errors ker(FittedRows fitted, List<EffectiveSample> supports) {
    return sandwich(ErrorMethod.KER, fitted, supports, KernelDensity.of(fitted));
  }

  /** The outcome must have the levels of {@link #nidLevels}. */
  public static Errors nid(FittedRows fitted, List<EffectiveSample> supports, Outcome outcome) {
    return sandwich(ErrorMethod.NID, fitted, supports, QuotientDensity.of(fitted, outcome));
  }

  /** Each level with its neighbours τ ± h, in order. */
  public static double[] nidLevels(double[] taus, long rows) {
    return Arrays.stream(taus)
        .flatMap(
            tau -> {
              double bandwidth = Density.hallSheather(tau, (double) rows);
              return DoubleStream.of(tau - bandwidth, tau, tau + bandwidth);
            })
        .sorted()
        .distinct()
        .toArray();
  }

  private static Errors sandwich(
      ErrorMethod kind, FittedRows fitted, List<EffectiveSample> supports, Density density) {
    Bundles bundles = Bundles.of(fitted);
    if (bundles.dependent()) {
      List<Pooled> pooled = Pooling.of(fitted, density, bundles);
      Bundles tuned = bundles.tunedTo(pooled, supports, fitted);
      return Errors.of(kind, false, fitted.taus(), k -> pooled.get(k).ofDependent(tuned, supports))
          .about(supports);
    }
    List<Pooled> pooled = Pooling.of(fitted, density, Bundles.none());
    Optional<double[][]> root = Factorisations.root(fitted.rows().scoreGram());
    return Errors.of(
        kind,
        true,
        fitted.taus(),
        k ->
            root.flatMap(
                scores ->
                    CovarianceFactor.sandwich(
                        pooled.get(k).bread(), scores, Double.POSITIVE_INFINITY)));
  }
}
