package dev.qrp.populations;

import dev.qrp.data.Batches;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;

/**
 * What a mixture's points are like, before any of their quantiles are used. The arrays are by
 * scenario.
 */
final class PointCounts implements Serializable {
  private static final long serialVersionUID = 1L;

  long points;
  long incomplete;
  final long[] members;
  final long[] beyondKnots;

  /** The members that the model cannot score, and the reason for one of them. */
  final long[] unscored;

  final String[] problems;

  private PointCounts(int scenarios) {
    members = new long[scenarios];
    beyondKnots = new long[scenarios];
    unscored = new long[scenarios];
    problems = new String[scenarios];
    Arrays.fill(problems, "");
  }

  static PointCounts of(Mixture mixture, Batches<Frame> points) {
    return points.run("counting the points", new Counting(mixture));
  }

  private void add(Mixture mixture, Frame raw) {
    Frame frame = mixture.complete(raw);
    points += frame.rows();
    incomplete += raw.rows() - frame.rows();
    for (int s = 0; s < members.length; s++) {
      Mixture.Scenario scenario = mixture.scenarios().get(s);
      Frame seen = mixture.seen(frame, mixture.members(frame, scenario), scenario);
      BitSet invalid = mixture.predictor().invalid(seen);
      members[s] += seen.rows();
      unscored[s] += invalid.cardinality();
      beyondKnots[s] += mixture.predictor().beyondKnots(seen).cardinality();
      if (problems[s].isEmpty() && !invalid.isEmpty()) {
        problems[s] = mixture.predictor().problem(seen, invalid.nextSetBit(0));
      }
    }
  }

  private record Counting(Mixture mixture) implements Pass<Frame, PointCounts> {
    @Override
    public PointCounts over(int partition, Iterator<Frame> frames) {
      PointCounts counts = new PointCounts(mixture.scenarios().size());
      frames.forEachRemaining(frame -> counts.add(mixture, frame));
      return counts;
    }

    @Override
    public PointCounts merge(PointCounts left, PointCounts right) {
      left.points += right.points;
      left.incomplete += right.incomplete;
      for (int s = 0; s < left.members.length; s++) {
        left.members[s] += right.members[s];
        left.beyondKnots[s] += right.beyondKnots[s];
        left.unscored[s] += right.unscored[s];
        left.problems[s] = left.problems[s].isEmpty() ? right.problems[s] : left.problems[s];
      }
      return left;
    }
  }
}
