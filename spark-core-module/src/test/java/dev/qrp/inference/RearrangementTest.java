package dev.qrp.inference;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RearrangementTest {
  /** Intervals reach one standard error, and bands two. */
  private static Interval[] rearranged(double... estimatesAndErrors) {
    return Rearrangement.of(
        IntStream.range(0, estimatesAndErrors.length / 2)
            .mapToObj(
                k ->
                    Interval.around(estimatesAndErrors[2 * k], estimatesAndErrors[2 * k + 1], 1, 2))
            .toArray(Interval[]::new));
  }

  @Test
  void aNoisyLevelIsCutAndLeavesTheOthersAlone() {
    Interval[] curve = rearranged(0, 1, 10, 1, 20, 50);
    assertThat(Stream.of(curve).map(Interval::bandLower)).containsExactly(-2.0, 8.0, 8.0);
    assertThat(Stream.of(curve).map(Interval::bandUpper)).containsExactly(2.0, 12.0, 120.0);
    assertThat(Stream.of(curve).map(Interval::lower)).containsExactly(-1.0, 9.0, 9.0);
  }

  @Test
  void soIsOneThatCrossesByChance() {
    Interval[] curve = rearranged(10, 1, 9.5, 50);
    assertThat(Stream.of(curve).map(Interval::estimate)).containsExactly(9.5, 10.0);
    assertThat(Stream.of(curve).map(Interval::bandLower)).containsExactly(8.0, 8.0);
    assertThat(Stream.of(curve).map(Interval::bandUpper)).containsExactly(12.0, 109.5);
  }

  @Test
  void levelsThatClearlyCrossExchangeTheirLimits() {
    Interval[] curve = rearranged(10, 1, 5, 1, 30, Double.NaN, 40, 1);
    assertThat(Stream.of(curve).map(Interval::lower)).containsExactly(4.0, 9.0, Double.NaN, 39.0);
    assertThat(Stream.of(curve).map(Interval::upper)).containsExactly(6.0, 11.0, Double.NaN, 41.0);
  }

  @Property(tries = 200, seed = "34")
  void limitsRiseAndNeverGrowWhereEstimatesRise(@ForAll long seed, @ForAll boolean rising) {
    Random random = new Random(seed);
    double[] estimates =
        (rising ? random.doubles(7, 0, 10).sorted() : random.doubles(7, 0, 10)).toArray();
    Interval[] raw =
        IntStream.range(0, 7)
            .mapToObj(k -> Interval.around(estimates[k], Math.exp(random.nextGaussian()), 1, 2))
            .toArray(Interval[]::new);
    Interval[] curve = Rearrangement.of(raw);
    assertThat(Stream.of(curve).map(Interval::lower)).isSorted();
    assertThat(Stream.of(curve).map(Interval::bandUpper)).isSorted();
    for (int k = 0; k < curve.length; k++) {
      Interval at = curve[k];
      assertThat(Stream.of(at.bandLower(), at.lower(), at.estimate(), at.upper(), at.bandUpper()))
          .isSorted();
      if (rising) {
        assertThat(Stream.of(raw[k].lower(), at.lower(), at.upper(), raw[k].upper())).isSorted();
        assertThat(
                Stream.of(raw[k].bandLower(), at.bandLower(), at.bandUpper(), raw[k].bandUpper()))
            .isSorted();
      }
    }
  }
}
