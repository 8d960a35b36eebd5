package dev.qrp.treatments;

import dev.qrp.data.Dealer;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Sum;
import dev.qrp.data.Table;
import dev.qrp.numeric.Hashing;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.IteratorUtils;

/**
 * Counts the clusters of each arm, and those that are in several. The clusters are dealt among the
 * executors, so the driver gets only the counts.
 */
record ClusterCensus(double[] byArm, double all, double mixed) {
  /** A cluster's hash leaves room for the number of its arm. */
  private static final int ARM_BITS = 7;

  static ClusterCensus of(Table rows, Field cluster, String arm, List<String> arms) {
    double[] sums =
        rows.scatter(
                "counting the clusters",
                new Pairs(cluster, arm, arms, 4 * rows.parallelism()),
                new Sum<long[]>(1, arms.size() + 2, ClusterCensus::count)
                    .<long[]>reading(ClusterCensus::joined))[0];
    return new ClusterCensus(
        Arrays.copyOf(sums, arms.size()), sums[arms.size()], sums[arms.size() + 1]);
  }

  private static Iterator<long[]> joined(Iterator<long[]> pieces) {
    return List.of(
            IteratorUtils.toList(pieces).stream().flatMapToLong(Arrays::stream).sorted().toArray())
        .iterator();
  }

  private static void count(long[] sorted, double[][] sums) {
    double[] counts = sums[0];
    int armsSoFar = 0;
    for (int at = 0; at < sorted.length; at++) {
      if (at == 0 || sorted[at] != sorted[at - 1]) {
        armsSoFar =
            at > 0 && sorted[at] >> ARM_BITS == sorted[at - 1] >> ARM_BITS ? armsSoFar + 1 : 1;
        counts[(int) (sorted[at] & ((1 << ARM_BITS) - 1))]++;
        counts[counts.length - 2] += armsSoFar == 1 ? 1 : 0;
        counts[counts.length - 1] += armsSoFar == 2 ? 1 : 0;
      }
    }
  }

  /**
   * Deals each pair of a cluster and an arm by its cluster. A table of recent pairs stops most
   * repeats.
   */
  private record Pairs(Field cluster, String arm, List<String> arms, int hands)
      implements Dealer<long[]> {
    private static final int RECENT_BITS = 21;

    @Override
    public Iterator<Map.Entry<Integer, long[]>> deal(Iterator<Frame> frames) {
      long[] recent = new long[1 << RECENT_BITS];
      return Dealer.inRounds(
          frames,
          () -> {
            List<LongStream.Builder> dealt =
                Stream.generate(LongStream::builder).limit(hands).toList();
            for (long held = 0; held < HELD_NUMBERS && frames.hasNext(); ) {
              held += add(frames.next(), recent, dealt);
            }
            return IntStream.range(0, hands)
                .boxed()
                .collect(Collectors.toMap(hand -> hand, hand -> dealt.get(hand).build().toArray()));
          });
    }

    private int add(Frame frame, long[] recent, List<LongStream.Builder> dealt) {
      double[] clusters = frame.numbers(cluster);
      double[] places = frame.column(arm).placesAmong(arms);
      int added = 0;
      for (int i = 0; i < places.length; i++) {
        long pair = ((long) clusters[i] << ARM_BITS) | (long) places[i];
        int slot = (int) ((pair * Hashing.GOLDEN_GAMMA) >>> (Long.SIZE - RECENT_BITS));
        if (recent[slot] != ~pair && !Double.isNaN(clusters[i] + places[i])) {
          recent[slot] = ~pair;
          dealt.get(Math.floorMod((long) clusters[i], hands)).add(pair);
          added++;
        }
      }
      return added;
    }
  }
}
