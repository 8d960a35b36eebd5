package dev.qrp.covariance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.common.Warning;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Interval;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Normal;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.testing.Data;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Errors on responses that are rounded or capped, and on rows that are dependent, against known
 * truths.
 */
class AsTheyComeTest {
  private static final double[] TAUS = {0.1, 0.25, 0.5, 0.75, 0.9};

  private static Interval[] slope(Fit fit) {
    return new Bands(fit, new Confidence(0.95, 1000, 1))
        .of(new double[][] {fit.loadingsOf(1)}, Bands.Uniformity.TAU)[0];
  }

  private static boolean findsEffect(Fit fit) {
    return Stream.of(slope(fit)).anyMatch(at -> at.bandLower() > 1e-9 || at.bandUpper() < -1e-9);
  }

  private static List<Warning> warnings(Fit fit, Warning.Kind kind) {
    return fit.diagnostics().warnings().stream().filter(warning -> warning.kind() == kind).toList();
  }

  /** Whole numbers with a standard deviation of 10, of which half are shifted before rounding. */
  private static Data whole(int rows, double shift, int seed) {
    Random random = new Random(seed);
    double[] d = Data.column(rows, i -> random.nextInt(2));
    return new Data()
        .with("d", d)
        .with("y", Data.column(rows, i -> Math.rint(shift * d[i] + 10 * random.nextGaussian())));
  }

  private static double[] series(int length, double memory, Random random) {
    double[] values = new double[length];
    Arrays.setAll(
        values,
        t ->
            (t == 0 ? 0 : memory * values[t - 1])
                + Math.sqrt(1 - memory * memory) * random.nextGaussian());
    return values;
  }

  @Test
  void aPlaceboOnARoundedResponseIsSeldomFound() {
    List<Fit> fits =
        IntStream.range(0, 30).mapToObj(seed -> whole(20_000, 0, seed).fit("y ~ d", TAUS)).toList();
    assertThat(fits.stream().filter(AsTheyComeTest::findsEffect).count()).isLessThanOrEqualTo(4);
    assertThat(slope(fits.get(0))).allMatch(at -> at.error() > 0.1 && at.error() < 1.5);
    assertThat(warnings(fits.get(0), Warning.Kind.ROUNDED_RESPONSE))
        .singleElement()
        .extracting(Warning::message)
        .asString()
        .contains("steps of 1", "--rounded 1");
  }

  /** The difference of two medians of n/2 normals has the variance 2πσ²/n. */
  @Test
  void undoingTheRoundingFindsAShiftOfLessThanAStep() {
    Fit fit = whole(200_000, 0.4, 1).roundedTo("y", 1).fit("y ~ d", TAUS);
    assertThat(slope(fit))
        .allMatch(at -> at.bandLower() > 0 && at.bandLower() < 0.4 && at.bandUpper() > 0.4);
    assertThat(slope(fit)[2].error())
        .isCloseTo(10 * Math.sqrt(2 * Math.PI / 200_000), withinPercentage(10));
    assertThat(fit.diagnostics().warnings()).isEmpty();
  }

  @Test
  void aWrongStepIsNamed() {
    assertThat(
            warnings(
                whole(2000, 0, 1).roundedTo("y", 5).fit("y ~ d", 0.5), Warning.Kind.WRONG_STEP))
        .singleElement()
        .extracting(Warning::message)
        .asString()
        .contains("steps of 5 but of 1");
  }

  /**
   * The signs of a normal AR(1) have the autocorrelations (2/π) asin ρᵏ, whatever the order of the
   * rows.
   */
  @ParameterizedTest
  @EnumSource(names = {"WINDOW", "BOOT"})
  void rowsInTimeGetTheLongRunVariance(ErrorMethod errors) {
    int rows = 20_000;
    double growth =
        1
            + 2
                * IntStream.range(1, 99)
                    .mapToDouble(k -> 2 / Math.PI * Math.asin(Math.pow(0.8, k)))
                    .sum();
    double mean =
        IntStream.range(0, 6)
            .mapToDouble(
                seed -> {
                  double[] y = series(rows, 0.8, new Random(seed));
                  double[] time = Data.column(rows, i -> i * 7919 % rows);
                  Data shuffled =
                      new Data()
                          .with("t", time)
                          .with("y", Data.column(rows, i -> y[(int) time[i]]))
                          .inTime("t");
                  return Data.variance(
                      shuffled.fit("y ~ 1", Settings.of(0.5).with(FitMethod.EXACT, 0, errors)),
                      0,
                      0);
                })
            .average()
            .orElseThrow();
    assertThat(mean).isCloseTo(growth * Math.PI / 2 / rows, withinPercentage(25));
  }

  @Test
  void theCosinesAreTheDegreesOfFreedom() {
    Data data =
        new Data()
            .with("t", Data.column(50_000, i -> i))
            .with("y", series(50_000, 0, new Random(1)))
            .inTime("t");
    assertThat(
            data.fit("y ~ 1", Settings.of(0.5).with(Options.TIME, "t").with(Options.COSINES, 5))
                .covariance()
                .degreesOfFreedom()[0])
        .isCloseTo(5, withinPercentage(3));
  }

  /** Row i is in school i % 80, so no two neighbours share one. */
  @Test
  void aPredictorOfWholeClustersIsNamedButAWrongShapeIsNot() {
    Random random = new Random(7);
    double[] sizes = series(80, 0, random);
    double[] shocks = series(80, 0, random);
    Data schools =
        new Data()
            .with("school", Data.column(6000, i -> i % 80))
            .with("size", Data.column(6000, i -> sizes[i % 80]))
            .with("y", Data.column(6000, i -> 0.45 * shocks[i % 80] + random.nextGaussian()))
            .with(
                "curved",
                Data.column(6000, i -> sizes[i % 80] * sizes[i % 80] + random.nextGaussian()));
    assertThat(warnings(schools.fit("y ~ size", TAUS), Warning.Kind.DEPENDENCE_ALLOWED_FOR))
        .singleElement()
        .extracting(Warning::terms)
        .isEqualTo(List.of("size"));
    double allowed = Data.variance(schools.fit("y ~ size", TAUS), 1, 0);
    assertThat(
            Data.variance(
                schools.fit("y ~ size", Settings.of(TAUS).with(Options.INDEPENDENT, true)), 1, 0))
        .isLessThan(allowed / 3);
    assertThat(
            warnings(
                schools.fit("y ~ size", Settings.of(TAUS).with(Options.ERRORS, "window")),
                Warning.Kind.DEPENDENT_ROWS))
        .hasSize(1);
    assertThat(warnings(schools.fit("curved ~ size", TAUS), Warning.Kind.DEPENDENCE_ALLOWED_FOR))
        .isEmpty();
    assertThat(
            warnings(
                schools.clusteredBy("school").fit("y ~ size", TAUS),
                Warning.Kind.DEPENDENCE_ALLOWED_FOR))
        .isEmpty();
    assertThat(allowed / Data.variance(schools.fit("y ~ size", TAUS), 1, 0)).isBetween(0.7, 1.4);
  }

  @Test
  void rowsInTimeWithoutTheirFlagAreNamedButSortedRowsAreNot() {
    Random random = new Random(2);
    Data inTime =
        new Data().with("y", series(3000, 0.9, random)).with("x", series(3000, 0.95, random));
    assertThat(warnings(inTime.fit("y ~ x", TAUS), Warning.Kind.DEPENDENCE_ALLOWED_FOR))
        .singleElement()
        .extracting(Warning::message)
        .asString()
        .contains("--time");
    double allowed = Data.variance(inTime.fit("y ~ x", TAUS), 1, 0);
    assertThat(
            allowed
                / Data.variance(
                    inTime.with("t", Data.column(3000, i -> i)).inTime("t").fit("y ~ x", TAUS),
                    1,
                    0))
        .isBetween(0.6, 1.6);
    double[] rising = Arrays.stream(series(3000, 0, random)).sorted().toArray();
    assertThat(
            new Data()
                .with("y", rising)
                .with("x", series(3000, 0, random))
                .fit("y ~ x", TAUS)
                .diagnostics()
                .warnings())
        .isEmpty();
    double[] x = Arrays.stream(series(3000, 0, random)).sorted().toArray();
    Data sorted =
        new Data().with("x", x).with("y", Data.column(3000, i -> x[i] + random.nextGaussian()));
    assertThat(sorted.fit("y ~ x", TAUS).diagnostics().warnings()).isEmpty();
  }

  /**
   * With a variance of 3, of which each way has a third, each adds 3 asin(1/3)/G to the median's
   * variance.
   */
  @Test
  void twoWaysOfClustersAddTheirVariances() {
    int side = 150;
    double mean =
        IntStream.range(0, 6)
            .mapToDouble(
                seed -> {
                  Random random = new Random(seed);
                  double[] first = series(side, 0, random);
                  double[] second = series(side, 0, random);
                  Data crossed =
                      new Data()
                          .with("a", Data.column(side * side, i -> Math.floorDiv(i, side)))
                          .with("b", Data.column(side * side, i -> i % side))
                          .with(
                              "y",
                              Data.column(
                                  side * side,
                                  i -> first[i / side] + second[i % side] + random.nextGaussian()))
                          .clusteredBy("a", "b");
                  return Data.variance(crossed.fit("y ~ 1", 0.5), 0, 0);
                })
            .average()
            .orElseThrow();
    assertThat(mean).isCloseTo(2 * 3 * Math.asin(1.0 / 3) / side, withinPercentage(20));
  }

  /** Bonferroni's bound for five levels and 59 degrees of freedom is 2.66. */
  @Test
  void aDummyForEachClusterLeavesOtherBandsAlone() {
    Random random = new Random(3);
    double[] x = series(1200, 0, random);
    Data panel =
        new Data()
            .with("id", Data.column(1200, i -> i % 60))
            .with("x", x)
            .with("y", Data.column(1200, i -> x[i] + i % 60 + random.nextGaussian()))
            .clusteredBy("id");
    assertThat(slope(panel.fit("y ~ x + factor(id)", TAUS)))
        .allSatisfy(
            at -> assertThat((at.bandUpper() - at.estimate()) / at.error()).isBetween(2.2, 3.1));
  }

  @Test
  void aCapIsNamedWithTheLevelsThatReachIt() {
    Random random = new Random(4);
    double[] x = Data.column(4000, i -> random.nextDouble());
    Data capped =
        new Data()
            .with("x", x)
            .with("y", Data.column(4000, i -> Math.min(1.8, x[i] + random.nextGaussian())));
    assertThat(warnings(capped.fit("y ~ x", 0.1, 0.5, 0.9), Warning.Kind.CENSORED_RESPONSE))
        .singleElement()
        .satisfies(
            warning -> {
              assertThat(warning.levels()).containsExactly(0.9);
              assertThat(warning.message()).contains("greatest value, 1.8", "censored");
            });
  }

  /**
   * The lower quartile is 0 up to x = 0.5 and then rises. A curve that is not smoothed has an error
   * of 0.1.
   */
  @Test
  void aCurveBesideManyZerosIsStillSmoothed() {
    Random random = new Random(5);
    double[] x = Data.column(2000, i -> random.nextDouble());
    Data zeros =
        new Data()
            .with("x", x)
            .with(
                "y",
                Data.column(
                    2000,
                    i ->
                        Math.max(0, 4 * x[i] - 2 + Normal.quantile(0.75) + random.nextGaussian())));
    Fit fit = zeros.fit("y ~ s(x)", 0.25);
    double[] fitted = zeros.fitted(fit, 0);
    assertThat(
            Math.sqrt(
                IntStream.range(0, 2000)
                    .mapToDouble(i -> Math.pow(fitted[i] - Math.max(0, 4 * x[i] - 2), 2))
                    .average()
                    .orElseThrow()))
        .isLessThan(0.08);
    assertThat(warnings(fit, Warning.Kind.POOR_FIT)).isEmpty();
  }

  /** 100 plain refits would leave a standard deviation of 1/√200, or 7%. */
  @Test
  void theSeedMovesDefaultErrorsLittle() {
    Data data = new Data().with("y", series(3000, 0, new Random(6)));
    double[] errors =
        LongStream.range(0, 20)
            .mapToDouble(
                seed ->
                    Math.log(
                            Data.variance(
                                data.fit(
                                    "y ~ 1",
                                    Settings.of(0.5)
                                        .with(Options.ERRORS, "boot")
                                        .with(Options.SEED, seed)),
                                0,
                                0))
                        / 2)
            .toArray();
    assertThat(new StandardDeviation().evaluate(errors)).isBetween(1e-4, 0.035);
  }

  /** One row less the median of many is a standard normal. */
  @Test
  void aCategoryOfOneRowHasTheErrorOfOneRow() {
    Fit fit =
        new Data()
            .with("y", series(2000, 0, new Random(3)))
            .with("rare", Data.column(2000, i -> i == 5 ? 1 : 0))
            .fit("y ~ rare", 0.5);
    Interval found = new Bands(fit, new Confidence(0.95, 100, 1)).ofCoefficients()[1][0];
    assertThat(found.upper() - found.estimate()).isBetween(1.85, 2.3);
  }

  @Test
  void oneTreatedClusterVariesAsTheOthersDo() {
    Random random = new Random(4);
    double[] effects = series(100, 0, random);
    Fit fit =
        new Data()
            .with("g", Data.column(10_000, i -> i % 100))
            .with("treated", Data.column(10_000, i -> i % 100 == 0 ? 1 : 0))
            .with("y", Data.column(10_000, i -> effects[i % 100] + random.nextGaussian()))
            .clusteredBy("g")
            .fit("y ~ treated", 0.5);
    assertThat(Math.sqrt(Data.variance(fit, 1, 0))).isBetween(0.85, 1.2);
  }

  @Test
  void nestedClustersHaveTheErrorsOfTheLargerOnes() {
    Data data =
        new Data()
            .with("y", series(2400, 0.5, new Random(5)))
            .with("id", Data.column(2400, i -> Math.floorDiv(i, 10)))
            .with("state", Data.column(2400, i -> Math.floorDiv(i, 60)));
    assertThat(Data.variance(data.clusteredBy("id", "state").fit("y ~ 1", 0.5), 0, 0))
        .isEqualTo(Data.variance(data.clusteredBy("state").fit("y ~ 1", 0.5), 0, 0));
  }
}
