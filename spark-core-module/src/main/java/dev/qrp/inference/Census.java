package dev.qrp.inference;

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
final class Census implements Serializable {
  private static final long serialVersionUID = 1L;

  long points;
  long incomplete;
  final long[] members;
  final long[] beyondKnots;

  /** The members that the model cannot score, and the reason for one of them. */
  final long[] unscored;

  final String[] problems;

  private Census(int scenarios) {
    members = new long[scenarios];
    beyondKnots = new long[scenarios];
    unscored = new long[scenarios];
    problems = new String[scenarios];
    Arrays.fill(problems, "");
  }

  static Census of(Mixture mixture, Batches<Frame> points) {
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

  private record Counting(Mixture mixture) implements Pass<Frame, Census> {
    @Override
    public Census over(int partition, Iterator<Frame> frames) {
      Census census = new Census(mixture.scenarios().size());
      frames.forEachRemaining(frame -> census.add(mixture, frame));
      return census;
    }

    @Override
    public Census merge(Census left, Census right) {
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
