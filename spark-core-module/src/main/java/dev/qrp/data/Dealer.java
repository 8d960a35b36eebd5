package dev.qrp.data;

import dev.qrp.numeric.IntList;
import java.io.Serializable;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;

/**
 * Cuts a partition's rows into pieces, each for one of a number of hands.
 *
 * @param <P> a piece: a plain class of primitives and arrays, so that Kryo can carry it
 */
public interface Dealer<P> extends Serializable {
  /** Numbers to gather before they are dealt, so that many hands do not mean tiny pieces. */
  long HELD_NUMBERS = 1_000_000;

  int hands();

  /** Pieces, each with the number of its hand. */
  Iterator<Map.Entry<Integer, P>> deal(Iterator<Frame> frames);

  /** A frame's rows by hand. Each piece keeps only its own labels. */
  static Map<Integer, Frame> split(Frame rows, IntUnaryOperator handOfRow) {
    Map<Integer, IntList> byHand = new TreeMap<>();
    for (int row = 0; row < rows.rows(); row++) {
      byHand.computeIfAbsent(handOfRow.applyAsInt(row), hand -> new IntList()).add(row);
    }
    Map<Integer, Frame> pieces = new TreeMap<>();
    byHand.forEach(
        (hand, own) -> pieces.put(hand, Frame.stack(List.of(rows.select(own.toArray())))));
    return pieces;
  }

  /** Deals in rounds, each of which reads some frames, so that few pieces are held at a time. */
  static <P> Iterator<Map.Entry<Integer, P>> inRounds(
      Iterator<Frame> frames, Supplier<Map<Integer, P>> round) {
    return new Iterator<>() {
      private Iterator<Map.Entry<Integer, P>> ready = Collections.emptyIterator();

      @Override
      public boolean hasNext() {
        while (!ready.hasNext() && frames.hasNext()) {
          ready = round.get().entrySet().iterator();
        }
        return ready.hasNext();
      }

      @Override
      public Map.Entry<Integer, P> next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        return ready.next();
      }
    };
  }
}
