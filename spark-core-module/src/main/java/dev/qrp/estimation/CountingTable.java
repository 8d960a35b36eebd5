package dev.qrp.estimation;

import dev.qrp.common.Conversion;
import dev.qrp.common.Pass;
import dev.qrp.common.Progress;
import dev.qrp.design.Block;
import dev.qrp.design.Frame;

/** Counts and announces the passes over a table. */
final class CountingTable implements Table {
  private final Table table;
  private final Progress progress;
  private int passes;

  CountingTable(Table table, Progress progress) {
    this.table = table;
    this.progress = progress;
  }

  int passes() {
    return passes;
  }

  @Override
  public int parallelism() {
    return table.parallelism();
  }

  @Override
  public <R> R run(String task, Pass<Frame, R> pass) {
    return table.run(announce(task), pass);
  }

  @Override
  public <R> R scatter(String task, Dealer dealer, Pass<Block, R> pass) {
    return table.scatter(announce(task), dealer, pass);
  }

  private String announce(String task) {
    String description = "pass " + ++passes + ": " + task;
    progress.announce(description);
    return description;
  }

  @Override
  public Table map(Conversion<Frame, Frame> conversion) {
    return table.map(conversion);
  }
}
