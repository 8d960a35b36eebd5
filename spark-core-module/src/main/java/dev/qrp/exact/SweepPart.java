package dev.qrp.exact;

import dev.qrp.solver.Anchors;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Reweighting;
import java.io.Serializable;
import java.util.List;

/**
 * The part of a sweep for the objectives that weigh the rows alike.
 *
 * @param candidates in an order in which neighbours are close
 */
record SweepPart(Reweighting reweighting, List<Candidate> candidates, Anchors anchors)
    implements Serializable {
  static SweepPart of(Reweighting reweighting, List<Candidate> candidates, Geometry geometry) {
    return new SweepPart(
        reweighting,
        candidates,
        Anchors.of(
            candidates.stream().map(Candidate::plane).toList(),
            k -> candidates.get(k).zone().farthest(),
            geometry));
  }
}
