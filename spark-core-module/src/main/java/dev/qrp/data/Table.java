package dev.qrp.data;

import java.util.List;

/** The rows to fit, wherever they live. */
public interface Table extends Batches<Frame> {
  /** How many passes over partitions can run at once. */
  int parallelism();

  /** Deals rows into hands, and runs a pass with each hand as a partition. */
  <P, R> R scatter(String task, Dealer<P> dealer, Pass<P, R> pass);

  /**
   * Deals rows into hands, each of which is arranged into the frames of one partition of a new
   * table.
   */
  Table regrouped(
      String task, Dealer<Frame> dealer, Conversion<List<Frame>, List<Frame>> arranging);

  /** The same rows, each with its {@linkplain RowKeys key} in the named columns. */
  Table keyed(List<Field> columns);

  /** The same table with each frame converted as it is read. */
  Table map(Conversion<Frame, Frame> conversion);
}
