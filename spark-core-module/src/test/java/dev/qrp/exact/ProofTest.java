package dev.qrp.exact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.common.Text;
import dev.qrp.estimators.Estimator;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.shards.Budget;
import dev.qrp.testing.Csv;
import dev.qrp.testing.Data;
import dev.qrp.testing.ExactCertificate;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** "Proven optimal" is true at any magnitude, or is not claimed. */
class ProofTest {
  private static final double[] FAR_VALUES = {-999_999_999, -1e12, 1e20, 1e300};
  private static final double[] TAUS = {0.27, 0.53, 0.81};

  /**
   * The numbers have few binary digits, so that a large multiple of a column adds to the response
   * exactly.
   */
  private record Case(double[][] rows, double[] response, int shards, Budget budget) {
    static Case of(Random random, int size) {
      double[][] rows = new double[size][];
      Arrays.setAll(
          rows,
          i ->
              new double[] {
                1,
                random.nextInt(1 << 12) / 4096.0,
                random.nextInt(2),
                Math.rint(4096 * random.nextGaussian()) / 4096
              });
      double[] response =
          Data.column(
              size,
              i ->
                  Math.rint(0x1p20 * (rows[i][1] + 0.01 * rows[i][2] + random.nextGaussian()))
                      * 0x1p-20);
      return new Case(
          rows,
          response,
          1 + random.nextInt(5),
          random.nextBoolean() ? new Budget(1e4, 1e4, 1e4) : new Budget(300, 160, 400));
    }

    Case with(IntToDoubleFunction newResponse) {
      return new Case(rows, Data.column(rows.length, newResponse), shards, budget);
    }

    Data data() {
      double[][] columns = Arithmetic.transpose(rows);
      return new Data()
          .with("y", response)
          .with("x", columns[1])
          .with("d", columns[2])
          .with("u", columns[3]);
    }

    Fit fit(double... taus) {
      return Estimator.fit(
          data()
              .job(
                  "y ~ x + d + u",
                  Settings.of(taus)
                      .with(FitMethod.EXACT, shards, ErrorMethod.NONE)
                      .with(Options.NOT_MISSING, response))
              .withBudget(budget));
    }
  }

  @Property(tries = 150, seed = "1")
  void movingResponsesAwayChangesNothing(@ForAll long seed) {
    Random random = new Random(seed);
    Case near = Case.of(random, 301 + 2 * random.nextInt(1000));
    double tau = TAUS[random.nextInt(3)];
    Fit before = near.fit(tau);
    double[] fitted = near.data().fitted(before, 0);
    double distance = Math.pow(10, random.nextBoolean() ? random.nextInt(25) : random.nextInt(308));
    double share = random.nextDouble() * 0.9;
    double side = random.nextInt(3) - 1;
    Case far =
        near.with(
            i -> {
              double residual = near.response[i] - fitted[i];
              return near.response[i]
                  + (Math.abs(residual) > 1e-9 && side * residual >= 0 && i < share * fitted.length
                      ? Math.copySign(distance, residual)
                      : 0);
            });
    Fit after = far.fit(tau);
    assertThat(after.diagnostics().optimal()).containsOnly(true);
    assertThat(Data.coefficients(after, 0))
        .containsExactly(Data.coefficients(before, 0), within(1e-12));
  }

  @Property(tries = 200, seed = "2")
  void aMultipleOfAColumnChangesOnlyItsCoefficient(@ForAll long seed) {
    Random random = new Random(seed);
    Case plain = Case.of(random, 301 + 2 * random.nextInt(1000));
    int column = random.nextInt(4);
    double multiple = Math.scalb(random.nextBoolean() ? 1.0 : -1.0, random.nextInt(30));
    Fit before = plain.fit(TAUS);
    Fit after = plain.with(i -> plain.response[i] + multiple * plain.rows[i][column]).fit(TAUS);
    assertThat(after.diagnostics().optimal()).containsOnly(true);
    for (int k = 0; k < TAUS.length; k++) {
      double[] expected = Data.coefficients(before, k);
      expected[column] += multiple;
      assertThat(Data.coefficients(after, k))
          .containsExactly(expected, within(1e-12 + 1e-14 * Math.abs(multiple)));
    }
  }

  @Property(tries = 80, seed = "3")
  void whatIsCalledOptimalIsSoInExactArithmetic(@ForAll long seed) {
    Random random = new Random(seed);
    Case plain = Case.of(random, 301);
    int column = 1 + random.nextInt(2);
    double multiple = Math.pow(10, random.nextInt(14));
    Case steep =
        plain.with(
            i -> plain.response[i] + multiple * plain.rows[i][column] + (i % 50 == 0 ? 1e30 : 0));
    Fit fit = steep.fit(0.53);
    assertThat(fit.diagnostics().passes()).isLessThan(15);
    if (fit.diagnostics().optimal()[0]) {
      double[] coefficients = Data.coefficients(fit, 0);
      assertThat(
              ExactCertificate.optimumNear(steep.rows, steep.response, 0.53, coefficients)
                  .orElseThrow())
          .containsExactly(coefficients, within(1e-13 + 1e-15 * multiple));
    } else {
      assertThat(multiple).isGreaterThan(1e9);
      assertThat(fit.diagnostics().messages()).anyMatch(line -> line.contains("cannot settle"));
    }
  }

  @Test
  void theCertificateRejectsAnotherLevelsPlane() {
    Case plain = Case.of(new Random(1), 301);
    assertThat(
            ExactCertificate.optimumNear(
                plain.rows, plain.response, 0.53, Data.coefficients(plain.fit(0.5), 0)))
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e13, 1e15, 1e17, 1e25, 1e40})
  void aGroupTooFarForDoublesIsNamedQuickly(double distance) {
    for (int seed = 0; seed < 4; seed++) {
      Case plain = Case.of(new Random(seed), 3001);
      Fit.Diagnostics result =
          plain.with(i -> plain.response[i] + distance * plain.rows[i][2]).fit(0.53).diagnostics();
      assertThat(result.optimal()).containsOnly(false);
      assertThat(result.passes()).isLessThan(12);
      assertThat(result.messages()).anyMatch(line -> line.contains("cannot settle"));
    }
  }

  @Test
  void weightsTooUnequalForDoublesAreNamed() {
    Data data =
        Case.of(new Random(1), 301)
            .data()
            .with("w", Data.column(301, i -> i == 5 ? 1e13 : 1))
            .weightedBy("w");
    assertThat(data.fit("y ~ x", 0.5).diagnostics().messages())
        .anyMatch(line -> line.contains("cannot settle"));
  }

  /**
   * Decimals such as 0.1 are not doubles, so rows that tie on paper differ in their last digits.
   */
  @Property(tries = 200, seed = "4")
  void tiesInDecimalsFitAsTheyDoInWholeNumbers(@ForAll long seed) {
    Random random = new Random(seed);
    int size = 100 + random.nextInt(4000);
    int grid = 2 + random.nextInt(30);
    double noise = random.nextInt(4) * random.nextDouble() * 3;
    double origin = random.nextInt(2) * 1987;
    double[][] rows = new double[size][];
    Arrays.setAll(
        rows,
        i ->
            new double[] {
              1, origin + random.nextInt(grid), random.nextInt(2), random.nextInt(grid)
            });
    Case whole =
        new Case(
            rows,
            Data.column(
                size,
                i -> 7 + 3 * rows[i][1] - rows[i][3] + Math.rint(noise * random.nextGaussian())),
            1 + random.nextInt(5),
            random.nextBoolean() ? new Budget(1e4, 1e4, 1e4) : new Budget(300, 160, 400));
    double unit = new double[] {10, 100, 3, 7}[random.nextInt(4)];
    Case decimal =
        new Case(
            Arrays.stream(rows)
                .map(row -> new double[] {1, row[1] / 10, row[2], row[3] / unit})
                .toArray(double[][]::new),
            Data.column(size, i -> Double.parseDouble(Text.number(whole.response[i] / unit))),
            whole.shards,
            whole.budget);
    Fit.Diagnostics result = decimal.fit(TAUS).diagnostics();
    assertThat(result.optimal()).containsOnly(true);
    assertThat(result.passes()).isLessThan(20);
    assertThat(Arithmetic.scaled(unit, result.losses()))
        .containsExactly(whole.fit(TAUS).diagnostics().losses(), within(1e-9 * size));
  }

  /** The values are quantreg's, on the same rows with the far responses brought near. */
  @ParameterizedTest
  @CsvSource({
    "far-responses, y ~ 1, 0, 0.3021, 1e-12",
    "missing-code, y ~ x, 1, 1.033941421, 1e-9",
    "far-group, y ~ x + g, 1, 1.129041211, 1e-6",
    "fill-value, y ~ x, 1, 1.098252017, 1e-9"
  })
  void farResponsesGiveQuantregsMedian(
      String file, String formula, int column, double expected, double tolerance) {
    for (int shards : new int[] {1, 4}) {
      Fit fit =
          Csv.resource("far/" + file + ".csv")
              .data()
              .fit(formula, Data.exact(shards, 0.5).with(Options.NOT_MISSING, FAR_VALUES));
      assertThat(fit.diagnostics().optimal()).containsOnly(true);
      assertThat(fit.diagnostics().passes()).isLessThan(10);
      assertThat(Data.coefficients(fit, 0)[column]).isCloseTo(expected, within(tolerance));
      assertThat(fit.covariance().has(0)).isTrue();
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"WINDOW", "BOOT", "KER", "NID"})
  void aFillValueLeavesTheErrorsAsTheyWere(ErrorMethod errors) {
    Csv file = Csv.resource("far/fill-value.csv");
    double[] response = file.numbers("y");
    double[] variances =
        DoubleStream.of(1e3, 1e20, 1e300)
            .map(
                fill -> {
                  Fit fit =
                      file.data()
                          .with(
                              "y",
                              Data.column(
                                  response.length,
                                  i -> Math.min(response[i], 1e3) == 1e3 ? fill : response[i]))
                          .fit(
                              "y ~ x",
                              Settings.of(0.5)
                                  .with(FitMethod.EXACT, 0, errors)
                                  .with(Options.NOT_MISSING, FAR_VALUES));
                  return Data.variance(fit, 1, 0);
                })
            .toArray();
    // The far row's key, and so its group in the bootstrap, changes with its response.
    for (double variance : variances) {
      assertThat(variance)
          .isCloseTo(variances[0], withinPercentage(errors == ErrorMethod.BOOT ? 5 : 1e-3));
    }
  }
}
