package dev.qrp.estimators;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.model.Fit;
import dev.qrp.testing.Data;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** What reaches the driver, and in how many passes. */
class BoundedDriverTest {
  private static final double[] TAUS = {0.1, 0.3, 0.5, 0.7, 0.9};

  private static Fit.Diagnostics fit(int rows, boolean halfZero) {
    SplittableRandom random = new SplittableRandom(rows);
    double[] a = Data.column(rows, i -> random.nextDouble());
    double[] b = Data.column(rows, i -> random.nextGaussian());
    double[] y =
        Data.column(
            rows,
            i ->
                halfZero && random.nextBoolean()
                    ? 0
                    : (1 + a[i]) * random.nextExponential() + Math.abs(b[i]));
    Fit.Diagnostics result =
        new Data()
            .with("y", y)
            .with("a", a)
            .with("b", b)
            .fit("y ~ a + b", Data.exact(8, TAUS))
            .diagnostics();
    assertThat(result.optimal()).containsOnly(true);
    return result;
  }

  @Test
  void tenTimesTheRowsSendAtMostThreeTimesAsMany() {
    Fit.Diagnostics large = fit(3_000_000, false);
    assertThat(large.rowsCollected()).isBetween(1L, 3 * fit(300_000, false).rowsCollected());
    assertThat(large.passes()).isLessThanOrEqualTo(6);
  }

  @Test
  void aMassOfZerosStaysOnTheExecutors() {
    Fit.Diagnostics result = fit(3_000_000, true);
    assertThat(result.rowsCollected()).isLessThan(150_000);
    assertThat(result.messages())
        .anyMatch(line -> line.contains("0.1, 0.3") && line.contains("mass at zero"));
  }
}
