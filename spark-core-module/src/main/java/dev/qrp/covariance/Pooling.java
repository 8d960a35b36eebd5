package dev.qrp.covariance;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.data.Pass;
import dev.qrp.design.Block;
import dev.qrp.design.GramSum;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Plane;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The pass that sums bread and scores at some of the final planes. A last, extra level has every
 * row below it.
 *
 * @param from the first level of this pass
 * @param to the level after its last
 */
record Pooling(
    List<Plane> planes, Geometry geometry, Density density, ScoreGroups groups, int from, int to)
    implements Pass<Block, PooledSums[]> {

  static List<Pooled> of(FittedRows fitted, Density density, ScoreGroups groups) {
    Conditioned rows = fitted.rows();
    int levels = fitted.planes().size() + 1;
    int step =
        (int) Math.max(1, Errors.PASS_BYTES / PooledSums.bytes(rows.width(), groups.count()));
    List<PooledSums> sums = new ArrayList<>();
    for (int from = 0; from < levels; from += step) {
      Pooling pass =
          new Pooling(
              fitted.planes(),
              rows.geometry(),
              density,
              groups,
              from,
              Math.min(levels, from + step));
      sums.addAll(List.of(rows.run("pooling the covariance kernel", pass)));
    }
    double[][] totals = new double[groups.count()][rows.width()];
    sums.forEach(level -> Arithmetic.add(totals, level.belowChange));
    double[][] below = new double[groups.count()][rows.width()];
    GramSum gramBelow = new PooledSums(rows.width(), groups).gramBelowChange;
    List<Pooled> pooled = new ArrayList<>();
    for (double tau : fitted.taus()) {
      PooledSums level = sums.get(pooled.size());
      Arithmetic.add(below, level.belowChange);
      gramBelow = gramBelow.merge(level.gramBelowChange);
      // ψ² is τ² above the plane, and 1 − 2τ more below it.
      pooled.add(
          new Pooled(
              Stiffness.added(fitted, pooled.size(), level.bread.total()),
              Arithmetic.combine(1, below, -tau, totals),
              groups.count() == 0 || groups.clustered()
                  ? new double[0][]
                  : Arithmetic.combine(
                      1 - 2 * tau, gramBelow.total(), tau * tau, rows.scoreGram())));
    }
    return pooled;
  }

  @Override
  public PooledSums[] over(int partition, Iterator<Block> blocks) {
    PooledSums[] sums =
        Stream.generate(() -> new PooledSums(geometry.width(), groups))
            .limit(to - from)
            .toArray(PooledSums[]::new);
    blocks.forEachRemaining(block -> add(block, sums));
    return sums;
  }

  private void add(Block block, PooledSums[] sums) {
    int[] members = groups.count() == 0 ? new int[0] : groups.in(block);
    boolean[] below = new boolean[members.length];
    double[] residuals = new double[block.rows()];
    if (from > 0) {
      planes.get(from - 1).residuals(block, geometry, residuals);
      for (int i = 0; i < below.length; i++) {
        below[i] = residuals[i] < 0;
      }
    }
    for (int k = from; k < Math.min(to, planes.size()); k++) {
      PooledSums level = sums[k - from];
      planes.get(k).residuals(block, geometry, residuals);
      density.add(k, block, residuals, level.bread);
      int[] changed = changeSides(block, residuals, below, members, level);
      if (changed.length > 0 && !groups.clustered()) {
        double[] squares = new double[changed.length];
        Arrays.setAll(
            squares,
            at ->
                (below[changed[at]] ? 1 : -1)
                    * block.weights()[changed[at]]
                    * block.weights()[changed[at]]);
        level.gramBelowChange.add(block.design().select(changed), squares);
      }
    }
    if (to > planes.size()) {
      Arrays.fill(residuals, -1);
      changeSides(block, residuals, below, members, sums[planes.size() - from]);
    }
  }

  /** Moves the rows whose side differs from the level before, and lists them. */
  @CanIgnoreReturnValue
  private static int[] changeSides(
      Block block, double[] residuals, boolean[] below, int[] members, PooledSums sums) {
    IntList changed = new IntList();
    for (int i = 0; i < members.length; i++) {
      if ((residuals[i] < 0) != below[i]) {
        below[i] = !below[i];
        block
            .design()
            .addRow(
                i,
                below[i] ? block.weights()[i] : -block.weights()[i],
                sums.belowChange[members[i]]);
        changed.add(i);
      }
    }
    return changed.toArray();
  }

  @Override
  public long resultBytes() {
    return (to - from) * PooledSums.bytes(geometry.width(), groups.count());
  }

  @Override
  public PooledSums[] merge(PooledSums[] left, PooledSums[] right) {
    for (int k = 0; k < left.length; k++) {
      left[k].merge(right[k]);
    }
    return left;
  }
}
