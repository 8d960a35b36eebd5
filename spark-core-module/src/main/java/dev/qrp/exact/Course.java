package dev.qrp.exact;

import dev.qrp.solver.Geometry;
import dev.qrp.solver.Reweighting;
import dev.qrp.solver.Segment;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The part of a sweep for the objectives that weigh the rows alike.
 *
 * @param candidates in an order in which neighbours are close
 * @param anchors the places of the candidates that look at every row
 * @param margins how far the planes after each anchor, with their zones, reach beyond the anchors'
 *     planes
 */
record Course(Reweighting reweighting, List<Candidate> candidates, int[] anchors, double[] margins)
    implements Serializable {
  private static final int FEWEST_TO_SCREEN = 9;

  static Course of(Reweighting reweighting, List<Candidate> candidates, Geometry geometry) {
    int count = candidates.size();
    int stride = count < FEWEST_TO_SCREEN ? 1 : (int) Math.round(Math.sqrt(count));
    int[] anchors =
        IntStream.range(0, count).filter(k -> k % stride == 0 || k == count - 1).toArray();
    double[] margins =
        IntStream.range(1, anchors.length)
            .mapToDouble(a -> margin(candidates.subList(anchors[a - 1], anchors[a] + 1), geometry))
            .toArray();
    return new Course(reweighting, candidates, anchors, margins);
  }

  private static double margin(List<Candidate> stretch, Geometry geometry) {
    int last = stretch.size() - 1;
    Segment segment = new Segment(stretch.get(0).plane(), stretch.get(last).plane(), geometry);
    return stretch.subList(1, last).stream()
        .mapToDouble(
            candidate ->
                segment.distance(candidate.plane())
                    + Math.max(-candidate.zone().lower(), candidate.zone().upper()))
        .max()
        .orElse(0);
  }
}
