package dev.qrp.data;

import dev.qrp.common.InputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/** Keeps the rows of the least draws, in their order. */
public record Sample(int most) implements Pass<Frame, ArrayList<Frame>> {
  private static final Field DRAW = Field.derived("draw");

  public static Frame of(Table rows, int most) {
    List<Frame> kept = rows.run("sampling the rows", new Sample(most));
    if (kept.isEmpty()) {
      throw new InputException("there are no rows to draw.");
    }
    return kept.get(0);
  }

  @Override
  public ArrayList<Frame> over(int partition, Iterator<Frame> frames) {
    ArrayList<Frame> kept = new ArrayList<>();
    frames.forEachRemaining(
        frame ->
            merge(kept, new ArrayList<>(List.of(frame.with(DRAW, Cells.numbers(frame.jitter()))))));
    return kept;
  }

  @Override
  public ArrayList<Frame> merge(ArrayList<Frame> left, ArrayList<Frame> right) {
    left.addAll(right);
    if (left.size() > 1) {
      Frame all = Frame.stack(left);
      double[] draws = all.numbers(DRAW);
      double last = Arrays.stream(draws).sorted().skip(most - 1L).findFirst().orElse(1);
      left.clear();
      left.add(
          all.select(IntStream.range(0, draws.length).filter(i -> draws[i] <= last).toArray()));
    }
    return left;
  }
}
