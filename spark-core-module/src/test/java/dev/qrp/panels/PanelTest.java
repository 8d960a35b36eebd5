package dev.qrp.panels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.common.Warning;
import dev.qrp.format.PackedFit;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Interval;
import dev.qrp.model.Fit;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Normal;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.testing.Data;
import dev.qrp.testing.Oracle;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PanelTest {
  private static final double[] TAUS = {0.1, 0.25, 0.5, 0.83};

  private static Settings plain(double... taus) {
    return Settings.of(taus).with(Options.ERRORS, "none");
  }

  private static List<Warning.Kind> kinds(Fit fit) {
    return fit.diagnostics().warnings().stream().map(Warning::kind).toList();
  }

  /** The slope of x at τ is 1 + Φ⁻¹(τ), and the effects are correlated with x. */
  private static Data locationScale(int units, int length, long seed) {
    Random random = new Random(seed);
    int rows = units * length;
    double[] effects = Data.column(units, u -> random.nextGaussian());
    double[] x =
        Data.column(rows, i -> 2 * random.nextDouble() + (effects[i / length] > 0 ? 0.5 : 0));
    return new Data()
        .with("unit", Data.column(rows, i -> Math.floorDiv(i, length)))
        .with("x", x)
        .with(
            "y",
            Data.column(rows, i -> effects[i / length] + x[i] + (1 + x[i]) * random.nextGaussian()))
        .clusteredBy("unit");
  }

  /**
   * Uneven units, with or without weights, ties, years and splines. Some are long, and some have
   * one row.
   */
  @ParameterizedTest
  @MethodSource("seeds")
  void theLossIsThatOfDummies(int seed) {
    Random random = new Random(seed);
    int units = 2 + random.nextInt(seed % 3 == 0 ? 6 : 70);
    int rows = units * (2 + random.nextInt(seed % 3 == 0 ? 700 : 9)) + 40;
    boolean tied = seed % 2 == 1;
    double[] unit = Data.column(rows, i -> Math.floor(units * Math.pow(random.nextDouble(), 1.5)));
    double[] x =
        Data.column(rows, i -> tied ? random.nextInt(3) : random.nextGaussian() + unit[i] / units);
    double[] w = Data.column(rows, i -> random.nextDouble());
    Data data =
        new Data()
            .with("unit", unit)
            .with("x", x)
            .with("w", w)
            .with("year", Data.column(rows, i -> random.nextInt(2)))
            .with("d", Data.column(rows, i -> random.nextInt(2)))
            .with(
                "weight",
                Data.column(
                    rows, i -> tied ? 1 + random.nextInt(3) : Math.exp(random.nextGaussian())))
            .with(
                "y",
                Data.column(
                    rows,
                    i ->
                        tied
                            ? 100 + Math.rint(unit[i] / 3 + x[i] + 2 * random.nextGaussian()) / 10
                            : unit[i] + x[i] + Math.tan(3 * random.nextDouble() - 1.5)))
            .weightedBy(seed % 5 < 2 ? "weight" : "");
    String terms = seed % 4 == 2 ? "x + bs(w, df = 6)" : seed % 4 == 3 ? "x + d" : "x * d + w";
    boolean years = seed % 7 < 3;
    Fit fit = data.fit("y ~ " + terms + " | unit" + (years ? " + year" : ""), plain(TAUS));
    double[] least =
        data.fit("y ~ " + terms + " + factor(unit)" + (years ? " + factor(year)" : ""), plain(TAUS))
            .diagnostics()
            .losses();
    assertThat(fit.diagnostics().optimal()).containsOnly(true);
    double[][] predicted =
        Arithmetic.transpose(Predictor.of(fit, TAUS, false).quantiles(data.frame()));
    for (int k = 0; k < TAUS.length; k++) {
      assertThat(fit.diagnostics().losses()[k]).isCloseTo(least[k], withinPercentage(1e-8));
      assertThat(
              Oracle.loss(
                  data.frame().numbers("y"),
                  predicted[k],
                  fit.design().spec().weightsOf(data.frame()),
                  TAUS[k]))
          .isCloseTo(least[k], withinPercentage(1e-8));
    }
  }

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("qrp.panels", 42));
  }

  @Test
  void aUnitThatIsTooLargeForATaskIsFittedWithTheOthers() {
    Random random = new Random(1);
    int rows = 330_000;
    double[] unit = Data.column(rows, i -> i % 1000 == 0 ? 1 + random.nextInt(20) : 0);
    double[] x = Data.column(rows, i -> random.nextGaussian());
    Data data =
        new Data()
            .with("unit", unit)
            .with("x", x)
            .with("same", Data.column(rows, i -> Math.cos(unit[i])))
            .with("y", Data.column(rows, i -> 5 - unit[i] + x[i] + random.nextGaussian()));
    Fit fit = data.fit("y ~ x + same | unit", plain(0.3));
    Fit dummies = data.fit("y ~ x + factor(unit)", plain(0.3));
    assertThat(fit.design().names()).hasSize(3);
    assertThat(fit.isDropped(1)).isTrue();
    assertThat(fit.particulars().units()).isEqualTo(21);
    assertThat(fit.diagnostics().optimal()).containsOnly(true);
    assertThat(fit.diagnostics().losses()[0])
        .isCloseTo(dummies.diagnostics().losses()[0], withinPercentage(1e-8));
    assertThat(
            Predictor.of(PackedFit.of(fit).unpack(), fit.taus(), false)
                .quantilesOfRow(data.frame().select(new int[] {1}))[0])
        .isCloseTo(
            Predictor.of(dummies, fit.taus(), false)
                .quantilesOfRow(data.frame().select(new int[] {1}))[0],
            within(1e-4));
  }

  @Test
  void aShortPanelsBiasIsMeasuredAndTheJackknifeRemovesIt() {
    Data data = locationScale(4000, 10, 2);
    double truth = 1 + Normal.quantile(0.9);
    Settings moments = Settings.of(0.9).with(Options.METHOD, "moments");
    for (Settings settings : List.of(Settings.of(0.9), moments)) {
      Fit fit = data.fit("y ~ x | unit", settings);
      assertThat(Data.coefficients(fit, 0)[0] - truth).isBetween(-0.32, -0.1);
      assertThat(fit.particulars().measure("bias").orElseThrow()[0]).isBetween(-0.55, -0.1);
      assertThat(kinds(fit)).contains(Warning.Kind.BIAS_ALLOWED_FOR);
      assertThat(
              Math.abs(Data.coefficients(fit, 0)[0] - truth) / Math.sqrt(Data.variance(fit, 0, 0)))
          .isBetween(0.3, 1.96);
    }
    Fit corrected = data.fit("y ~ x | unit", moments.with(Options.JACKKNIFE, true));
    assertThat(Data.coefficients(corrected, 0)[0])
        .isCloseTo(truth, within(3 * Math.sqrt(Data.variance(corrected, 0, 0))));
    assertThat(Math.sqrt(Data.variance(corrected, 0, 0))).isBetween(0.02, 0.06);
  }

  /** The errors must match the spread of the estimates, wherever they need not allow for a bias. */
  @ParameterizedTest
  @CsvSource({
    "exact,false,300,5,0.5",
    "exact,false,40,50,0.75",
    "moments,false,200,6,0.5",
    "moments,true,200,8,0.75"
  })
  void theErrorsAreTheSpreadOfTheEstimates(
      String method, boolean jackknife, int units, int length, double tau) {
    List<Fit> fits =
        IntStream.range(0, 80)
            .parallel()
            .mapToObj(
                seed ->
                    locationScale(units, length, 1000 + seed)
                        .fit(
                            "y ~ x | unit",
                            Settings.of(tau)
                                .with(Options.METHOD, method)
                                .with(Options.JACKKNIFE, jackknife)))
            .toList();
    assertThat(
            fits.stream()
                    .mapToDouble(fit -> Math.sqrt(Data.variance(fit, 0, 0)))
                    .average()
                    .orElseThrow()
                / new StandardDeviation()
                    .evaluate(
                        fits.stream().mapToDouble(fit -> Data.coefficients(fit, 0)[0]).toArray()))
        .isBetween(0.8, 1.3);
  }

  @Test
  void aLongPanelHasNoWarning() {
    assertThat(kinds(locationScale(60, 200, 3).fit("y ~ x | unit", 0.25, 0.5, 0.75))).isEmpty();
  }

  @Test
  void aNewUnitHasNoPrediction() {
    Predictor predictor =
        Predictor.of(
            locationScale(20, 5, 4).fit("y ~ x | unit", plain(0.5)), new double[] {0.5}, true);
    assertThatThrownBy(
            () -> predictor.quantilesOfRow(new Data().with("x", 1).with("unit", 77).frame()))
        .hasMessageContaining("unit \"77\", which the model never saw");
  }

  @Test
  void tooManyDummiesAreRefusedWithTheFormulaThatWorks() {
    assertThatThrownBy(() -> locationScale(2500, 2, 5).fit("y ~ x + factor(unit)", 0.5))
        .hasMessageContaining("y ~ x | unit");
  }

  @Test
  void unitsOfOneOrTwoRowsAreExplained() {
    assertThatThrownBy(() -> locationScale(50, 1, 6).fit("y ~ x | unit", 0.5))
        .hasMessageContaining("no unit has two rows");
    assertThat(kinds(locationScale(200, 2, 6).fit("y ~ x | unit", 0.75)))
        .contains(Warning.Kind.SHORT_UNITS);
    assertThatThrownBy(
            () ->
                locationScale(200, 2, 6)
                    .fit("y ~ x | unit", plain(0.75).with(Options.JACKKNIFE, true)))
        .hasMessageContaining("three rows or more");
  }

  @ParameterizedTest
  @ValueSource(strings = {"y ~ x | state^year", "y ~ x | unit + state^year"})
  void aPairOfColumnsIsTheFactorOfTheirPairs(String formula) {
    Data data =
        locationScale(60, 12, 8)
            .with("state", Data.column(720, i -> Math.floorDiv(i, 240)))
            .with("year", Data.column(720, i -> i % 12))
            .with("pair", Data.column(720, i -> 12 * Math.floorDiv(i, 240) + i % 12));
    Fit fit = data.fit(formula, plain(0.4));
    assertThat(Data.coefficients(fit, 0)[0])
        .isCloseTo(
            Data.coefficients(data.fit(formula.replace("state^year", "pair"), plain(0.4)), 0)[0],
            within(1e-8));
    assertThat(
            Predictor.of(PackedFit.of(fit).unpack(), fit.taus(), false).quantiles(data.frame())[5])
        .hasSize(1);
  }

  /** Workers 0 to 9 move between firms 0 and 1, and the others between 2 and 3. */
  @Test
  void aWorkerHasNoPredictionAtAFirmThatNoMovesConnectThemWith() {
    Random random = new Random(9);
    Fit fit =
        new Data()
            .with("worker", Data.column(200, i -> Math.floorDiv(i, 10)))
            .with("firm", Data.column(200, i -> i % 2 + 2 * Math.floorDiv(i, 100)))
            .with("x", Data.column(200, i -> random.nextGaussian()))
            .with("y", Data.column(200, i -> random.nextGaussian()))
            .fit("y ~ x | worker + firm", plain(0.5));
    double[][] found =
        Predictor.of(PackedFit.of(fit).unpack(), fit.taus(), false)
            .quantiles(
                new Data()
                    .with("worker", 0, 15, 0, 15)
                    .with("firm", 1, 2, 3, 0)
                    .with("x", 0, 0, 0, 0)
                    .frame());
    assertThat(Arrays.stream(found).map(row -> row.length)).containsExactly(1, 1, 0, 0);
  }

  @Test
  void aTermOfOnePeriodOrOneUnitHasNoErrorAndTheOthersKeepTheirs() {
    Data data =
        locationScale(40, 30, 10)
            .with("t", Data.column(1200, i -> i % 30))
            .with("pulse", Data.column(1200, i -> i % 30 == 7 && i < 600 ? 1 : 0))
            .with("law", Data.column(1200, i -> i >= 15 && i < 30 ? 1 : 0));
    for (Fit fit :
        List.of(
            data.inTime("t").fit("y ~ x + pulse | unit + t", 0.5),
            data.clusteredBy("unit").fit("y ~ x + law | unit + t", 0.5))) {
      Interval[][] found =
          new Bands(PackedFit.of(fit).unpack(), new Confidence(0.95, 100, 1)).ofCoefficients();
      assertThat(found[0][0].error()).isPositive();
      assertThat(found[1][0].error()).isNaN();
      assertThat(found[1][0].estimate()).isFinite();
    }
  }
}
