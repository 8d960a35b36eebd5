package dev.qrp.covariance.influence;

import dev.qrp.covariance.Bundles;
import dev.qrp.covariance.CovarianceFactor;
import dev.qrp.covariance.CoverageWarnings;
import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.bootstrap.Bootstrap;
import dev.qrp.covariance.bootstrap.RobustErrors;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.IntList;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.Options;
import dev.qrp.solver.Reweighting;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The weighted bootstrap of any estimator: each replicate is the same fit, with an exponential
 * weight for each bundle of rows. {@link Bootstrap} is the fast way for a plain minimiser.
 */
record Replicates(
    LinearEstimate estimate,
    FittedRows fitted,
    List<EffectiveSample> supports,
    Influences sums,
    List<Optional<Influences.AtLevel>> pulls) {
  /** The default numbers of replicates, which give a standard error to within 5% and 7%. */
  private static final int IN_MEMORY = 200;

  private static final int ON_ALL_ROWS = 100;

  /**
   * Near the last level that the data identify, some replicates have no fit. With more than this
   * share of those, the others understate the variation.
   */
  private static final double MOST_FAILURES = 0.25;

  /**
   * A level at which many replicates fail keeps the sandwich's degrees of freedom, and so does a
   * term that rests on few clusters.
   */
  Errors errors(Errors sandwich, Optional<Function<Reweighting, Map<Double, double[]>>> quick) {
    int asked = fitted.settings().get(Options.REFITS);
    int count =
        asked > 0
            ? asked
            : Math.max(quick.isPresent() ? IN_MEMORY : ON_ALL_ROWS, 2 * supports.size());
    Bundles bundles = sums.bundles();
    List<double[]> multipliers =
        IntStream.range(0, count)
            .mapToObj(at -> bundles.multipliers(Hashing.mix(fitted.seed(), 4), at))
            .toList();
    List<Map<Double, double[]>> found =
        quick.isPresent()
            ? multipliers.parallelStream().map(bundles::weighting).map(quick.get()).toList()
            : multipliers.stream()
                .map(bundles::weighting)
                .map(weights -> estimate.replicate(weights, fitted.taus()).settled())
                .toList();
    return Errors.of(
            ErrorMethod.BOOT, false, fitted.taus(), k -> spread(k, found, multipliers, sandwich))
        .about(supports);
  }

  /** A replicate that has no fit at a level takes one Newton step there. */
  private Optional<CovarianceFactor> spread(
      int level, List<Map<Double, double[]>> found, List<double[]> multipliers, Errors sandwich) {
    double tau = fitted.taus()[level];
    double[] own = fitted.levels().get(level).plane().coefficients();
    Bundles bundles = sums.bundles();
    double[][] replicates = new double[found.size()][];
    IntList sound = new IntList();
    int failures = 0;
    for (int at = 0; at < replicates.length; at++) {
      double[] refitted = found.get(at).get(tau);
      failures += refitted == null ? 1 : 0;
      if (refitted != null || pulls.get(level).isPresent()) {
        sound.add(at);
        replicates[at] =
            refitted != null
                ? refitted
                : Arithmetic.combine(
                    1,
                    own,
                    1,
                    bundles.step(multipliers.get(at), pulls.get(level).orElseThrow().byBundle()));
      }
    }
    boolean fails = failures > MOST_FAILURES * replicates.length;
    if (fails && pulls.get(level).isEmpty()) {
      return Optional.empty();
    }
    CovarianceFactor spread =
        new CovarianceFactor(
            Arithmetic.scaled(
                Math.sqrt(bundles.refitScale()), Bootstrap.deviations(replicates, sound.toArray())),
            sound.size() - 1);
    Optional<double[]> ofSandwich =
        sandwich
            .spreads()
            .getOrDefault(tau, Optional.empty())
            .map(CovarianceFactor::degreesOfFreedom);
    double[] ofBundles = sums.bundleDegrees(pulls.get(level));
    double[] degrees = new double[supports.size()];
    for (int s = 0; s < degrees.length; s++) {
      EffectiveSample support = supports.get(s);
      double ofReplicates =
          RobustErrors.refitDegrees(
              tau, support.rowsBehindResults(fitted.rows(), fitted.rows().width()));
      degrees[s] =
          ofSandwich.isPresent() && (fails || CoverageWarnings.hasFewClusters(support))
              ? ofSandwich.get()[s]
              : 1 / (1 / ofBundles[s] + 1 / ofReplicates);
    }
    return Optional.of(spread.withNoise(degrees));
  }
}
