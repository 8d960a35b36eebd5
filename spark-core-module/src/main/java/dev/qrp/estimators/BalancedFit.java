package dev.qrp.estimators;

import dev.qrp.balancing.BalancedScores;
import dev.qrp.balancing.Tilt;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Conditioning;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.influence.Equation;
import dev.qrp.covariance.influence.Influences;
import dev.qrp.covariance.influence.LinearEstimate;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.matrix.Block;
import dev.qrp.model.Fit;
import dev.qrp.shards.Pilot;
import dev.qrp.shards.ShardAverage;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Reweighting;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The exact fit of a response on the arms of a treatment, under the weights that balance them.
 *
 * @param job has the rows as they were given
 * @param weighted has them under those weights
 */
record BalancedFit(FitJob job, Tilt tilt, FitJob weighted, ShardAverage start, Outcome outcome)
    implements LinearEstimate {
  /**
   * A replicate needs only sums and a sort, so it is far cheaper than those of other estimators.
   */
  private static final long MOST_ROWS = 20_000;

  static Fit of(FitJob job, Tilt tilt) {
    BalancedFit estimate = solve(job, tilt);
    estimate.outcome.warnIfUnproven(job.settings().taus(), job.progress());
    return Assembly.fit(
        estimate.weighted,
        estimate.start,
        estimate.outcome,
        Uncertainty.estimate(estimate.weighted, estimate));
  }

  private static BalancedFit solve(FitJob job, Tilt tilt) {
    FitJob weighted = job.on(Conditioning.changed(job.rows(), tilt));
    ShardAverage start = weighted.average(weighted.objective());
    return new BalancedFit(
        job, tilt, weighted, start, weighted.refinement(start).from(start, weighted.objective()));
  }

  @Override
  public Pilot pilot() {
    return start.pilot();
  }

  @Override
  public FittedRows fitted(List<MeasuredPlane> levels) {
    return FittedRows.of(weighted.rows(), pilot(), levels, job.settings(), job.progress());
  }

  @Override
  public BalancedFit refit(Reweighting change, double[] taus) {
    FitJob changed = job.changed(change, taus);
    return solve(
        new FitJob(changed.rows(), changed.settings(), job.budget(), job.progress(), job.passes()),
        Tilt.of(changed.rows(), tilt.covariates()));
  }

  @Override
  public int equations() {
    return job.settings().taus().length;
  }

  @Override
  public List<Optional<Influences.AtLevel>> influences(
      Influences sums, List<MeasuredPlane> levels) {
    BalancedScores ofRows = BalancedScores.of(tilt, job.rows().encoder());
    BalancedScores scores =
        pilot().rows().clusters().length > 0 ? ofRows.ofClusters(weighted.rows()) : ofRows;
    Conditioned rows = weighted.rows().marked(scores::marked);
    double[] taus = levels.stream().mapToDouble(MeasuredPlane::tau).toArray();
    List<Plane> planes = levels.stream().map(MeasuredPlane::plane).toList();
    double[][][] slopes = scores.slopes(rows, taus, planes);
    List<Equation> equations =
        IntStream.range(0, taus.length)
            .mapToObj(
                k ->
                    scores.equation(
                        taus[k],
                        planes.get(k),
                        rows.geometry(),
                        Influences.window(taus[k], planes.get(k), rows, pilot()),
                        slopes[k]))
            .toList();
    return sums.sum(rows, equations).stream()
        .map(
            level ->
                level
                    .pulls()
                    .map(pulls -> new Influences.AtLevel(pulls, (double) level.inWindow())))
        .toList();
  }

  @Override
  public long mostRowsToBootstrap() {
    return MOST_ROWS;
  }

  @Override
  public Optional<Function<Reweighting, Map<Double, double[]>>> replicator() {
    if (job.rows().count() > MOST_ROWS) {
      return Optional.empty();
    }
    Block rows = Pilot.draw(job.rows(), Double.POSITIVE_INFINITY).rows();
    BalancedScores scores = BalancedScores.of(tilt, job.rows().encoder());
    return Optional.of(weights -> scores.replicate(weights.apply(rows), job.settings().taus()));
  }
}
