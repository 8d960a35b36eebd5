package dev.qrp.covariance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.common.Warning;
import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Estimator;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Interval;
import dev.qrp.model.Fit;
import dev.qrp.options.Settings;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.junit.jupiter.api.Test;

/** A small category, which has about one row beyond the level. */
class FewRowsTest {
  private static Fit fit(long seed, int inCategory) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] x =
        IntStream.range(0, 600).mapToDouble(i -> i * 37 % 600 < inCategory ? 1 : 0).toArray();
    double[] y = random.doubles(600).map(u -> -Math.log(u)).toArray();
    return Estimator.fit(
        LocalTable.of(Frame.of(0, 600, Map.of("x", Cells.numbers(x), "y", Cells.numbers(y))), 1),
        new ModelSpec(
            Formula.parse("y ~ x", List.of("x", "y")),
            Map.of("x", Kind.NUMBER, "y", Kind.NUMBER),
            "",
            ""),
        Settings.of(0.95));
  }

  /**
   * The true slope is 0, and the estimate is nearly the second greatest of 23 exponentials, whose
   * deviation is 0.78.
   */
  @Test
  void itsIntervalCoversAndIsNotFarTooWide() {
    List<Interval> slopes =
        IntStream.range(0, 100)
            .parallel()
            .mapToObj(
                seed ->
                    new Bands(fit(500 + seed, 23), new Confidence(0.95, 100, 1))
                        .ofCoefficients()[1][0])
            .toList();
    assertThat(slopes.stream().filter(slope -> slope.lower() <= 0 && slope.upper() >= 0).count())
        .isGreaterThanOrEqualTo(92);
    assertThat(new Median().evaluate(slopes.stream().mapToDouble(Interval::error).toArray()))
        .isBetween(0.6, 1.2);
  }

  @Test
  void theFloorEndsAtTwoRowsBeyondTheLevel() {
    IntFunction<List<String>> kinds =
        rows ->
            IntStream.range(1, 9)
                .mapToObj(seed -> Warning.kinds(fit(seed, rows).diagnostics().warnings()))
                .flatMap(List::stream)
                .toList();
    assertThat(kinds.apply(33)).containsOnly("few-units-allowed-for");
    assertThat(kinds.apply(48)).isEmpty();
  }
}
