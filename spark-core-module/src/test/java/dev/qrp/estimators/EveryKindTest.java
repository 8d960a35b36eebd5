package dev.qrp.estimators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.data.LocalTable;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Parts;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Interval;
import dev.qrp.model.Fit;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.testing.Data;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * What the shared driver promises to each kind of fit. The first predictor is x, and its slope is
 * 1.
 */
class EveryKindTest {
  private static final double[] TAUS = {0.3, 0.6};

  enum Model {
    PLAIN("y ~ x + g"),
    PANEL("y ~ x + g | unit"),
    JACKKNIFE("y ~ x + g | unit"),
    MOMENTS("y ~ x + g | unit"),
    CAPPED("capped ~ x + g"),
    SURVIVAL("Surv(time, event) ~ x + g"),
    INSTRUMENTED("y ~ g | x ~ z"),
    INSTRUMENTED_PANEL("y ~ g | unit | x ~ z"),
    TWO_ENDOGENOUS("y ~ g | x + I(x^2) ~ z + I(z^2)");

    final String formula;

    Model(String formula) {
      this.formula = formula;
    }

    Settings settings() {
      return Settings.of(TAUS)
          .with(Options.JACKKNIFE, this == JACKKNIFE)
          .with(Options.METHOD, this == MOMENTS ? "moments" : "exact")
          .with(Options.DRAWS, 100);
    }

    Interval[] slope(Data data, Settings settings, int partitions) {
      ModelSpec spec = (this == CAPPED ? data.limited(Parts.UPPER, "cap") : data).spec(formula);
      Fit fit = Estimator.fit(LocalTable.of(data.frame(), partitions), spec, settings);
      return new Bands(fit, new Confidence(0.95, 500, 1))
          .ofCoefficients()[fit.design().names().indexOf("x")];
    }
  }

  /** The responses and their limits pass through a function, and the names have a prefix. */
  private static Data draw(int rows, long seed, DoubleUnaryOperator change, String prefix) {
    Random random = new Random(seed);
    double[] z = Data.column(rows, i -> random.nextGaussian());
    double[] x = Data.column(rows, i -> z[i] + random.nextGaussian() / 2);
    double[] y = Data.column(rows, i -> x[i] + random.nextGaussian());
    double[] end = Data.column(rows, i -> 1 + 4 * random.nextDouble());
    return new Data()
        .with("z", z)
        .with("x", x)
        .with("g", IntStream.range(0, rows).mapToObj(i -> prefix + random.nextInt(3)).toList())
        .with("unit", IntStream.range(0, rows).mapToObj(i -> prefix + i % (rows / 15)).toList())
        .with("y", Data.column(rows, i -> change.applyAsDouble(y[i])))
        .with("cap", Data.column(rows, i -> change.applyAsDouble(2)))
        .with("capped", Data.column(rows, i -> change.applyAsDouble(Math.min(y[i], 2))))
        .with("time", Data.column(rows, i -> change.applyAsDouble(Math.min(y[i], end[i]))))
        .with("event", Data.column(rows, i -> y[i] < end[i] ? 1 : 0));
  }

  /** The errors may differ by their simulation noise, since the draws follow the rows' cells. */
  @ParameterizedTest
  @EnumSource(Model.class)
  void theOriginTheUnitsTheNamesAndThePartitionsChangeNothing(Model model) {
    for (long seed = 1; seed <= 2; seed++) {
      Interval[] expected = model.slope(draw(900, seed, y -> y, "a"), model.settings(), 1);
      Interval[] found =
          model.slope(draw(900, seed, y -> 1.7e9 + 60 * y, "other "), model.settings(), 4);
      for (int k = 0; k < TAUS.length; k++) {
        assertThat(found[k].estimate() / 60)
            .isCloseTo(expected[k].estimate(), within(0.03 * expected[k].error()));
        assertThat(found[k].error() / 60 / expected[k].error()).isBetween(0.75, 1.33);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Model.class)
  void theBootstrapAgreesWithTheSandwich(Model model) {
    Data data = draw(1500, 3, y -> y, "");
    Interval[] boot =
        model.slope(
            data, model.settings().with(Options.ERRORS, "boot").with(Options.REFITS, 60), 1);
    Interval[] window = model.slope(data, model.settings().with(Options.ERRORS, "window"), 1);
    for (int k = 0; k < TAUS.length; k++) {
      assertThat(boot[k].error() / window[k].error()).isBetween(0.65, 1.5);
    }
  }

  @ParameterizedTest
  @EnumSource(Model.class)
  void tiedResponsesHaveBandsThatHoldTheTruth(Model model) {
    for (Interval level : model.slope(draw(3000, 4, Math::rint, ""), model.settings(), 1)) {
      assertThat(level.bandLower()).isBetween(0.6, 1.0);
      assertThat(level.bandUpper()).isBetween(1.0, 1.4);
    }
  }
}
