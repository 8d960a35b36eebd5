package dev.qrp.data;

import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.IntList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Rows that each stand for a number of identical copies. Where responses are spread over their
 * ties, the copies are evenly spaced, and a run of neighbouring copies is again one row, at its
 * middle.
 */
public final class Counts {
  public static final Field COUNT = Field.derived("count");

  /** In (0, 1): where the middle of a run lies in the stretch over which its value is spread. */
  public static final Field PLACE = Field.derived("place");

  /** The distance between the places of two neighbouring copies. */
  private static final Field SPACING = Field.derived("spacing");

  private static final long SALT = 11;

  private Counts() {}

  /** Gives the copies of keyed rows their places. */
  public static Frame spaced(Frame rows) {
    double[] counts = rows.numbers(COUNT);
    double[] places = rows.jitter().clone();
    Arrays.setAll(places, i -> ((counts[i] - 1) / 2 + places[i]) / counts[i]);
    return rows.with(PLACE, Cells.numbers(places))
        .with(SPACING, Cells.numbers(Arrays.stream(counts).map(count -> 1 / count).toArray()));
  }

  /** Each run at the place of its first copy, for −1, or of its last, for 1. */
  public static Frame end(Frame runs, int side) {
    double[] counts = runs.numbers(COUNT);
    double[] spacings = runs.numbers(SPACING);
    double[] places = runs.numbers(PLACE).clone();
    for (int i = 0; i < places.length; i++) {
      places[i] += side * (counts[i] - 1) / 2 * spacings[i];
    }
    return runs.with(PLACE, Cells.numbers(places));
  }

  /**
   * Cuts each run into so many of about equal length, or into its copies if they are fewer. A run
   * with 0 is left out.
   */
  public static List<Frame> split(Frame runs, IntUnaryOperator wanted) {
    double[] counts = runs.numbers(COUNT);
    double[] spacings = runs.numbers(SPACING);
    double[] places = runs.numbers(PLACE);
    int[] pieces = new int[counts.length];
    Arrays.setAll(pieces, i -> (int) Math.min(counts[i], wanted.applyAsInt(i)));
    int[] sources = new int[IntStream.of(pieces).sum()];
    double[] newCounts = new double[sources.length];
    double[] newPlaces = new double[sources.length];
    int at = 0;
    for (int i = 0; i < counts.length; i++) {
      long first = 0;
      for (int piece = 1; piece <= pieces[i]; piece++, at++) {
        long end = ((long) counts[i]) * piece / pieces[i];
        sources[at] = i;
        newCounts[at] = (double) (end - first);
        newPlaces[at] = places[i] + (first + end - counts[i]) / 2 * spacings[i];
        first = end;
      }
    }
    return runs.repeated(sources)
        .with(COUNT, Cells.numbers(newCounts))
        .with(PLACE, Cells.numbers(newPlaces))
        .cut(Frame.ROWS);
  }

  /**
   * Keeps each row, or each of its copies, with a chance that is given by row. The result has no
   * counts.
   */
  public static Frame sample(Frame rows, IntToDoubleFunction chance) {
    double[] draws = rows.jitter();
    if (!rows.has(COUNT)) {
      return rows.select(IntList.where(draws.length, i -> draws[i] < chance.applyAsDouble(i)));
    }
    IntList kept = new IntList();
    double[] counts = rows.numbers(COUNT);
    for (int i = 0; i < draws.length; i++) {
      // The gaps between the copies that are kept are geometric.
      long key = Hashing.mix(Double.doubleToRawLongBits(draws[i]), SALT);
      double rate = Math.log1p(-Math.min(1, chance.applyAsDouble(i)));
      double passed = 0;
      for (int gap = 0; ; gap++) {
        passed += 1 + Math.floor(Math.log1p(-Hashing.uniform(key, gap)) / rate);
        if (!(passed <= counts[i])) {
          break;
        }
        kept.add(i);
      }
    }
    return rows.without(List.of(COUNT, PLACE, SPACING)).repeated(kept.toArray());
  }
}
