package dev.qrp.data;

import dev.qrp.numeric.IntList;
import java.util.List;
import java.util.Optional;

/**
 * The few distinct rows that a frame has in some fields, as the predictors of a design of factors
 * do.
 *
 * @param numbers for each row, its place among the distinct ones
 */
public record Patterns(Frame distinct, int[] numbers) {
  /** With fewer rows for each, looking them up saves little. */
  private static final int LEAST_COPIES = 8;

  /** A column whose first so many values all differ is taken to be continuous. */
  private static final int PROBE = 32;

  /** Nothing if they are many. The fields hold no vectors. */
  public static Optional<Patterns> of(Frame frame, List<Field> fields) {
    int most = frame.rows() / LEAST_COPIES;
    if (frame.rows() < PROBE || fields.stream().anyMatch(field -> differ(frame.numbers(field)))) {
      return Optional.empty();
    }
    RowCounter counter = new RowCounter(fields, most);
    IntList numbers = new IntList();
    counter.add(frame, numbers::add);
    return counter.hasGivenUp()
        ? Optional.empty()
        : Optional.of(new Patterns(counter.frame(), numbers.toArray()));
  }

  private static boolean differ(double[] values) {
    for (int i = 1; i < PROBE; i++) {
      for (int earlier = 0; earlier < i; earlier++) {
        if (values[i] == values[earlier]) {
          return false;
        }
      }
    }
    return true;
  }
}
