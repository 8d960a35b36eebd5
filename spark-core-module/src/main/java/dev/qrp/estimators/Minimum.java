package dev.qrp.estimators;

import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.bootstrap.RobustErrors;
import dev.qrp.covariance.influence.Estimate;
import dev.qrp.covariance.sandwich.QuantregErrors;
import dev.qrp.covariance.sandwich.ShardErrors;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.model.LevelGrid;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.shards.Pilot;
import dev.qrp.shards.ShardAverage;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Reweighting;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;

/**
 * The minimiser of an objective. Its replicates need only the rows near it, so it has faster ways
 * to its standard errors than other estimators, and more of them.
 *
 * @param minimised the objective at each τ
 */
record Minimum(
    FitJob job, ShardAverage average, Outcome outcome, DoubleFunction<Objective> minimised)
    implements Estimate {
  @Override
  public Pilot pilot() {
    return average.pilot();
  }

  @Override
  public FittedRows fitted(List<MeasuredPlane> levels) {
    return FittedRows.of(job.rows(), pilot(), levels, minimised, job.settings(), job.progress());
  }

  @Override
  public Minimum refit(Reweighting change, double[] taus) {
    Reweighting both = minimised.apply(taus[0]).reweighting().then(change);
    DoubleFunction<Objective> changed = tau -> minimised.apply(tau).withWeights(both);
    return new Minimum(
        job,
        average,
        Outcome.joined(
            job.refinement(average).refit(outcome, Arrays.stream(taus).mapToObj(changed).toList())),
        changed);
  }

  @Override
  public Errors errors(FittedRows fitted, List<EffectiveSample> supports, boolean heaped) {
    return switch (job.settings().errors()) {
      case AUTO -> RobustErrors.auto(fitted, supports, heaped);
      case BOOT -> RobustErrors.pool(fitted, supports).boot();
      case WINDOW -> RobustErrors.pool(fitted, supports).window();
      case KER -> QuantregErrors.ker(fitted, supports);
      case NID -> QuantregErrors.nid(fitted, supports, outcome);
      case SHARDS -> ShardErrors.of(fitted, average.shards(), pulls(job.grid(), average));
      case NONE, LOCATION_SCALE -> Errors.none();
    };
  }

  /** Each shard's pull on the estimate at a level, smoothed in τ as the estimate is. */
  private static DoubleFunction<double[][]> pulls(LevelGrid grid, ShardAverage average) {
    List<double[][]> pulls = IntStream.range(0, grid.size()).mapToObj(average::pulls).toList();
    return tau -> {
      if (grid.projection() == 0) {
        return pulls.get(Arrays.binarySearch(grid.taus(), tau));
      }
      double[] weights = grid.smoother(new double[] {tau})[0];
      double[][] sum = Arithmetic.scaled(0, pulls.get(0));
      IntStream.range(0, weights.length)
          .forEach(k -> Arithmetic.add(sum, Arithmetic.scaled(weights[k], pulls.get(k))));
      return sum;
    };
  }
}
