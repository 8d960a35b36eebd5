package dev.qrp.data;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.Progress;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts and announces the passes over a table. */
public final class CountingTable implements Table {
  private final Table table;
  private final Progress progress;
  private final AtomicInteger passes;

  public CountingTable(Table table, Progress progress) {
    this(table, progress, new AtomicInteger());
  }

  private CountingTable(Table table, Progress progress, AtomicInteger passes) {
    this.passes = passes;
    this.table = table;
    this.progress = progress;
  }

  public int passes() {
    return passes.get();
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
  public <P, R> R scatter(String task, Dealer<P> dealer, Pass<P, R> pass) {
    return table.scatter(announce(task), dealer, pass);
  }

  @Override
  public CountingTable regrouped(
      String task, Dealer<Frame> dealer, Conversion<List<Frame>, List<Frame>> arranging) {
    return new CountingTable(table.regrouped(announce(task), dealer, arranging), progress, passes);
  }

  @Override
  public CountingTable keyed(List<Field> columns) {
    announce("numbering identical rows");
    return new CountingTable(table.keyed(columns), progress, passes);
  }

  @CanIgnoreReturnValue
  private String announce(String task) {
    String description = "pass " + passes.incrementAndGet() + ": " + task;
    progress.announce(description);
    return description;
  }

  @Override
  public Table map(Conversion<Frame, Frame> conversion) {
    return table.map(conversion);
  }
}
