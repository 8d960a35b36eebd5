package dev.qrp.estimators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.formula.Parts;
import dev.qrp.inference.SetIntervals;
import dev.qrp.model.Fit;
import dev.qrp.model.Particulars;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.shards.Budget;
import dev.qrp.testing.Data;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Estimators that come near their answer on surrogates, against the same ones with a sample too
 * large for that to pay.
 */
class ApproachTest {
  private static final int ROWS = 60_000;
  private static final double[] TAUS = {0.2, 0.5, 0.75};

  private static Data draw(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] z = Data.column(ROWS, i -> random.nextGaussian());
    double[] u = Data.column(ROWS, i -> random.nextGaussian());
    double[] x = Data.column(ROWS, i -> z[i] + u[i] / 2);
    double[] y = Data.column(ROWS, i -> x[i] + u[i] + random.nextGaussian());
    double[] end = Data.column(ROWS, i -> 6 * random.nextDouble());
    return new Data()
        .with("z", z)
        .with("x", x)
        .with("y", y)
        .with("g", IntStream.range(0, ROWS).mapToObj(i -> "g" + random.nextInt(3)).toList())
        .with("capped", Data.column(ROWS, i -> Math.min(y[i], 1)))
        .with("time", Data.column(ROWS, i -> Math.min(y[i], end[i])))
        .with("event", Data.column(ROWS, i -> y[i] < end[i] ? 1 : 0));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "capped ~ x + g",
        "Surv(time, event) ~ x + g",
        "y ~ g | x ~ z",
        "y ~ g | x + I(x^2) ~ z + I(z^2)"
      })
  void theAnswerIsTheSame(String formula) {
    for (long seed = 1; seed <= 2; seed++) {
      Data data = formula.startsWith("capped") ? draw(seed).limited(Parts.UPPER, "1") : draw(seed);
      Settings settings = Settings.of(TAUS).with(Options.DRAWS, 100);
      FitJob job = data.job(formula, settings);
      Fit expected =
          Estimator.fit(
              job.withBudget(
                  new Budget(job.budget().localRows(), ROWS / 3.0, job.budget().nearRows())));
      Fit found = data.fit(formula, settings);
      assertThat(found.diagnostics().optimal()).containsOnly(true);
      assertThat(found.diagnostics().messages()).isEqualTo(expected.diagnostics().messages());
      if (formula.startsWith("Surv")) {
        assertThat(found.diagnostics().passes()).isLessThanOrEqualTo(15);
      }
      for (int k = 0; k < TAUS.length; k++) {
        for (int j = 0; j < found.design().names().size(); j++) {
          assertThat(Data.coefficients(found, k)[j])
              .isCloseTo(
                  Data.coefficients(expected, k)[j],
                  within(0.3 * Math.sqrt(Data.variance(expected, j, k))));
        }
      }
      for (Particulars.Measure end : found.particulars().measures()) {
        if (List.of(SetIntervals.LOWER, SetIntervals.UPPER).contains(end.name())
            && end.term().equals("x")) {
          assertThat(end.values())
              .containsExactly(
                  measure(expected, end).values(),
                  within(
                      0.5
                          * Math.sqrt(
                              Data.variance(expected, expected.design().names().indexOf("x"), 0))));
        }
      }
    }
  }

  private static Particulars.Measure measure(Fit fit, Particulars.Measure like) {
    return fit.particulars().measures().stream()
        .filter(other -> other.name().equals(like.name()) && other.term().equals(like.term()))
        .findFirst()
        .orElseThrow();
  }
}
