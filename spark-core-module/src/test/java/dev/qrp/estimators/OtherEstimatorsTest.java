package dev.qrp.estimators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.formula.Parts;
import dev.qrp.model.Fit;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.testing.Csv;
import dev.qrp.testing.Data;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Each estimator beside the plain fit, against quantreg. scripts/reference/estimators.R writes the
 * rows and the expected values.
 */
class OtherEstimatorsTest {
  /**
   * The tolerances are in standard errors. Peng and Huang's fit depends on its grid, and a root is
   * found only so closely.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "panel; within ~ x | unit; 1e-7",
        "moments; within ~ x | unit; 1e-7",
        "capped; capped ~ x; 1e-7",
        "survival; Surv(time, event) ~ x; 0.2",
        "instrument; one ~ x | d ~ z; 0.05",
        "two endogenous; chosen ~ x | d + e ~ z + v; 0.1",
        "panel with an instrument; both ~ x | unit | d ~ z; 0.05"
      })
  void theSlopeIsQuantregs(String kind, String formula, double tolerance) {
    Csv expected = Csv.resource("reference/estimators.csv").where("kind", kind);
    Data data = Csv.resource("reference/estimators-rows.csv").data();
    Fit fit =
        (kind.equals("capped") ? data.limited(Parts.UPPER, "cap") : data)
            .fit(
                formula,
                Settings.of(expected.numbers("tau"))
                    .with(Options.ERRORS, "window")
                    .with(Options.METHOD, kind.equals("moments") ? "moments" : "exact"));
    int column = fit.design().names().indexOf(expected.text("term").get(0));
    for (int k = 0; k < fit.taus().length; k++) {
      assertThat(Data.coefficients(fit, k)[column])
          .isCloseTo(
              expected.numbers("estimate")[k],
              within(tolerance * Math.sqrt(Data.variance(fit, column, k))));
    }
  }

  /** The loss is flat between its kinks here, and few units have any. */
  @Test
  void aPanelWithAFewTreatedUnitsReachesTheLossOfItsIndicators() {
    for (int seed = 0; seed < 20; seed++) {
      Random random = new Random(seed);
      Data data =
          new Data()
              .with("x", Data.column(800, i -> i / 40 < 6 && i % 40 >= 20 ? 1 : 0))
              .with("unit", Data.column(800, i -> Math.floorDiv(i, 40)))
              .with("y", Data.column(800, i -> random.nextGaussian()));
      Settings settings = Settings.of(0.25, 0.5, 0.75).with(Options.ERRORS, "none");
      Fit.Diagnostics absorbed = data.fit("y ~ x | unit", settings).diagnostics();
      assertThat(absorbed.optimal()).containsOnly(true);
      assertThat(absorbed.losses())
          .containsExactly(
              data.fit("y ~ x + factor(unit)", settings).diagnostics().losses(), within(1e-8));
    }
  }

  @Test
  void aPanelWithoutPredictorsGivesEachUnitsQuantile() {
    Data data = new Data().with("unit", 1, 1, 1, 2, 2, 2).with("y", 1, 5, 2, 30, 10, 20);
    assertThat(Data.coefficients(data.fit("y ~ 1 | unit", 0.5), 0))
        .containsExactly(new double[] {2, 20}, within(1e-12));
  }
}
