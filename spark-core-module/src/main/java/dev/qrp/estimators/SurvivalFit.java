package dev.qrp.estimators;

import dev.qrp.censoring.PengHuang;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.influence.Influences;
import dev.qrp.covariance.influence.LinearEstimate;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.formula.Parts;
import dev.qrp.model.Fit;
import dev.qrp.model.Particulars;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Reweighting;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * Times that are censored at random: Peng and Huang's fits on a grid, up to the highest level that
 * the censoring allows.
 */
record SurvivalFit(FitJob job, Pilot responses, PengHuang path, Progress progress)
    implements LinearEstimate {
  static Fit of(FitJob job) {
    SurvivalFit estimate = solve(job, job.progress());
    PengHuang path = estimate.path();
    String highest = Text.format("%.2f", path.highest());
    FitJob identified =
        job.identified(
            estimate.outcome(),
            "the censoring allows levels up to "
                + highest
                + ", beyond which too few events are seen, in all or in some category");
    return Assembly.special(
        job,
        identified,
        estimate.responses(),
        estimate.outcome(),
        Uncertainty.estimate(identified, estimate),
        List.of(new Particulars.Measure("highest-level", "", path.highest())),
        List.of(
            Text.format(
                "Survival: Peng and Huang's method, with %s censored. The censoring allows levels"
                    + " up to %s. Each level is proven given those below it.",
                Text.count(path.censored(), "time"), highest)));
  }

  private static SurvivalFit solve(FitJob job, Progress progress) {
    Pilot pilot = job.pilot();
    return new SurvivalFit(
        job, pilot, new PengHuang(job.refinement(pilot), job.settings().taus()), progress);
  }

  @Override
  public Outcome outcome() {
    return path.at(job.settings().taus());
  }

  @Override
  public Pilot pilot() {
    return path.events();
  }

  /** A time that is censored below its quantile could lie on either side. */
  @Override
  public FittedRows fitted(List<MeasuredPlane> levels) {
    return FittedRows.of(
        job.rows(),
        responses,
        levels,
        job.settings(),
        progress,
        (rows, i, quantile) -> rows.carried(Parts.EVENT)[i] == 1 || rows.response()[i] >= quantile);
  }

  @Override
  public SurvivalFit refit(Reweighting change, double[] taus) {
    return solve(job.changed(change, taus), progress);
  }

  @Override
  public int equations() {
    return 2 * path.gridSize();
  }

  @Override
  public List<Optional<Influences.AtLevel>> influences(
      Influences sums, List<MeasuredPlane> levels) {
    return path.pulls(sums, levels);
  }

  @Override
  public Optional<Function<Reweighting, Map<Double, double[]>>> replicator() {
    return responses.isEverything() ? Optional.of(path::replicate) : Optional.empty();
  }
}
