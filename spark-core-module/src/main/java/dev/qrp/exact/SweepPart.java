package dev.qrp.exact;

import dev.qrp.matrix.Units;
import dev.qrp.solver.Anchors;
import dev.qrp.solver.Brackets;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Reweighting;
import java.io.Serializable;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The part of a sweep for the objectives that weigh the rows alike.
 *
 * @param candidates in an order in which neighbours are close
 * @param brackets null where they gain nothing
 * @param anchors for the rows that have no bracket
 */
record SweepPart(
    Reweighting reweighting,
    List<Candidate> candidates,
    @Nullable Brackets brackets,
    Anchors anchors)
    implements Serializable {
  static SweepPart of(DriverObjective posed, List<Candidate> candidates) {
    List<Plane> planes = candidates.stream().map(Candidate::plane).toList();
    IntToDoubleFunction zone = k -> candidates.get(k).zone().farthest();
    return new SweepPart(
        posed.objective().reweighting(),
        candidates,
        posed.sample().rows().carried(Units.ID).length > 0
            ? null
            : Brackets.of(
                    planes, zone, k -> 0, posed.geometry(), posed.sample().rows(), posed.rows())
                .orElse(null),
        Anchors.of(planes, zone, posed.geometry()));
  }
}
