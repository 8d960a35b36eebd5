package dev.qrp.estimation;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.Arithmetic;
import dev.qrp.common.IntList;
import dev.qrp.common.Pass;
import dev.qrp.design.Block;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Problem;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The pass that all levels share. For each it sums the loss and the score, and collects near rows.
 * It can pool the covariance kernel from the same residuals.
 *
 * @param probes in rising order of level
 * @param salt makes this pass's random share of near rows differ from the last one's
 */
record Sweep(List<Probe> probes, Geometry geometry, long salt, @Nullable Pooling pooling)
    implements Pass<Block, Sweep.Sums> {

  /** The result of a sweep. */
  static final class Sums implements Serializable {
    private static final long serialVersionUID = 1L;

    final LevelSums[] levels;
    final @Nullable PooledSums pooled;

    Sums(LevelSums[] levels, @Nullable PooledSums pooled) {
      this.levels = levels;
      this.pooled = pooled;
    }
  }

  @Override
  public Sums over(int partition, Iterator<Block> blocks) {
    Sums sums =
        new Sums(
            probes.stream().map(probe -> new LevelSums(probe, salt)).toArray(LevelSums[]::new),
            pooling == null ? null : pooling.emptySums());
    blocks.forEachRemaining(block -> add(block, sums));
    Arrays.stream(sums.levels).forEach(level -> level.near.compact());
    return sums;
  }

  /**
   * A row changes sides about once as τ rises, so each level's sum only corrects the last one's.
   */
  private void add(Block block, Sums sums) {
    double[] before = Arithmetic.filled(block.rows(), 1);
    double[] residuals = new double[block.rows()];
    double[] below = new double[geometry.width()];
    IntList flipped = new IntList();
    Pooling.Visit visit =
        pooling == null ? null : pooling.visit(block, requireNonNull(sums.pooled));
    for (int k = 0; k < probes.size(); k++) {
      probes.get(k).plane().residuals(block, geometry, residuals);
      flipped.clear();
      sums.levels[k].add(probes.get(k), block, residuals, before, flipped);
      if (flipped.size() > block.rows() / 3) {
        below = Problem.sumBelow(block, residuals);
      } else {
        for (int at = 0; at < flipped.size(); at++) {
          int row = flipped.get(at);
          block
              .design()
              .addRow(
                  row, residuals[row] < 0 ? block.weights()[row] : -block.weights()[row], below);
        }
      }
      Arithmetic.add(sums.levels[k].below, below);
      if (visit != null) {
        visit.level(k, residuals);
      }
      double[] spare = before;
      before = residuals;
      residuals = spare;
    }
  }

  @Override
  public Sums merge(Sums left, Sums right) {
    for (int k = 0; k < probes.size(); k++) {
      left.levels[k].merge(right.levels[k]);
    }
    if (left.pooled != null) {
      left.pooled.merge(requireNonNull(right.pooled));
    }
    return left;
  }
}
