package dev.qrp.data;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.lang3.SerializationUtils;

/**
 * Runs a pass on {@linkplain Counts counted} rows as if each copy were a row. The result for 2n
 * copies is that for n merged with itself, so the pass runs once for each binary digit of the
 * counts. It must use no random draws, which the copies would share.
 */
public record Doubling<R>(Pass<Frame, R> pass) implements Pass<Frame, R> {
  public static Batches<Frame> of(Batches<Frame> counted) {
    return new Batches<>() {
      @Override
      public <R> R run(String task, Pass<Frame, R> pass) {
        return counted.run(task, new Doubling<>(pass));
      }
    };
  }

  @Override
  public R over(int partition, Iterator<Frame> frames) {
    List<Frame> held = IteratorUtils.toList(frames);
    long most =
        (long)
            held.stream()
                .flatMapToDouble(frame -> Arrays.stream(frame.numbers(Counts.COUNT)))
                .max()
                .orElse(1);
    long digit = Long.highestOneBit(most);
    R total = ofDigit(partition, held, digit);
    while ((digit /= 2) > 0) {
      total = merge(ofDigit(partition, held, digit), merge(copy(total), total));
    }
    return total;
  }

  private R ofDigit(int partition, List<Frame> frames, long digit) {
    Conversion<Frame, Frame> having =
        frame -> {
          double[] counts = frame.numbers(Counts.COUNT);
          return frame
              .without(List.of(Counts.COUNT))
              .select(
                  IntStream.range(0, counts.length)
                      .filter(i -> ((long) counts[i] & digit) != 0)
                      .toArray());
        };
    return pass.over(partition, having.applyAll(frames.iterator()));
  }

  @SuppressWarnings("unchecked") // A copy has its original's class.
  private R copy(R result) {
    return (R) SerializationUtils.clone((Serializable) result);
  }

  @Override
  public R merge(R left, R right) {
    return pass.merge(left, right);
  }

  @Override
  public long resultBytes() {
    return pass.resultBytes();
  }
}
