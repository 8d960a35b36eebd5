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
  default Table keyed(List<Field> columns) {
    return keying(columns, RowKeys.TASK, new Sum<Frame>(0, 0, (frame, sums) -> {})).table();
  }

  record Keyed<R>(Table table, R result) {}

  /** The same, from the reading that a pass makes. That pass sees no keys yet. */
  <R> Keyed<R> keying(List<Field> columns, String task, Pass<Frame, R> pass);

  /** Runs a pass that reads only the first few frames of each partition. */
  default <R> R glance(String task, Pass<Frame, R> pass) {
    return run(task, pass);
  }

  /** The same table with each frame converted as it is read. */
  Table map(Conversion<Frame, Frame> conversion);
}
