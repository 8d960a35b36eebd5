package dev.qrp.estimators;

import dev.qrp.covariance.Errors;
import dev.qrp.exact.Outcome;
import dev.qrp.model.Fit;
import dev.qrp.model.LevelGrid;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.shards.Remainder;
import dev.qrp.shards.ShardAverage;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** One round: fit the shards, average, measure the remainder, and estimate the errors. */
final class AverageFit {
  private AverageFit() {}

  static Fit of(FitJob job) {
    Objective objective = job.objective();
    ShardAverage average = job.average(objective);
    average.checkAsEstimate(job.progress());
    Outcome measured =
        job.refinement(average).measure(project(job.grid(), objective.taus(), average), objective);
    job.review(average, measured);
    Shaping shaping = Shaping.of(job, measured);
    Errors errors =
        Uncertainty.estimate(job, new Minimum(shaping.job(), average, measured, objective::at));
    Remainder.warnIfCostly(
        job.remainders(measured), job.sizing(), job.dealing().shards(), job.progress());
    return shaping.finish(() -> Assembly.fit(job, average, measured, errors));
  }

  /**
   * The average's planes, with those at the user's levels smoothed in τ if the grid has a
   * projection.
   */
  private static List<Plane> project(LevelGrid grid, double[] solved, ShardAverage average) {
    List<Plane> planes =
        new ArrayList<>(IntStream.range(0, solved.length).mapToObj(average::plane).toList());
    if (grid.projection() > 0) {
      int[] places =
          Arrays.stream(grid.taus()).mapToInt(tau -> Arrays.binarySearch(solved, tau)).toArray();
      double[][] smooth =
          Arithmetic.product(
              grid.smoother(grid.taus()),
              Arrays.stream(places)
                  .mapToObj(place -> planes.get(place).coefficients())
                  .toArray(double[][]::new));
      for (int k = 0; k < places.length; k++) {
        planes.set(places[k], new Plane(smooth[k], planes.get(places[k]).tieBreak()));
      }
    }
    return planes;
  }
}
