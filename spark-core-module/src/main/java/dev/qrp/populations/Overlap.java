package dev.qrp.populations;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Batches;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.formula.ModelSpec;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/** Whether each of two groups' numbers lie within the other's range. */
final class Overlap {
  /** Even samples of one population stick out by a row or two. */
  private static final double MOST_OUTSIDE = 0.01;

  private static final int FEWEST_OUTSIDE = 8;

  private Overlap() {}

  /**
   * The mixture's first scenario has the group that gives the model, and its second the other
   * group.
   */
  static void warn(Mixture mixture, Batches<Frame> rows, Progress progress) {
    ModelSpec spec = mixture.predictor().design().spec();
    List<String> numbers =
        spec.formula().predictors().stream()
            .filter(name -> requireNonNull(spec.kinds().get(name)).isNumeric())
            .toList();
    if (numbers.isEmpty()) {
      return;
    }
    double[][][] ranges =
        rows.run("finding the groups' ranges", new Ranging(mixture, numbers, new double[2][0][]));
    double[][][] found =
        rows.run("comparing the groups' ranges", new Ranging(mixture, numbers, ranges));
    for (int group = 0; group < 2; group++) {
      for (int j = 0; j < numbers.size(); j++) {
        double[] own = found[group][j];
        double[] other = ranges[1 - group][j];
        // The smaller the other group, the more rows its range misses by chance.
        if (own[Ranging.OUTSIDE]
            > own[Ranging.ROWS] * Math.max(MOST_OUTSIDE, FEWEST_OUTSIDE / other[Ranging.ROWS])) {
          progress.warn(
              Warning.Kind.POOR_OVERLAP,
              "%.0f%% of the rows in the group %s have values of %s outside the range in %s."
                  + " %s",
              100 * own[Ranging.OUTSIDE] / own[Ranging.ROWS],
              Text.quote(mixture.scenarios().get(group).among()),
              Text.quote(numbers.get(j)),
              Text.quote(mixture.scenarios().get(1 - group).among()),
              group == 0
                  ? "Their effect counts as composition."
                  : "The counterfactual extrapolates to them.");
        }
      }
    }
  }

  /**
   * By group and number: its range, its rows, and those outside the other's range if that is known.
   */
  private record Ranging(Mixture mixture, List<String> numbers, double[][][] known)
      implements Pass<Frame, double[][][]> {
    static final int LEAST = 0;
    static final int GREATEST = 1;
    static final int ROWS = 2;
    static final int OUTSIDE = 3;

    @Override
    public double[][][] over(int partition, Iterator<Frame> frames) {
      double[][][] found = new double[2][numbers.size()][];
      for (double[][] group : found) {
        Arrays.setAll(
            group, j -> new double[] {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, 0, 0});
      }
      frames.forEachRemaining(
          frame -> IntStream.range(0, 2).forEach(group -> add(frame, group, found[group])));
      return found;
    }

    private void add(Frame frame, int group, double[][] sums) {
      int[] members = mixture.members(frame, mixture.scenarios().get(group));
      double[][] other = known[1 - group];
      for (int j = 0; j < sums.length; j++) {
        double[] values = frame.numbers(numbers.get(j));
        for (int row : members) {
          boolean outside =
              other.length > 0
                  && (values[row] < other[j][LEAST] || values[row] > other[j][GREATEST]);
          include(sums[j], values[row], values[row], 1, outside ? 1 : 0);
        }
      }
    }

    private static void include(
        double[] sums, double least, double greatest, double rows, double outside) {
      sums[LEAST] = Math.min(sums[LEAST], least);
      sums[GREATEST] = Math.max(sums[GREATEST], greatest);
      sums[ROWS] += rows;
      sums[OUTSIDE] += outside;
    }

    @Override
    public double[][][] merge(double[][][] left, double[][][] right) {
      for (int group = 0; group < 2; group++) {
        for (int j = 0; j < numbers.size(); j++) {
          double[] more = right[group][j];
          include(left[group][j], more[LEAST], more[GREATEST], more[ROWS], more[OUTSIDE]);
        }
      }
      return left;
    }
  }
}
