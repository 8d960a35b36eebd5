package dev.qrp.data;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A table whose next plain pass takes a {@link Rider} along. */
public final class RiddenTable<S> implements Table {
  private final Table table;
  private final Rider<S> rider;
  private @Nullable S found;

  public RiddenTable(Table table, Rider<S> rider) {
    this.table = table;
    this.rider = rider;
  }

  /** What the rider found. If no pass has come, it makes its own. */
  public S result(String task) {
    return found != null ? found : table.run(task, rider);
  }

  @Override
  public <R> R run(String task, Pass<Frame, R> pass) {
    if (found != null) {
      return table.run(task, pass);
    }
    Both<R, S> both = table.run(task, new Together<>(pass, rider));
    found = both.second;
    return both.first;
  }

  static final class Both<R, S> implements Serializable {
    private static final long serialVersionUID = 1L;

    final R first;
    final S second;

    Both(R first, S second) {
      this.first = first;
      this.second = second;
    }
  }

  private record Together<R, S>(Pass<Frame, R> pass, Rider<S> rider)
      implements Pass<Frame, Both<R, S>> {
    @Override
    public Both<R, S> over(int partition, Iterator<Frame> frames) {
      S sums = rider.empty();
      Conversion<Frame, Frame> seeing =
          frame -> {
            rider.add(sums, frame);
            return frame;
          };
      R result = pass.over(partition, seeing.applyAll(frames));
      frames.forEachRemaining(frame -> rider.add(sums, frame));
      return new Both<>(result, sums);
    }

    @Override
    public Both<R, S> merge(Both<R, S> left, Both<R, S> right) {
      return new Both<>(
          pass.merge(left.first, right.first), rider.merge(left.second, right.second));
    }

    @Override
    public long resultBytes() {
      return pass.resultBytes() + rider.resultBytes();
    }
  }

  @Override
  public int parallelism() {
    return table.parallelism();
  }

  @Override
  public <R> R glance(String task, Pass<Frame, R> pass) {
    return table.glance(task, pass);
  }

  @Override
  public <P, R> R scatter(String task, Dealer<P> dealer, Pass<P, R> pass) {
    return table.scatter(task, dealer, pass);
  }

  @Override
  public Table regrouped(
      String task, Dealer<Frame> dealer, Conversion<List<Frame>, List<Frame>> arranging) {
    return table.regrouped(task, dealer, arranging);
  }

  @Override
  public <R> Keyed<R> keying(List<Field> columns, String task, Pass<Frame, R> pass) {
    return table.keying(columns, task, pass);
  }

  @Override
  public Table map(Conversion<Frame, Frame> conversion) {
    return table.map(conversion);
  }
}
