package dev.qrp.terms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.inference.Kernel;
import dev.qrp.model.Fit;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.testing.Data;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Splines of 52 ages, with about as many knots as that or more. */
class WholeNumberSplinesTest {
  private static final int ROWS = 2000;
  private static final double[] TAUS = {0.1, 0.25, 0.4, 0.5, 0.75};

  private static Data people(long seed) {
    Random random = new Random(seed);
    double[] age = Data.column(ROWS, i -> 18 + random.nextInt(52));
    double[] y = Data.column(ROWS, i -> Math.sin(age[i] / 10) + random.nextGaussian());
    return new Data()
        .with("age", age)
        .with("y", y)
        .with("count", Data.column(ROWS, i -> Math.rint(y[i] + 6)));
  }

  /** The check loss about each age's own quantile. */
  private static double leastLoss(Data data, double tau) {
    double[] ages = data.frame().numbers("age");
    double[] y = data.frame().numbers("y");
    double loss = 0;
    for (double age : Arrays.stream(ages).distinct().toArray()) {
      double[] own =
          IntStream.range(0, ROWS)
              .filter(i -> ages[i] == age)
              .mapToDouble(i -> y[i])
              .sorted()
              .toArray();
      double quantile = own[(int) (tau * own.length)];
      loss += Arrays.stream(own).map(v -> (v - quantile) * (tau - (v < quantile ? 1 : 0))).sum();
    }
    return loss;
  }

  private static double[] errors(Data data, Fit fit) {
    var points = fit.coordinates().apply(fit.design().rows(data.frame()));
    return Data.column(200, i -> new Kernel(fit).error(points.row(i), 0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"bs(age, df = 60)", "ns(age, df = 60)", "bs(age, df = 120)"})
  void moreKnotsThanValuesFitEachValue(String term) {
    for (int seed = 0; seed < 4; seed++) {
      Data data = people(seed);
      Fit fit = data.fit("y ~ " + term, Settings.of(TAUS).with(Options.ERRORS, "none"));
      assertThat(fit.coordinates().width()).isEqualTo(52);
      assertThat(fit.diagnostics().optimal()).containsOnly(true);
      assertThat(fit.diagnostics().losses())
          .containsExactly(
              Arrays.stream(TAUS).map(tau -> leastLoss(data, tau)).toArray(), within(1e-8));
      assertThat(Arrays.stream(Data.coefficients(fit, 0))).allMatch(size -> Math.abs(size) < 1e4);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"bs(age, df = 52)", "ns(age, df = 52)", "ns(age, df = 50)"})
  void aNearlySingularBasisIsProven(String term) {
    for (int seed = 0; seed < 8; seed++) {
      Fit fit = people(seed).fit("y ~ " + term, Settings.of(TAUS).with(Options.ERRORS, "none"));
      assertThat(fit.diagnostics().optimal()).containsOnly(true);
    }
  }

  /** A median of n standard normals has a variance of π/2n. */
  @Test
  void theirErrorsAreThoseOfEachValuesQuantile() {
    Data data = people(1);
    double[] errors = errors(data, data.fit("y ~ bs(age, df = 60)", 0.5));
    assertThat(Arrays.stream(errors).average().orElseThrow() / Math.sqrt(Math.PI / 2 * 52 / ROWS))
        .isBetween(0.9, 1.25);
  }

  @Test
  void aCountOnASmoothHasErrors() {
    Data data = people(2);
    Fit fit = data.fit("count ~ s(age)", 0.5, 0.75);
    assertThat(fit.diagnostics().optimal()).containsOnly(true);
    // A median moves by whole steps, so its error is a fair part of one.
    assertThat(Arrays.stream(errors(data, fit))).allMatch(error -> error > 0.03 && error < 1);
  }
}
