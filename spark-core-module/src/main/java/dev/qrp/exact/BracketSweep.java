package dev.qrp.exact;

import dev.qrp.matrix.Block;
import dev.qrp.matrix.Leftovers;
import dev.qrp.matrix.Scatter;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.solver.Brackets;
import dev.qrp.solver.Geometry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A partition's way through the levels of a sweep, for the rows that have {@link Brackets}. A row
 * goes into the bucket of the first plane from which on it is below, and running sums of the
 * buckets give each level's score and loss.
 */
final class BracketSweep {
  private static final int MOST_HELD = 4096;

  private final List<Candidate> candidates;
  private final Brackets brackets;
  private final Geometry geometry;
  private final LevelSums[] sums;

  /**
   * By bucket: Σ wz, and Σ wr at its plane. The last bucket's rows are below no plane, and have
   * their residuals at the last one.
   */
  private final double[][] totals;

  private final double[] residualTotals;

  /** A block has buckets of its own, which keeps the rounding of long sums small. */
  private final double[][] own;

  private final Scatter scatter = new Scatter();
  private final IntList kept = new IntList();

  /** A level's row among those held, with its residual. */
  private record Near(int level, int row, double residual) {}

  /**
   * A level takes few rows of a block, so those of many blocks are held, and handed over together.
   */
  private final List<Block> held = new ArrayList<>();

  private final List<Near> near = new ArrayList<>();
  private int heldRows;

  /** The rows that have no bracket. */
  private final Leftovers others;

  BracketSweep(SweepPart part, Brackets brackets, Geometry geometry, LevelSums[] sums) {
    candidates = part.candidates();
    others =
        new Leftovers(
            rows ->
                new BlockSweep(part.candidates(), geometry, rows, sums)
                    .screened(part.anchors(), rows.weightedSum()));
    this.brackets = brackets;
    this.geometry = geometry;
    this.sums = sums;
    totals = new double[sums.length + 1][geometry.width()];
    own = new double[totals.length][geometry.width()];
    residualTotals = new double[sums.length + 1];
  }

  void add(Block block) {
    kept.clear();
    int[] unplaced =
        brackets.visit(
            block,
            geometry,
            (row, design, from, place, to, residuals) -> {
              double weight = block.weights()[row];
              scatter.add(row, weight, own[place]);
              residualTotals[place] += weight * residuals[Math.min(place, sums.length - 1)];
              int before = near.size();
              for (int k = from; k < to; k++) {
                if (sums[k].wants(candidates.get(k), block, row, residuals[k])) {
                  near.add(new Near(k, heldRows + kept.size(), residuals[k]));
                }
                if (k < place && residuals[k] < 0) {
                  scatter.add(row, weight, sums[k].below);
                  sums[k].loss -= weight * residuals[k];
                }
              }
              if (near.size() > before) {
                kept.add(row);
              }
            });
    scatter.flush(block.design());
    for (int bucket = 0; bucket < own.length; bucket++) {
      Arithmetic.add(totals[bucket], own[bucket]);
      Arrays.fill(own[bucket], 0);
    }
    if (kept.size() > 0) {
      held.add(block.select(kept.toArray()));
      heldRows += kept.size();
    }
    if (heldRows >= MOST_HELD) {
      handOver();
    }
    others.add(block, unplaced);
  }

  private void handOver() {
    if (!held.isEmpty()) {
      Block rows = Block.stack(held);
      near.forEach(
          each ->
              sums[each.level].notice(candidates.get(each.level), rows, each.row, each.residual));
      for (LevelSums level : sums) {
        level.collect(rows);
      }
    }
    held.clear();
    near.clear();
    heldRows = 0;
  }

  void finish() {
    others.flush();
    handOver();
    double[] below = new double[geometry.width()];
    for (int k = 0; k < sums.length; k++) {
      Arithmetic.add(below, totals[k]);
      Arithmetic.add(sums[k].below, below);
      Candidate candidate = candidates.get(k);
      for (int bucket = 0; bucket < totals.length; bucket++) {
        double[] step =
            Arithmetic.combine(
                1,
                candidate.plane().coefficients(),
                -1,
                candidates.get(Math.min(bucket, sums.length - 1)).plane().coefficients());
        sums[k].loss +=
            (bucket <= k ? candidate.tau() - 1 : candidate.tau())
                * (residualTotals[bucket] - Arithmetic.dot(totals[bucket], step));
      }
    }
  }
}
