package dev.qrp.covariance;

import dev.qrp.common.Progress;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.ExtraRow;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import java.util.List;
import java.util.function.DoubleFunction;

/**
 * The rows and their fit, from which errors are estimated.
 *
 * @param levels those that can have errors, in rising order
 * @param penalty by τ, the extra rows of the objective that they minimise
 */
public record FittedRows(
    Conditioned rows,
    Pilot pilot,
    List<MeasuredPlane> levels,
    DoubleFunction<List<ExtraRow>> penalty,
    long seed,
    Progress progress) {
  double[] taus() {
    return levels.stream().mapToDouble(MeasuredPlane::tau).toArray();
  }

  boolean isPenalised() {
    return penalty.apply(levels.get(0).tau()).stream().anyMatch(row -> row.slopeAbove() > 0);
  }

  Objective objective(int level) {
    double tau = levels.get(level).tau();
    List<ExtraRow> extra = penalty.apply(tau);
    return Objective.of(tau)
        .withExtraRows(extra)
        .capped(rows.geometry(), rows.steepest(extra.size()));
  }

  List<Plane> planes() {
    return levels.stream().map(MeasuredPlane::plane).toList();
  }
}
