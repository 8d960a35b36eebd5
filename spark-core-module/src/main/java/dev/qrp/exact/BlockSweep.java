package dev.qrp.exact;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.solver.Anchors;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Problem;
import java.util.List;
import java.util.Optional;

/**
 * One block's way through the levels of a sweep.
 *
 * <p>A row changes sides about once as τ rises, so each level's score only corrects the last one's.
 * Between two {@link Anchors}, the loss of the far rows is linear in γ.
 */
final class BlockSweep {
  private final List<Candidate> candidates;
  private final Geometry geometry;
  private final Block block;
  private final LevelSums[] sums;

  /** Some rows at one level: their residuals, and Σ wz over all of the block's rows below it. */
  private record State(double[] residuals, double[] below) {}

  BlockSweep(List<Candidate> candidates, Geometry geometry, Block block, LevelSums[] sums) {
    this.candidates = candidates;
    this.geometry = geometry;
    this.block = block;
    this.sums = sums;
  }

  /** The total is the block's Σ wz. */
  void screened(Anchors anchors, double[] total) {
    int[] places = anchors.places();
    State low = measure(places[0], block, start());
    for (int a = 0; a < places.length - 1; a++) {
      State high = measure(places[a + 1], block, low);
      if (anchors.hasPlanesAfter(a)) {
        between(
            places[a],
            places[a + 1],
            low,
            anchors.nearRows(a, block, low.residuals, high.residuals, 0),
            total);
      }
      low = high;
    }
  }

  private State start() {
    return new State(Arithmetic.filled(block.rows(), 1), new double[geometry.width()]);
  }

  private State measure(int level, Block rows, State before) {
    Candidate candidate = candidates.get(level);
    double[] residuals = candidate.plane().residuals(rows, geometry);
    IntList flipped = new IntList();
    sums[level].add(candidate, rows, residuals, before.residuals, flipped);
    double[] below = before.below.clone();
    if (rows.rows() == block.rows() && flipped.size() > rows.rows() / 3) {
      below = Problem.sumBelow(rows, residuals);
    } else {
      for (int at = 0; at < flipped.size(); at++) {
        int row = flipped.get(at);
        rows.design()
            .addRow(row, residuals[row] < 0 ? rows.weights()[row] : -rows.weights()[row], below);
      }
    }
    Arithmetic.add(sums[level].below, below);
    return new State(residuals, below);
  }

  private void between(int first, int last, State anchor, Optional<int[]> screen, double[] total) {
    Block rows = screen.map(block::select).orElse(block);
    State start =
        screen
            .map(
                near ->
                    new State(Arithmetic.gather(anchor.residuals, near, near.length), anchor.below))
            .orElse(anchor);
    FarRows far = screen.map(near -> far(anchor, near, rows, start.residuals, total)).orElse(null);
    State state = start;
    for (int k = first + 1; k < last; k++) {
      state = measure(k, rows, state);
      if (far != null) {
        sums[k].loss +=
            far.loss(
                candidates.get(k).tau(),
                Arithmetic.combine(
                    1,
                    candidates.get(k).plane().coefficients(),
                    -1,
                    candidates.get(first).plane().coefficients()));
      }
    }
  }

  private FarRows far(
      State anchor, int[] near, Block nearRows, double[] nearResiduals, double[] total) {
    double[] weighted = Arithmetic.multiply(block.weights(), anchor.residuals);
    for (int row : near) {
      weighted[row] = 0;
    }
    double sum = 0;
    double size = 0;
    for (double value : weighted) {
      sum += value;
      size += Math.abs(value);
    }
    return new FarRows(
        sum,
        (sum - size) / 2,
        Arithmetic.combine(1, total, -1, nearRows.weightedSum()),
        Arithmetic.combine(1, anchor.below, -1, Problem.sumBelow(nearRows, nearResiduals)));
  }

  /** Σ wr at the anchor and Σ wz, over the far rows and over those of them that lie below. */
  private record FarRows(double residual, double residualBelow, double[] total, double[] below) {
    double loss(double tau, double[] step) {
      return tau * (residual - Arithmetic.dot(total, step))
          - (residualBelow - Arithmetic.dot(below, step));
    }
  }
}
