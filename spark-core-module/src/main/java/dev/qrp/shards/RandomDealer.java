package dev.qrp.shards;

import dev.qrp.data.Conversion;
import dev.qrp.data.Dealer;
import dev.qrp.data.Frame;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.IntList;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Deals rows into shards at random, so that sorted input gives sound shards. Clusters stay whole.
 */
final class RandomDealer implements Dealer<Block> {
  private static final long serialVersionUID = 1L;

  private final Conversion<Frame, Block> blocks;
  private final Thinning thinning;
  private final int shards;
  private final long seed;

  RandomDealer(Conversion<Frame, Block> blocks, Thinning thinning, int shards, long seed) {
    this.blocks = blocks;
    this.thinning = thinning;
    this.shards = shards;
    this.seed = Hashing.mix(seed, shards);
  }

  @Override
  public int hands() {
    return shards;
  }

  @Override
  public Iterator<Map.Entry<Integer, Block>> deal(Iterator<Frame> frames) {
    return Dealer.inRounds(frames, () -> split(gather(frames)));
  }

  private Block gather(Iterator<Frame> frames) {
    List<Block> held = new ArrayList<>();
    for (long numbers = 0; numbers < HELD_NUMBERS && frames.hasNext(); ) {
      Block kept = thinning.select(blocks.apply(frames.next()));
      held.add(kept);
      numbers += (kept.rows() + 8L) * (kept.design().entries() + 4);
    }
    return Block.stack(held);
  }

  private Map<Integer, Block> split(Block block) {
    if (shards == 1 && block.rows() > 0) {
      return Map.of(0, block);
    }
    Map<Integer, IntList> hands = new TreeMap<>();
    for (int i = 0; i < block.rows(); i++) {
      hands
          .computeIfAbsent((int) (block.unitDraw(i, seed) * shards), shard -> new IntList())
          .add(i);
    }
    Map<Integer, Block> pieces = new TreeMap<>();
    hands.forEach((shard, rows) -> pieces.put(shard, block.select(rows.toArray())));
    return pieces;
  }
}
