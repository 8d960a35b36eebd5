package dev.qrp.instruments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.common.Warning;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Interval;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Normal;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.testing.Data;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InstrumentsTest {
  /** Those with a high rank choose the treatment, whose effect at τ is 1 + Φ⁻¹(τ)/2. */
  private static Data chosen(int rows, double strength, long seed) {
    Random random = new Random(seed);
    double[] rank = Data.column(rows, i -> random.nextGaussian());
    double[] x = Data.column(rows, i -> 50 + random.nextGaussian());
    double[] z = Data.column(rows, i -> random.nextInt(2));
    double[] other = Data.column(rows, i -> random.nextGaussian());
    double[] d =
        Data.column(
            rows,
            i ->
                strength * (2 * z[i] - 1 + other[i] / 2) + rank[i] + random.nextGaussian() > 0
                    ? 1
                    : 0);
    return new Data()
        .with("x", x)
        .with("z", z)
        .with("other", other)
        .with("d", d)
        .with("took", Arrays.stream(d).mapToObj(value -> value > 0 ? "yes" : "no").toList())
        .with("y", Data.column(rows, i -> x[i] + rank[i] + d[i] * (1 + rank[i] / 2)));
  }

  private static double measure(Fit fit, String name) {
    return fit.particulars().measure(name).orElseThrow()[0];
  }

  @ParameterizedTest
  @ValueSource(strings = {"y ~ x | d ~ z", "y ~ x | took ~ z + other"})
  void theInstrumentsUndoTheChoice(String formula) {
    Fit fit = chosen(30_000, 1, 1).fit(formula, 0.25, 0.75);
    assertThat(fit.diagnostics().optimal()).containsOnly(true);
    assertThat(fit.diagnostics().warnings()).isEmpty();
    for (int k = 0; k < 2; k++) {
      double z = Normal.quantile(fit.taus()[k]);
      double[] truth = {z, 1, 1 + z / 2};
      for (int j = 0; j < 3; j++) {
        assertThat(Data.coefficients(fit, k)[j])
            .isCloseTo(truth[j], within(3.2 * Math.sqrt(Data.variance(fit, j, k))));
      }
    }
    double error = Math.sqrt(Data.variance(fit, 2, 0));
    assertThat(error).isBetween(0.02, 0.06);
    assertThat((measure(fit, "set-upper") - measure(fit, "set-lower")) / error).isBetween(2.0, 5.5);
    assertThat(measure(fit, "exogeneity-p-all")).isLessThan(0.01);
  }

  @Test
  void atTheRootTheInstrumentHasNoCoefficient() {
    Data data = chosen(2000, 1, 2);
    double alpha = Data.coefficients(data.fit("y ~ x | d ~ z", 0.4), 0)[2];
    assertThat(Data.coefficients(data.fit("I(y - " + alpha + " * d) ~ x + z", 0.4), 0)[2])
        .isCloseTo(0, within(1e-3));
  }

  @Test
  void aVariableThatIsItsOwnInstrumentGivesTheOrdinaryFit() {
    Data data = chosen(2000, 1, 3);
    data.with("copy", data.frame().numbers("other"));
    assertThat(Data.coefficients(data.fit("y ~ x | other ~ copy", 0.4), 0))
        .containsExactly(Data.coefficients(data.fit("y ~ x + other", 0.4), 0), within(1e-7));
  }

  /**
   * With such an instrument the usual interval fails, and the set must not. It must exclude
   * something too.
   */
  @Test
  void theSetCoversWithAWeakInstrument() {
    List<Fit> fits =
        IntStream.range(0, 60)
            .parallel()
            .mapToObj(
                seed ->
                    chosen(1000, 0.12, 100 + seed)
                        .fit("y ~ x | d ~ z", Settings.of(0.5).with(Options.DRAWS, 100)))
            .toList();
    assertThat(
            fits.stream()
                .filter(fit -> measure(fit, "set-lower") <= 1 && measure(fit, "set-upper") >= 1)
                .count())
        .isGreaterThanOrEqualTo(54);
    assertThat(
            fits.stream()
                .filter(
                    fit -> Double.isFinite(measure(fit, "set-upper") - measure(fit, "set-lower")))
                .count())
        .isBetween(5L, 57L);
    assertThat(
            fits.stream()
                .filter(
                    fit ->
                        fit.diagnostics().warnings().stream()
                            .anyMatch(
                                warning ->
                                    warning.kind() == Warning.Kind.WEAKNESS_ALLOWED_FOR
                                        || warning.kind() == Warning.Kind.UNBOUNDED))
                .count())
        .isGreaterThanOrEqualTo(57);
    for (Fit fit : fits) {
      Interval printed = new Bands(fit, new Confidence(0.95, 100, 1)).ofCoefficients()[2][0];
      assertThat(new double[] {printed.lower(), printed.upper()})
          .containsExactly(measure(fit, "set-lower"), measure(fit, "set-upper"));
      assertThat(Double.isNaN(printed.error()))
          .isEqualTo(
              !Double.isFinite(printed.upper() - printed.lower()) || measure(fit, "roots") == 0);
      assertThat(printed.pValue() < 0.05 || (printed.lower() <= 0 && printed.upper() >= 0))
          .isTrue();
    }
  }

  /**
   * At an end of the set, the instrument's t statistic in a plain fit is about the critical value.
   */
  @Test
  void theEndsOfTheSetAreWhereTheInstrumentBecomesSignificant() {
    Data data = chosen(8000, 0.09, 7);
    Fit fit = data.fit("y ~ x | d ~ z", 0.5);
    assertThat(measure(fit, "set-p")).isBetween(0.0, 1.0);
    for (String end : List.of("set-lower", "set-upper")) {
      Fit plain = data.fit("I(y - (" + measure(fit, end) + ") * d) ~ x + z", 0.5);
      assertThat(Math.abs(Data.coefficients(plain, 0)[2]) / Math.sqrt(Data.variance(plain, 2, 0)))
          .isBetween(1.6, 2.4);
    }
  }

  @Test
  void aResponseInWholeUnitsKeepsTheEffect() {
    Data data = chosen(30_000, 1, 5);
    double[] y = data.frame().numbers("y");
    double[] x = data.frame().numbers("x");
    Fit fit =
        data.with("y", Data.column(y.length, i -> Math.rint(y[i] - x[i])))
            .fit("y ~ 1 | d ~ z", 0.5);
    assertThat(Data.coefficients(fit, 0)[1]).isCloseTo(1, within(0.12));
    assertThat(Math.sqrt(Data.variance(fit, 1, 0))).isBetween(0.01, 0.1);
  }

  @Test
  void theFirstStagesStrengthIgnoresTheChoiceOfErrors() {
    Data data = chosen(1000, 1, 6).with("size", Data.column(1000, i -> 1 + i % 3));
    String formula = "y ~ x | I(d / size) ~ I(z / size)";
    assertThat(
            measure(
                data.fit(formula, Settings.of(0.5).with(Options.ERRORS, "none")), "first-stage-f"))
        .isEqualTo(measure(data.fit(formula, 0.5), "first-stage-f"));
  }

  @Test
  void mistakesAreNamed() {
    Data data = chosen(200, 1, 4);
    assertThatThrownBy(() -> data.fit("y ~ x + z | d ~ z", 0.5))
        .hasMessageContaining("needs an instrument");
    assertThatThrownBy(() -> data.fit("y ~ x + d | d ~ z", 0.5))
        .hasMessageContaining("cannot be in another term");
    assertThatThrownBy(() -> data.fit("y ~ 1 | d + x ~ z", 0.5))
        .hasMessageContaining("needs an instrument");
    assertThatThrownBy(() -> data.fit("y ~ x | d * x ~ z * x", 0.5))
        .hasMessageContaining("d + d:g ~ z + z:g");
    assertThatThrownBy(() -> data.fit("y ~ x + d | x + z", 0.5))
        .hasMessageContaining("y ~ x | d ~ z");
  }
}
