package dev.qrp.estimators;

import dev.qrp.censoring.PengHuang;
import dev.qrp.common.Text;
import dev.qrp.covariance.Errors;
import dev.qrp.exact.Outcome;
import dev.qrp.model.Fit;
import dev.qrp.model.Particulars;
import dev.qrp.shards.Pilot;
import java.util.List;

/**
 * Times that are censored at random: Peng and Huang's fits on a grid, up to the highest level that
 * the censoring allows.
 */
final class SurvivalFit {
  private SurvivalFit() {}

  static Fit of(FitJob job) {
    Pilot pilot = Pilot.draw(job.rows(), job.budget().pilotRows());
    PengHuang path = new PengHuang(job.refinement(pilot), job.settings().taus());
    Outcome outcome = path.at(job.settings().taus());
    String highest = Text.format("%.2f", path.highest());
    FitJob identified =
        job.identified(
            outcome,
            "the censoring allows levels up to "
                + highest
                + ", beyond which too few events are seen, in all or in some category");
    Errors errors =
        Uncertainty.ofEquations(
            identified,
            path.events(),
            outcome.levels(),
            2 * path.gridSize(),
            (influences, levels) -> influences.errors(path.pulls(influences, levels)));
    return Assembly.special(
        job,
        identified,
        pilot,
        outcome,
        errors,
        List.of(new Particulars.Measure("highest-level", "", path.highest())),
        List.of(
            Text.format(
                "Survival: Peng and Huang's method, with %s censored. The censoring allows levels"
                    + " up to %s. Each level is proven given those below it.",
                Text.count(path.censored(), "time"), highest)));
  }
}
