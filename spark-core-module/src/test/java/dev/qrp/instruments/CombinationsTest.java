package dev.qrp.instruments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Interval;
import dev.qrp.model.Fit;
import dev.qrp.model.Particulars;
import dev.qrp.numeric.Normal;
import dev.qrp.options.FitKind;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.testing.Data;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Several endogenous terms, and instruments beside absorbed units. */
class CombinationsTest {
  /**
   * The effect of d is 1 in group a and 2 in group b, that of e is −1, and both follow the rank.
   * Units shift y, d and z alike.
   */
  private static Data draw(int rows, int units, long seed) {
    Random random = new Random(seed);
    double[] effects = Data.column(units, i -> units > 1 ? random.nextGaussian() : 0);
    double[] rank = Data.column(rows, i -> random.nextGaussian());
    double[] x = Data.column(rows, i -> random.nextGaussian());
    double[] z = Data.column(rows, i -> effects[i % units] + random.nextGaussian());
    double[] v = Data.column(rows, i -> random.nextGaussian());
    double[] d = Data.column(rows, i -> z[i] + v[i] / 3 + rank[i] + random.nextGaussian() / 2);
    double[] e =
        Data.column(rows, i -> 500 + v[i] + z[i] / 2 - rank[i] + random.nextGaussian() / 2);
    return new Data()
        .with("x", x)
        .with("z", z)
        .with("v", v)
        .with("d", d)
        .with("e", e)
        .with("g", IntStream.range(0, rows).mapToObj(i -> i < rows / 2 ? "a" : "b").toList())
        .with("inA", Data.column(rows, i -> i < rows / 2 ? 1 : 0))
        .with("unit", IntStream.range(0, rows).mapToObj(i -> "u" + i % units).toList())
        .with("year", Data.column(rows, i -> i / units % 4))
        .with("y", Data.column(rows, i -> effects[i % units] + x[i] + d[i] - e[i] + rank[i]))
        .with("split", Data.column(rows, i -> (i < rows / 2 ? 1 : 2) * d[i] + rank[i]))
        .with("one", Data.column(rows, i -> effects[i % units] + x[i] + d[i] + rank[i]));
  }

  private static double coefficient(Fit fit, String name) {
    return Data.coefficients(fit, 0)[fit.design().names().indexOf(name)];
  }

  private static double error(Fit fit, String name) {
    return Math.sqrt(Data.variance(fit, fit.design().names().indexOf(name), 0));
  }

  @ParameterizedTest
  @CsvSource({"1, ''", "100, | unit", "100, | unit + year"})
  void atTheRootNoInstrumentHasACoefficient(int units, String bar) {
    Data data = draw(6000, units, 1);
    Fit fit = data.fit("y ~ x " + bar + " | d + e ~ z + v", 0.3);
    assertThat(fit.diagnostics().warnings()).isEmpty();
    assertThat(coefficient(fit, "d")).isCloseTo(1, within(3 * error(fit, "d")));
    assertThat(coefficient(fit, "e")).isCloseTo(-1, within(3 * error(fit, "e")));
    Fit plain =
        data.fit(
            "I(y - ("
                + coefficient(fit, "d")
                + ") * d - ("
                + coefficient(fit, "e")
                + ") * e) ~ x + z + v "
                + bar,
            0.3);
    for (String instrument : List.of("z", "v")) {
      assertThat(coefficient(plain, instrument))
          .isCloseTo(0, within(0.1 * error(plain, instrument)));
    }
    assertThat(coefficient(plain, "x"))
        .isCloseTo(coefficient(fit, "x"), within(0.02 * error(fit, "x")));
  }

  /**
   * The noise is standard normal and the same for all rows, so the covariance is τ(1 − τ)/φ² times
   * that of two-stage least squares.
   */
  @Test
  void theErrorsAreThoseOfTheClosedForm() {
    Fit fit = draw(40_000, 1, 2).fit("y ~ x | d + e ~ z + v", 0.5);
    // The first stage is [[1, 1/3], [1/2, 1]], whose inverse has the columns (1.2, −0.6) and (−0.4,
    // 1.2).
    double unit = 0.5 / Normal.density(0) / Math.sqrt(40_000);
    assertThat(error(fit, "d") / unit).isCloseTo(Math.hypot(1.2, 0.6), withinPercentage(12));
    assertThat(error(fit, "e") / unit).isCloseTo(Math.hypot(0.4, 1.2), withinPercentage(12));
    assertThat(fit.particulars().measure(Particulars.FIRST_STAGE_F).orElseThrow()[0])
        .as("N / |(1.2, −0.6)|², over the variance of what the instruments leave of d + ce")
        .isCloseTo(
            40_000 / 1.8 / (Math.pow(1 + 2 / 3.0, 2) + (1 + 4 / 9.0) / 4), withinPercentage(12));
  }

  @Test
  void anInteractionGivesEachGroupItsOwnFit() {
    Data data = draw(4000, 1, 3);
    Fit fit =
        data.fit("split ~ g | d + d:g ~ z + z:g", Settings.of(0.6).with(Options.INDEPENDENT, true));
    Fit own = data.weightedBy("inA").fit("split ~ 1 | d ~ z", 0.6);
    assertThat(coefficient(fit, "d"))
        .isCloseTo(coefficient(own, "d"), within(0.1 * error(own, "d")));
    assertThat(error(fit, "d") / error(own, "d")).isBetween(0.8, 1.25);
    assertThat(coefficient(fit, "gb:d")).isCloseTo(1, within(3 * error(fit, "gb:d")));
  }

  @Test
  void absorbedUnitsGiveTheFitOfTheirIndicators() {
    Data data = draw(2020, 20, 4);
    Fit absorbed = data.fit("one ~ x | unit | d ~ z", 0.3);
    Fit written = data.fit("one ~ x + unit | d ~ z", 0.3);
    assertThat(absorbed.kind()).isEqualTo(FitKind.PANEL_WITH_INSTRUMENTS);
    for (String term : List.of("x", "d")) {
      assertThat(coefficient(absorbed, term))
          .isCloseTo(coefficient(written, term), within(0.05 * error(written, term)));
      assertThat(error(absorbed, term) / error(written, term)).isBetween(0.6, 1.6);
    }
    assertThat(coefficient(data.fit("one ~ x + d | unit", 0.3), "d")).isGreaterThan(1.3);
  }

  @Test
  void aColumnThatNoInstrumentMovesHasAnOpenInterval() {
    Random random = new Random(55);
    Fit fit =
        draw(1500, 1, 5)
            .with("noise", Data.column(1500, i -> random.nextGaussian()))
            .fit("y ~ x | d + e ~ z + noise", 0.5);
    Interval printed =
        new Bands(fit, new Confidence(0.95, 100, 1))
            .ofCoefficients()[fit.design().names().indexOf("e")][0];
    assertThat(printed.upper() - printed.lower()).isInfinite();
  }

  @Test
  void anInstrumentThatIsConstantWithinUnitsIsNamed() {
    Data data = draw(400, 20, 6).with("fixed", Data.column(400, i -> i % 20));
    assertThatThrownBy(() -> data.fit("one ~ x | unit | d ~ fixed", 0.5))
        .hasMessageContaining("other terms or the units");
  }

  /** Such an instrument is constant within the earlier and the later half of a unit's times. */
  @Test
  void theJackknifeServesAnInstrumentThatChangesOnce() {
    Random random = new Random(7);
    double[] rank = Data.column(4000, i -> random.nextGaussian());
    double[] z = Data.column(4000, i -> i / 20 % 2 == 0 && i % 20 >= (i < 80 ? 9 : 10) ? 1 : 0);
    double[] d = Data.column(4000, i -> 3 * z[i] + rank[i] + random.nextGaussian() / 2);
    Fit fit =
        new Data()
            .with("z", z)
            .with("d", d)
            .with("t", Data.column(4000, i -> i % 20))
            .with("unit", Data.column(4000, i -> Math.floorDiv(i, 20)))
            .with("y", Data.column(4000, i -> d[i] + rank[i]))
            .inTime("t")
            .fit("y ~ 1 | unit | d ~ z", Settings.of(0.25).with(Options.JACKKNIFE, true));
    assertThat(error(fit, "d")).isLessThan(0.08);
    assertThat(coefficient(fit, "d")).isCloseTo(1, within(0.12));
  }
}
