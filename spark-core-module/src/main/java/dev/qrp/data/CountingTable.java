package dev.qrp.data;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.Progress;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts and announces the passes over a table. */
public final class CountingTable implements Table {
  private Table table;
  private final Progress progress;
  private final AtomicInteger passes;

  /** The columns by which the next pass is to key the rows; empty for none. */
  private List<Field> toKey = List.of();

  public CountingTable(Table table, Progress progress) {
    this(table, progress, new AtomicInteger());
  }

  private CountingTable(Table table, Progress progress, AtomicInteger passes) {
    this.passes = passes;
    this.table = table;
    this.progress = progress;
  }

  /** The table whose passes are counted, if they are. */
  public static Table unwrapped(Table table) {
    return table instanceof CountingTable counting ? unwrapped(counting.ready()) : table;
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
    if (toKey.isEmpty()) {
      return table.run(announce(task), pass);
    }
    Keyed<R> keyed = table.keying(toKey, announce(task + ", and " + RowKeys.TASK), pass);
    table = keyed.table();
    toKey = List.of();
    return keyed.result();
  }

  @Override
  public <R> R glance(String task, Pass<Frame, R> pass) {
    progress.announce(task);
    return ready().glance(task, pass);
  }

  @Override
  public <P, R> R scatter(String task, Dealer<P> dealer, Pass<P, R> pass) {
    return ready().scatter(announce(task), dealer, pass);
  }

  @Override
  public CountingTable regrouped(
      String task, Dealer<Frame> dealer, Conversion<List<Frame>, List<Frame>> arranging) {
    return new CountingTable(
        ready().regrouped(announce(task), dealer, arranging), progress, passes);
  }

  @Override
  public <R> Keyed<R> keying(List<Field> columns, String task, Pass<Frame, R> pass) {
    Keyed<R> keyed = ready().keying(columns, announce(task), pass);
    return new Keyed<>(new CountingTable(keyed.table(), progress, passes), keyed.result());
  }

  /**
   * The same rows, which have their keys once the next pass has ended. That one must not need them.
   */
  public Table keyedByNextPass(List<Field> columns) {
    CountingTable later = new CountingTable(ready(), progress, passes);
    later.toKey = columns;
    return later;
  }

  private Table ready() {
    if (!toKey.isEmpty()) {
      announce(RowKeys.TASK);
      table = table.keyed(toKey);
      toKey = List.of();
    }
    return table;
  }

  @CanIgnoreReturnValue
  private String announce(String task) {
    String description = "pass " + passes.incrementAndGet() + ": " + task;
    progress.announce(description);
    return description;
  }

  @Override
  public Table map(Conversion<Frame, Frame> conversion) {
    return new CountingTable(ready().map(conversion), progress, passes);
  }
}
