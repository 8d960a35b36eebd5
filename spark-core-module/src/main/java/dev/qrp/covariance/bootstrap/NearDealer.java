package dev.qrp.covariance.bootstrap;

import dev.qrp.data.Conversion;
import dev.qrp.data.Dealer;
import dev.qrp.data.Frame;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.shards.Thinning;
import dev.qrp.solver.Geometry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Deals to each level's hand every row within a limit of its plane, and a share of the others,
 * weighted to stand for all. The share falls with the square of the distance, down to that of a
 * thinning. Each side of the plane gets half of the thinning's rows: at an outer level, only the
 * few rows beyond it keep a replicate from running away.
 *
 * @param limits by level, in reaches
 */
record NearDealer(
    Conversion<Frame, Block> blocks,
    Geometry geometry,
    List<Refitter.Level> levels,
    double[] limits,
    Thinning far,
    long salt)
    implements Dealer<Block> {
  @Override
  public int hands() {
    return levels.size();
  }

  @Override
  public Iterator<Map.Entry<Integer, Block>> deal(Iterator<Frame> frames) {
    return Dealer.inRounds(frames, () -> round(frames));
  }

  private Map<Integer, Block> round(Iterator<Frame> frames) {
    Map<Integer, List<Block>> held = new TreeMap<>();
    for (long numbers = 0; numbers < HELD_NUMBERS && frames.hasNext(); ) {
      Block block = blocks.apply(frames.next());
      double[] draws = new double[block.rows()];
      Arrays.setAll(draws, i -> block.draw(i, salt));
      double[] rates = new double[block.rows()];
      Arrays.setAll(rates, i -> far.rate(block.weights()[i], block.reach()[i]));
      for (int k = 0; k < levels.size(); k++) {
        Block near = near(k, block, draws, rates);
        if (near.rows() > 0) {
          held.computeIfAbsent(k, level -> new ArrayList<>()).add(near);
          numbers += (near.rows() + 8L) * (near.design().entries() + 4);
        }
      }
    }
    Map<Integer, Block> pieces = new TreeMap<>();
    held.forEach((level, parts) -> pieces.put(level, Block.stack(parts)));
    return pieces;
  }

  private Block near(int level, Block block, double[] draws, double[] rates) {
    double[] residuals = levels.get(level).plane().residuals(block, geometry);
    double tau = levels.get(level).tau();
    double[] aboveAndBelow = {0.5 / (1 - tau), 0.5 / tau};
    double[] weights = new double[residuals.length];
    double[] counts = block.counts();
    IntList kept = new IntList();
    for (int i = 0; i < residuals.length; i++) {
      double limit = limits[level] * block.reach()[i] * Math.sqrt(counts[i]);
      double floor = rates[i] * aboveAndBelow[Arithmetic.signBit(residuals[i])];
      if (draws[i] < floor || draws[i] * residuals[i] * residuals[i] <= limit * limit) {
        double ratio = Math.abs(residuals[i]) <= limit ? 1 : limit / residuals[i];
        weights[i] = block.weights()[i] / Math.min(1, Math.max(floor, ratio * ratio));
        kept.add(i);
      }
    }
    return block.withWeights(weights).select(kept.toArray());
  }
}
