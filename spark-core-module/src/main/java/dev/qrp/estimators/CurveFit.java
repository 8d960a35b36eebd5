package dev.qrp.estimators;

import dev.qrp.covariance.Errors;
import dev.qrp.exact.Outcome;
import dev.qrp.exact.Refinement;
import dev.qrp.model.Fit;
import dev.qrp.model.Penalties;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.penalties.CurveRows;
import dev.qrp.penalties.Roughness;
import dev.qrp.shards.ShardAverage;
import dev.qrp.solver.Objective;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;

/**
 * The exact fit of a design whose curves have penalties or shapes. Its errors are those of an
 * undersmoothed fit that has no shape, widened by the distance between the two.
 */
final class CurveFit {
  /** The share of each λ that the undersmoothed fit keeps. */
  private static final double UNDERSMOOTHING = 0.25;

  private CurveFit() {}

  static Fit of(FitJob job) {
    CurveRows curves = new CurveRows(job.rows());
    Objective objective = job.objective().withExtraRows(curves.all(Roughness.initial(curves)));
    ShardAverage start = job.average(objective);
    Refinement refinement = job.refinement(start);
    Roughness.Choice choice =
        new Roughness(curves, refinement).choose(refinement.from(start, objective), List.of());
    job.review(start, choice.optimum());
    Shaping shaping = Shaping.of(job, choice.optimum());
    Errors errors =
        job.settings().hasErrors() ? errors(shaping.job(), start, curves, choice) : Errors.none();
    return shaping
        .finish(() -> Assembly.fit(job, start, choice.optimum(), errors))
        .with(
            Assembly.penalties(
                job, choice.optimum(), Penalties.Lasso.NONE, choice.described(curves)));
  }

  private static Errors errors(
      FitJob job, ShardAverage start, CurveRows curves, Roughness.Choice choice) {
    double[] taus = job.settings().taus();
    DoubleFunction<Objective> lighter =
        tau ->
            Objective.of(tau)
                .withExtraRows(
                    curves.penalties(
                        Arithmetic.scaled(
                            UNDERSMOOTHING, choice.lambdas()[Arrays.binarySearch(taus, tau)])));
    Outcome rougher =
        Outcome.joined(
            job.refinement(start)
                .refit(choice.optimum(), Arrays.stream(taus).mapToObj(lighter).toList()));
    // A bias in proportion to λ is this multiple of the distance between the two fits.
    return Uncertainty.estimate(job, new Minimum(job, start, rougher, lighter))
        .around(choice.optimum(), rougher, 1 / (1 - UNDERSMOOTHING));
  }
}
