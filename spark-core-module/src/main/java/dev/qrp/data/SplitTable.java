package dev.qrp.data;

import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.commons.collections4.iterators.LazyIteratorChain;
import org.jspecify.annotations.Nullable;

/**
 * A table whose frames are each turned into several as they are read. Those are never kept, since
 * they may be many.
 */
public record SplitTable(Table table, Conversion<Frame, List<Frame>> splitting) implements Table {
  private static Iterator<Frame> pieces(
      Iterator<Frame> frames, Conversion<Frame, List<Frame>> splitting) {
    return new LazyIteratorChain<>() {
      @Override
      protected @Nullable Iterator<Frame> nextIterator(int count) {
        return frames.hasNext() ? splitting.apply(frames.next()).iterator() : null;
      }
    };
  }

  private <R> Pass<Frame, R> onPieces(Pass<Frame, R> pass) {
    Conversion<Frame, List<Frame>> own = splitting;
    return pass.reading(frames -> pieces(frames, own));
  }

  private record Dealing<P>(Dealer<P> dealer, Conversion<Frame, List<Frame>> splitting)
      implements Dealer<P> {
    @Override
    public int hands() {
      return dealer.hands();
    }

    @Override
    public Iterator<Map.Entry<Integer, P>> deal(Iterator<Frame> frames) {
      return dealer.deal(pieces(frames, splitting));
    }
  }

  @Override
  public int parallelism() {
    return table.parallelism();
  }

  @Override
  public <R> R run(String task, Pass<Frame, R> pass) {
    return table.run(task, onPieces(pass));
  }

  @Override
  public <P, R> R scatter(String task, Dealer<P> dealer, Pass<P, R> pass) {
    return table.scatter(task, new Dealing<>(dealer, splitting), pass);
  }

  @Override
  public Table regrouped(
      String task, Dealer<Frame> dealer, Conversion<List<Frame>, List<Frame>> arranging) {
    return table.regrouped(task, new Dealing<>(dealer, splitting), arranging);
  }

  @Override
  public <R> Keyed<R> keying(List<Field> columns, String task, Pass<Frame, R> pass) {
    Keyed<R> keyed = table.keying(columns, task, onPieces(pass));
    return new Keyed<>(new SplitTable(keyed.table(), splitting), keyed.result());
  }

  @Override
  public Table map(Conversion<Frame, Frame> conversion) {
    Conversion<Frame, List<Frame>> own = splitting;
    return new SplitTable(
        table, frame -> own.apply(frame).stream().map(conversion::apply).toList());
  }
}
