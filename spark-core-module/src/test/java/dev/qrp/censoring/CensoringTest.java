package dev.qrp.censoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.common.Warning;
import dev.qrp.formula.Parts;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Normal;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.testing.Data;
import dev.qrp.testing.Oracle;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;
import org.apache.commons.math3.util.Combinations;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CensoringTest {
  private static Settings plain(double... taus) {
    return Settings.of(taus).with(Options.ERRORS, "none");
  }

  /** The latent quantile is Φ⁻¹(τ) + (1 + Φ⁻¹(τ)/2)x, for x in (0, 2). */
  private static Data latent(int rows, long seed) {
    Random random = new Random(seed);
    double[] x = Data.column(rows, i -> 2 * random.nextDouble());
    double[] y = Data.column(rows, i -> x[i] + (1 + x[i] / 2) * random.nextGaussian());
    double[] end = Data.column(rows, i -> x[i] / 2 - 2 + 8 * random.nextDouble());
    return new Data()
        .with("x", x)
        .with("y", y)
        .with("cap", Data.column(rows, i -> 2.5 + i % 2))
        .with("time", Data.column(rows, i -> Math.min(y[i], end[i])))
        .with("event", Data.column(rows, i -> y[i] <= end[i] ? 1 : 0));
  }

  private static void findsTheTruth(Fit fit) {
    assertThat(fit.diagnostics().optimal()).containsOnly(true);
    for (int k = 0; k < fit.grid().size(); k++) {
      double error = Math.sqrt(Data.variance(fit, 1, k));
      assertThat(error).isBetween(0.008, 0.06);
      assertThat(Data.coefficients(fit, k)[1])
          .isCloseTo(1 + Normal.quantile(fit.taus()[k]) / 2, within(3 * error));
    }
  }

  @Test
  void limitsOnBothSidesLeaveTheLatentSlopes() {
    Data data = latent(60_000, 1).limited(Parts.LOWER, "0").limited(Parts.UPPER, "cap");
    Fit fit = data.fit("y ~ x", 0.02, 0.4, 0.6, 0.85);
    assertThat(fit.particulars().emptyLevels()).containsExactly(0.02);
    findsTheTruth(fit);
    assertThat(fit.diagnostics().warnings())
        .extracting(Warning::kind)
        .containsExactly(Warning.Kind.UNIDENTIFIED);
  }

  @Test
  void randomCensoringLeavesTheLatentSlopes() {
    findsTheTruth(latent(60_000, 2).fit("Surv(time, event) ~ x", 0.2, 0.5, 0.8));
  }

  /** The minimum is at a plane through two rows, so all can be tried. */
  @Test
  void powellsLossIsNearlyAlwaysTheLeastOfAllVertices() {
    int found = 0;
    for (int seed = 0; seed < 12; seed++) {
      Data data = latent(70, seed).limited(Parts.LOWER, "0");
      double[] x = data.frame().numbers("x");
      double[] y =
          Arrays.stream(data.frame().numbers("y")).map(value -> Math.max(0, value)).toArray();
      double least = Double.POSITIVE_INFINITY;
      for (int[] pair : new Combinations(x.length, 2)) {
        double slope = (y[pair[1]] - y[pair[0]]) / (x[pair[1]] - x[pair[0]]);
        least =
            Math.min(
                least,
                Oracle.loss(
                    y,
                    Data.column(
                        x.length, i -> Math.max(0, y[pair[0]] + slope * (x[i] - x[pair[0]]))),
                    Arithmetic.filled(x.length, 1),
                    0.6));
      }
      double excess = data.fit("y ~ x", plain(0.6)).diagnostics().losses()[0] / least - 1;
      assertThat(excess).as("seed %d", seed).isBetween(-1e-9, 0.01);
      found += excess < 1e-9 ? 1 : 0;
    }
    assertThat(found).isGreaterThanOrEqualTo(11);
  }

  @Test
  void withoutCensoringBothAreTheOrdinaryFit() {
    Data data = latent(900, 3).with("always", Arithmetic.filled(900, 1));
    double[] ordinary = Data.coefficients(data.fit("y ~ x", plain(0.33)), 0);
    assertThat(Data.coefficients(data.fit("Surv(y, always) ~ x", plain(0.33)), 0))
        .containsExactly(ordinary, within(1e-9));
    assertThat(Data.coefficients(data.limited(Parts.LOWER, "-99").fit("y ~ x", plain(0.33)), 0))
        .containsExactly(ordinary, within(1e-9));
  }

  @Test
  void anInterceptAloneIsTheQuantileOfKaplanAndMeier() {
    Data data = latent(5000, 4);
    double[] times = data.frame().numbers("time");
    double[] events = data.frame().numbers("event");
    Fit fit = data.fit("Surv(time, event) ~ 1", plain(0.3, 0.8));
    for (int k = 0; k < 2; k++) {
      double quantile = Data.coefficients(fit, k)[0];
      double survival = 1;
      int atRisk = times.length;
      for (int i :
          IntStream.range(0, times.length)
              .filter(row -> times[row] <= quantile)
              .boxed()
              .sorted(Comparator.comparingDouble(row -> times[row]))
              .toList()) {
        survival *= 1 - events[i] / atRisk--;
      }
      assertThat(1 - survival).isCloseTo(fit.taus()[k], within(0.001));
    }
  }

  @Test
  void aStudyThatEndsEarlyAllowsOnlyLowLevels() {
    Random random = new Random(5);
    double[] y = Data.column(4000, i -> random.nextDouble());
    Fit fit =
        new Data()
            .with("time", Data.column(y.length, i -> Math.min(0.6, y[i])))
            .with("event", Data.column(y.length, i -> y[i] < 0.6 ? 1 : 0))
            .fit("Surv(time, event) ~ 1", plain(0.5, 0.7));
    assertThat(fit.particulars().emptyLevels()).containsExactly(0.7);
    assertThat(fit.particulars().measure("highest-level").orElseThrow()[0]).isBetween(0.55, 0.62);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theErrorsAreTheSpreadOfTheEstimates(boolean survival) {
    List<Fit> fits =
        IntStream.range(0, 60)
            .parallel()
            .mapToObj(
                seed ->
                    survival
                        ? latent(1000, 100 + seed).fit("Surv(time, event) ~ x", 0.6)
                        : latent(1000, 100 + seed).limited(Parts.UPPER, "cap").fit("y ~ x", 0.6))
            .toList();
    assertThat(
            fits.stream()
                    .mapToDouble(fit -> Math.sqrt(Data.variance(fit, 1, 0)))
                    .average()
                    .orElseThrow()
                / new StandardDeviation()
                    .evaluate(
                        fits.stream().mapToDouble(fit -> Data.coefficients(fit, 0)[1]).toArray()))
        .isBetween(0.8, 1.3);
  }

  @Test
  void mistakesAreNamed() {
    assertThatThrownBy(() -> latent(99, 6).fit("Surv(time, event + 1) ~ x", 0.5))
        .hasMessageContaining("status == 2");
    assertThatThrownBy(() -> latent(99, 6).limited(Parts.LOWER, "100").fit("y ~ x", 0.5))
        .hasMessageContaining("every response is at or beyond");
    assertThatThrownBy(
            () ->
                latent(99, 6)
                    .limited(Parts.LOWER, "3")
                    .limited(Parts.UPPER, "cap")
                    .fit("y ~ x", 0.5))
        .hasMessageContaining("is not below the upper limit cap");
    assertThatThrownBy(() -> latent(99, 6).fit("Surv(time, event) ~ x | cap", 0.5))
        .hasMessageContaining("a panel cannot be combined with a fit of Surv()");
  }
}
