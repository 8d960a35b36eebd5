package dev.qrp.assessment;

import dev.qrp.data.Batches;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.inference.ClusterSums;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Weighted sums over one slice of {@link Residuals}. The arrays are by level. */
final class ShareSums implements Serializable {
  private static final long serialVersionUID = 1L;

  long rows;
  double weight;
  double squaredWeight;

  /** Of the column that is sliced. */
  double least = Double.POSITIVE_INFINITY;

  double greatest = Double.NEGATIVE_INFINITY;

  final double[] loss;
  final double[] below;
  final double[] atOrBelow;
  final double[] squaredAtOrBelow;

  /** Each cluster's {@link #atOrBelow}, and then its weight. */
  final @Nullable ClusterSums clusters;

  ShareSums(int levels, @Nullable ClusterSums clusters) {
    this.clusters = clusters;
    loss = new double[levels];
    below = new double[levels];
    atOrBelow = new double[levels];
    squaredAtOrBelow = new double[levels];
  }

  /** The sums of each slice, or of all rows as one slice. */
  static ShareSums[] of(Batches<Frame> residuals, Residuals source, @Nullable Slices slices) {
    return residuals.run("scoring the rows", new Summing(source.taus(), source.clusters(), slices));
  }

  private void add(double[] taus, double[][] residuals, int row, double rowWeight, double cluster) {
    rows++;
    weight += rowWeight;
    squaredWeight += rowWeight * rowWeight;
    double[] covered = new double[taus.length + 1];
    for (int k = 0; k < taus.length; k++) {
      double residual = residuals[k][row];
      covered[k] = residual <= 0 ? rowWeight : 0;
      loss[k] += rowWeight * residual * (residual < 0 ? taus[k] - 1 : taus[k]);
      below[k] += residual < 0 ? rowWeight : 0;
      atOrBelow[k] += covered[k];
      squaredAtOrBelow[k] += covered[k] * covered[k];
    }
    if (clusters != null) {
      covered[taus.length] = rowWeight;
      clusters.add(cluster, covered);
    }
  }

  private void add(ShareSums other) {
    rows += other.rows;
    weight += other.weight;
    squaredWeight += other.squaredWeight;
    include(other.least, other.greatest);
    Arithmetic.add(loss, other.loss);
    Arithmetic.add(below, other.below);
    Arithmetic.add(atOrBelow, other.atOrBelow);
    Arithmetic.add(squaredAtOrBelow, other.squaredAtOrBelow);
    if (clusters != null && other.clusters != null) {
      clusters.add(other.clusters);
    }
  }

  private void include(double from, double to) {
    least = Math.min(least, from);
    greatest = Math.max(greatest, to);
  }

  private record Summing(double[] taus, List<Field> ways, @Nullable Slices slices)
      implements Pass<Frame, ShareSums[]> {
    @Override
    public ShareSums[] over(int partition, Iterator<Frame> frames) {
      ShareSums[] sums = new ShareSums[slices == null ? 1 : slices.count()];
      long perCluster = sums.length * (taus.length + 1L);
      Arrays.setAll(
          sums,
          slice -> new ShareSums(taus.length, ways.isEmpty() ? null : new ClusterSums(perCluster)));
      frames.forEachRemaining(frame -> add(frame, sums));
      return sums;
    }

    @Override
    public long resultBytes() {
      return ways.isEmpty() ? 0 : ClusterSums.BYTES;
    }

    private void add(Frame frame, ShareSums[] sums) {
      double[][] residuals = new double[taus.length][];
      Arrays.setAll(residuals, k -> frame.numbers(Residuals.column(k)));
      double[] weights = frame.numbers(Residuals.WEIGHT);
      double[] none = new double[frame.rows()];
      // Of several ways only the last counts, which is the time if there is one.
      double[] clusters = ways.isEmpty() ? none : frame.numbers(ways.get(ways.size() - 1));
      double[] values = slices == null ? none : frame.numbers(slices.column());
      int[] members = slices == null ? new int[frame.rows()] : slices.of(frame);
      for (int row = 0; row < members.length; row++) {
        sums[members[row]].add(taus, residuals, row, weights[row], clusters[row]);
        sums[members[row]].include(values[row], values[row]);
      }
    }

    @Override
    public ShareSums[] merge(ShareSums[] left, ShareSums[] right) {
      for (int slice = 0; slice < left.length; slice++) {
        left[slice].add(right[slice]);
      }
      return left;
    }
  }
}
