package dev.qrp.estimators;

import dev.qrp.censoring.FixedCensoring;
import dev.qrp.censoring.Powell;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.influence.Influences;
import dev.qrp.covariance.influence.LinearEstimate;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.model.Fit;
import dev.qrp.model.Particulars;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Reweighting;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Known limits: refit on the rows whose fitted quantile is clear of them, while Powell's loss
 * falls.
 */
record CensoredFit(FitJob job, Powell search, List<Powell.Level> found, Progress progress)
    implements LinearEstimate {
  static Fit of(FitJob job) {
    CensoredFit estimate = solve(job, job.progress());
    FitJob identified =
        job.identified(
            estimate.outcome(),
            "too few rows have a quantile that is clear of their limits there, or none in some"
                + " category. Use levels further from the limit, or fewer terms");
    long censored = estimate.found().get(0).censored();
    if (censored == 0) {
      job.progress()
          .warn(
              Warning.Kind.CENSORED_RESPONSE,
              "no response is at or beyond its limit. Give the limits on the scale of the formula's"
                  + " left side, as in log(2000).");
    }
    double[] clear =
        estimate.found().stream().mapToDouble(level -> (double) level.clear()).toArray();
    return Assembly.special(
        job,
        identified,
        estimate.responses(),
        estimate.outcome(),
        Uncertainty.estimate(identified, estimate),
        List.of(new Particulars.Measure("rows-clear", "", clear)),
        List.of(
            Text.format(
                "Limits: %s censored, and the model is of the uncensored response. A level rests on"
                    + " the rows whose quantile is clear of their limits: %,.0f at the fewest."
                    + " Powell's loss is not convex, so only the last refit is proven.",
                Text.count(censored, "response") + (censored == 1 ? " is" : " are"),
                Arrays.stream(clear).min().orElseThrow())));
  }

  private static CensoredFit solve(FitJob job, Progress progress) {
    Powell search =
        new Powell(
            job.refinement(job.pilot()), new FixedCensoring(job.rows().encoder().responseScale()));
    return new CensoredFit(job, search, search.fit(job.settings().taus()), progress);
  }

  @Override
  public Outcome outcome() {
    return new Outcome(found.stream().map(Powell.Level::refit).toList(), 0);
  }

  @Override
  public Pilot responses() {
    return search.refinement().pilot();
  }

  @Override
  public Pilot pilot() {
    double[] sides = search.limits().sides(responses().rows());
    return responses().where(i -> sides[i] == 0);
  }

  @Override
  public FittedRows fitted(List<MeasuredPlane> levels) {
    return FittedRows.of(
        job.rows(), responses(), levels, job.settings(), progress, search.limits()::isInside);
  }

  @Override
  public CensoredFit refit(Reweighting change, double[] taus) {
    return solve(job.changed(search.limits().keeping(change), taus), progress);
  }

  @Override
  public int equations() {
    return found.size();
  }

  @Override
  public List<Optional<Influences.AtLevel>> influences(
      Influences sums, List<MeasuredPlane> levels) {
    Conditioned rows = job.rows();
    FixedCensoring limits = search.limits();
    return sums
        .sum(
            rows,
            levels.stream()
                .map(
                    level ->
                        limits.equation(
                            level.tau(),
                            level.plane(),
                            rows.geometry(),
                            Influences.window(
                                level.tau(),
                                level.plane(),
                                rows,
                                limits.clear(responses(), level.plane()))))
                .toList())
        .stream()
        .map(
            level ->
                level
                    .pulls()
                    .map(pulls -> new Influences.AtLevel(pulls, (double) level.inWindow())))
        .toList();
  }

  @Override
  public Optional<Function<Reweighting, Map<Double, double[]>>> replicator() {
    return responses().isEverything()
        ? Optional.of(weights -> search.replicate(weights, outcome()))
        : Optional.empty();
  }
}
