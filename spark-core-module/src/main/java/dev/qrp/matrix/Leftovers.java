package dev.qrp.matrix;

import dev.qrp.data.Frame;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Gathers the few rows of each block that need a slower way, so that they take it as full blocks.
 */
public final class Leftovers {
  private final Consumer<Block> consumer;
  private final List<Block> held = new ArrayList<>();
  private int rows;

  public Leftovers(Consumer<Block> consumer) {
    this.consumer = consumer;
  }

  public void add(Block block, int[] chosen) {
    if (chosen.length > 0) {
      held.add(block.select(chosen));
      rows += chosen.length;
    }
    if (rows >= Frame.ROWS / 2) {
      flush();
    }
  }

  public void flush() {
    if (rows > 0) {
      consumer.accept(Block.stack(held));
    }
    held.clear();
    rows = 0;
  }
}
