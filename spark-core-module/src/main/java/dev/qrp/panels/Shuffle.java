package dev.qrp.panels;

import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.numeric.Hashing;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.function.ToLongFunction;

/**
 * Puts a unit's rows in a random order, from which the jackknife takes its halves. The order
 * depends on no name, and not on the origin or the units of the response.
 *
 * @param hashes of each row's numeric predictors
 * @param jitter orders the rows that differ only in their categories
 */
record Shuffle(double[] response, long[] hashes, double[] jitter) {
  /**
   * The steps in which a unit's range of responses is read. A prime keeps simple fractions off
   * their edges.
   */
  private static final int STEPS = 9973;

  static Shuffle of(ModelSpec spec, Frame rows) {
    Formula formula = spec.formula();
    List<Field> numeric =
        formula.predictors().stream()
            .filter(
                name ->
                    spec.kinds().get(name) == Kind.NUMBER && !formula.factorInputs().contains(name))
            .map(Field::variable)
            .toList();
    return new Shuffle(spec.response(rows), rows.hashes(numeric), rows.jitter());
  }

  /** Sorts the rows in place, and returns a random bit. */
  int shuffle(List<Integer> rows) {
    DoubleSummaryStatistics range = rows.stream().mapToDouble(i -> response[i]).summaryStatistics();
    ToLongFunction<Integer> key =
        i ->
            Hashing.mix(
                hashes[i],
                Math.round(
                    STEPS * (response[i] - range.getMin()) / (range.getMax() - range.getMin())));
    long salt = rows.stream().mapToLong(key).sum();
    rows.sort(Comparator.comparingLong(key).thenComparingDouble(i -> jitter[i]));
    Random random = new Random(salt);
    Collections.shuffle(rows, random);
    return random.nextInt(2);
  }
}
