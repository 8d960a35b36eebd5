package dev.qrp.estimation;

import dev.qrp.common.Batches;
import dev.qrp.common.Conversion;
import dev.qrp.common.Pass;
import dev.qrp.design.Block;
import dev.qrp.design.Frame;

/** The rows to fit, wherever they live. */
public interface Table extends Batches<Frame> {
  /** How many passes over partitions can run at once. */
  int parallelism();

  /** Deals rows into shards and runs a pass with each shard as a partition. */
  <R> R scatter(String task, Dealer dealer, Pass<Block, R> pass);

  /** The same table with each frame converted as it is read. */
  Table map(Conversion<Frame, Frame> conversion);
}
