package dev.qrp.estimators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.data.LocalTable;
import dev.qrp.inference.Kernel;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.shards.RemainderBound;
import dev.qrp.testing.Data;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The one-round method. */
class AverageTest {
  private static Data sorted(int rows) {
    Random random = new Random(3);
    double[] x = Data.column(rows, i -> (double) i / rows);
    return new Data()
        .with("x", x)
        .with("y", Data.column(rows, i -> 2 * x[i] + random.nextExponential()))
        .with(
            "g",
            IntStream.range(0, rows).mapToObj(i -> i % 1000 == 0 ? "rare" : "common").toList());
  }

  private static Settings average(int shards, ErrorMethod errors, double... taus) {
    return Settings.of(taus).with(FitMethod.AVERAGE, shards, errors);
  }

  @Test
  void theRemainderIsTheDistanceFromTheExactFit() {
    Data data = sorted(100_000);
    Fit exact = data.fit("y ~ x", 0.5);
    Fit crowded = data.fit("y ~ x", average(2000, ErrorMethod.AUTO, 0.5));
    // With density 1/2 at the median, the covariance is (Z′Z)⁻¹, so distance is that of the fitted
    // values.
    double[] gaps = Arithmetic.combine(1, data.fitted(crowded, 0), -1, data.fitted(exact, 0));
    assertThat(crowded.diagnostics().remainders()[0])
        .isGreaterThan(3)
        .isCloseTo(Math.sqrt(Arithmetic.dot(gaps, gaps)), withinPercentage(15));
    assertThat(crowded.diagnostics().optimal()).containsOnly(false);
    assertThat(crowded.diagnostics().messages())
        .anyMatch(line -> line.contains("remainder") && line.contains("exact method"));
    assertThat(exact.diagnostics().remainders()).containsOnly(0);
  }

  @Test
  void sortedRowsGiveSoundShardsAndErrorsFromTheirSpread() {
    Fit fit = sorted(100_000).fit("y ~ x", average(40, ErrorMethod.SHARDS, 0.5));
    double error = Math.sqrt(12.0 / 100_000);
    assertThat(Data.coefficients(fit, 0)[1]).isCloseTo(2, within(3 * error));
    assertThat(new Kernel(fit).error(fit.loadingsOf(1), 0)).isCloseTo(error, withinPercentage(30));
    assertThat(fit.covariance().degreesOfFreedom()).containsOnly(39);
    assertThat(fit.diagnostics().messages()).isEmpty();
  }

  @Test
  void shardsThatLackALevelHaveNoSayInIt() {
    Data data = sorted(50_000);
    double[] y = data.frame().numbers("y");
    Fit fit =
        data.with("y", Data.column(y.length, i -> y[i] + (i % 1000 == 0 ? 100 : 0)))
            .fit("y ~ x + g", average(50, ErrorMethod.AUTO, 0.5));
    assertThat(Data.coefficients(fit, 0)[2]).isCloseTo(100, within(0.7));
    assertThat(fit.diagnostics().messages())
        .anyMatch(line -> line.contains("shards lack a rare category"));
  }

  @Test
  void aProjectionOnFourSplinesIsACubicNearTheTruth() {
    double[] taus = Data.column(9, k -> (k + 2) / 20.0);
    Fit fit =
        sorted(100_000)
            .fit(
                "y ~ x",
                Settings.of(taus)
                    .with(FitMethod.AVERAGE, 8, ErrorMethod.AUTO)
                    .with(Options.PROJECTION, 4));
    double[] intercepts = Data.column(9, k -> Data.coefficients(fit, k)[0]);
    assertThat(Arithmetic.dot(new double[] {1, -4, 6, -4, 1}, intercepts))
        .isCloseTo(0, within(1e-10));
    assertThat(Arithmetic.dot(fit.grid().weights(0.333), intercepts))
        .isCloseTo(-Math.log(1 - 0.333), within(0.015));
  }

  @Test
  void theChosenShardsKeepTheRemainderWithinTheTolerance() {
    Data data = sorted(200_000);
    int shards =
        RemainderBound.mostShards(
            data.job("y ~ x", average(0, ErrorMethod.NONE, 0.5)).sizing(), 1, 0.05);
    assertThat(shards).isGreaterThan(8);
    assertThat(
            data.fit("y ~ x", average(shards, ErrorMethod.NONE, 0.5)).diagnostics().remainders()[0])
        .isLessThan(1);
  }

  /** Whole numbers of rows in a category leave most shards an interval of optima. */
  @Test
  void withFactorsThePartitionsChangeNothing() {
    Random random = new Random(3);
    int rows = 60_000;
    Data data =
        new Data()
            .with("y", Data.column(rows, i -> random.nextGaussian()))
            .with("g", IntStream.range(0, rows).mapToObj(i -> "g" + random.nextInt(8)).toList())
            .with("h", IntStream.range(0, rows).mapToObj(i -> "h" + random.nextInt(3)).toList());
    Settings settings = Settings.of(0.25, 0.5, 0.75).with(FitMethod.AVERAGE, 16, ErrorMethod.NONE);
    Fit expected = Estimator.fit(LocalTable.of(data.frame(), 1), data.spec("y ~ g + h"), settings);
    Fit found = Estimator.fit(LocalTable.of(data.frame(), 7), data.spec("y ~ g + h"), settings);
    for (int k = 0; k < 3; k++) {
      assertThat(Data.coefficients(found, k))
          .containsExactly(Data.coefficients(expected, k), within(1e-10));
    }
  }
}
