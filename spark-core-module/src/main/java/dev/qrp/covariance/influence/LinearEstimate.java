package dev.qrp.covariance.influence;

import dev.qrp.covariance.CoverageWarnings;
import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.options.ErrorMethod;
import dev.qrp.solver.Reweighting;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * An estimate that is linear, to first order, in the scores of some {@link Equation}s. Its
 * influence functions give the sandwiches for rows, clusters and time, and its refits the
 * bootstrap.
 */
public interface LinearEstimate extends Estimate {
  /** With more rows, the bootstrap costs many seconds, and its bands are hardly narrower. */
  int MOST_ROWS_TO_BOOTSTRAP = 2000;

  default long mostRowsToBootstrap() {
    return MOST_ROWS_TO_BOOTSTRAP;
  }

  /** About how many equations {@link #influences} will sum. */
  int equations();

  /** By level; empty where the density cannot be estimated. */
  List<Optional<Influences.AtLevel>> influences(Influences sums, List<MeasuredPlane> levels);

  /** One replicate of the bootstrap. */
  default Outcome replicate(Reweighting weights, double[] taus) {
    return refit(weights, taus).outcome();
  }

  /**
   * A quicker {@link #replicate}, if the rows are few enough to be held here: the coefficients by
   * τ, given new weights. Several threads call it at once.
   */
  default Optional<Function<Reweighting, Map<Double, double[]>>> replicator() {
    return Optional.empty();
  }

  /** Adds what the estimator knows beyond its sampling variation, such as a bias. */
  default Errors allowing(
      Errors errors,
      Influences sums,
      List<MeasuredPlane> levels,
      List<Optional<Influences.AtLevel>> pulls) {
    return errors;
  }

  @Override
  default Errors errors(FittedRows fitted, List<EffectiveSample> supports, boolean heaped) {
    Influences sums = new Influences(fitted, supports, equations());
    List<Optional<Influences.AtLevel>> pulls = influences(sums, fitted.levels());
    Errors sandwich = sums.errors(pulls);
    ErrorMethod asked = fitted.settings().errors();
    Optional<Function<Reweighting, Map<Double, double[]>>> quick =
        asked == ErrorMethod.BOOT
                || (asked == ErrorMethod.AUTO
                    && fitted.rows().count() <= mostRowsToBootstrap()
                    && supports.stream().noneMatch(CoverageWarnings::hasFewClusters)
                    && (heaped || sums.hasThinWindow(pulls)))
            ? replicator()
            : Optional.empty();
    if (asked == ErrorMethod.BOOT || quick.isPresent()) {
      return allowing(
          new Replicates(this, fitted, supports, sums, pulls).errors(sandwich, quick),
          sums,
          fitted.levels(),
          pulls);
    }
    sums.warnOfThinWindows(pulls);
    return allowing(sandwich, sums, fitted.levels(), pulls);
  }
}
