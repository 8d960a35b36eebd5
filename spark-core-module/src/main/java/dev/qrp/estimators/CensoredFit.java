package dev.qrp.estimators;

import dev.qrp.censoring.KnownLimits;
import dev.qrp.censoring.Powell;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.Influences;
import dev.qrp.exact.Outcome;
import dev.qrp.model.Fit;
import dev.qrp.model.Particulars;
import dev.qrp.shards.Pilot;
import java.util.Arrays;
import java.util.List;

/**
 * Known limits: refit on the rows whose fitted quantile is clear of them, while Powell's loss
 * falls.
 */
final class CensoredFit {
  private CensoredFit() {}

  static Fit of(FitJob job) {
    Conditioned rows = job.rows();
    Pilot pilot = Pilot.draw(rows, job.budget().pilotRows());
    KnownLimits limits = new KnownLimits(rows.encoder().responseScale());
    List<Powell.Level> found = new Powell(job.refinement(pilot), limits).fit(job.settings().taus());
    Outcome outcome = new Outcome(found.stream().map(Powell.Level::refit).toList(), 0);
    FitJob identified =
        job.identified(
            outcome,
            "too few rows have a quantile that is clear of their limits there, or none in some"
                + " category. Use levels further from the limit, or fewer terms");
    long censored = found.get(0).censored();
    if (censored == 0) {
      job.progress()
          .warn(
              Warning.Kind.CENSORED_RESPONSE,
              "no response is at or beyond its limit. Give the limits on the scale of the formula's"
                  + " left side, as in log(2000).");
    }
    double[] sides = limits.sides(pilot.rows());
    Errors errors =
        Uncertainty.ofEquations(
            identified,
            pilot.where(i -> sides[i] == 0),
            outcome.levels(),
            found.size(),
            (influences, levels) ->
                influences.errors(
                    influences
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
                                                limits.clear(pilot, level.plane()))))
                                .toList())
                        .stream()
                        .map(
                            sums ->
                                sums.pulls()
                                    .map(
                                        pulls ->
                                            new Influences.Pulls(pulls, (double) sums.inWindow())))
                        .toList()));
    double[] clear = found.stream().mapToDouble(level -> (double) level.clear()).toArray();
    return Assembly.special(
        job,
        identified,
        pilot,
        outcome,
        errors,
        List.of(new Particulars.Measure("rows-clear", "", clear)),
        List.of(
            Text.format(
                "Limits: %s censored, and the model is of the uncensored response. A level rests on"
                    + " the rows whose quantile is clear of their limits: %,.0f at the fewest."
                    + " Powell's loss is not convex, so only the last refit is proven.",
                Text.count(censored, "response") + (censored == 1 ? " is" : " are"),
                Arrays.stream(clear).min().orElseThrow())));
  }
}
