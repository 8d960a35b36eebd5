package dev.qrp.assessment;

import dev.qrp.data.Cells;
import dev.qrp.data.Dealer;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Table;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.Runs;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** Gives each row one over the rows of its cluster, by a shuffle that brings those together. */
record ClusterShares(Field cluster, int hands) implements Dealer<Frame> {
  static final String COLUMN = "share";

  static Table of(Table rows, Field cluster) {
    ClusterShares dealer = new ClusterShares(cluster, 8 * rows.parallelism());
    return rows.regrouped("bringing each cluster's rows together", dealer, dealer::weighted);
  }

  @Override
  public Iterator<Map.Entry<Integer, Frame>> deal(Iterator<Frame> frames) {
    return Dealer.inRounds(
        frames,
        () -> {
          Frame frame = frames.next();
          double[] keys = frame.numbers(cluster);
          return Dealer.split(frame, row -> (int) (hands * Hashing.uniform((long) keys[row], 0)));
        });
  }

  private List<Frame> weighted(List<Frame> pieces) {
    if (pieces.isEmpty()) {
      return List.of();
    }
    Frame rows = Frame.stack(pieces);
    double[] keys = rows.numbers(cluster);
    Runs runs = Runs.of(keys, Arithmetic.filled(keys.length, 1), 0);
    return List.of(
        rows.with(
                COLUMN,
                Cells.numbers(
                    Arrays.stream(keys)
                        .map(
                            key ->
                                1 / runs.weights()[Arrays.binarySearch(runs.values(), key + 0.0)])
                        .toArray()))
            .withId((long) runs.values()[0]));
  }
}
