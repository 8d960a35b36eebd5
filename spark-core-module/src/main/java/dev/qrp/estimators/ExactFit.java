package dev.qrp.estimators;

import dev.qrp.covariance.Errors;
import dev.qrp.exact.Outcome;
import dev.qrp.model.Fit;
import dev.qrp.shards.ShardAverage;
import dev.qrp.solver.Objective;

/**
 * The minimiser on all rows: fit the shards, average, refine until it is proven, and estimate the
 * errors.
 */
final class ExactFit {
  private ExactFit() {}

  static Fit of(FitJob job) {
    Objective objective = job.objective();
    ShardAverage start = job.average(objective);
    Outcome optimum = job.refinement(start).from(start, objective);
    job.review(start, optimum);
    Shaping shaping = Shaping.of(job, optimum);
    Errors errors =
        Uncertainty.estimate(job, new Minimum(shaping.job(), start, optimum, objective::at));
    return shaping.finish(() -> Assembly.fit(job, start, optimum, errors));
  }
}
