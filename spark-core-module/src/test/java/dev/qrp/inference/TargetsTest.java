package dev.qrp.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.assessment.Scoring;
import dev.qrp.common.Progress;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.model.Fit;
import dev.qrp.model.Predictor;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.testing.Data;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.moment.StandardDeviation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Y is uniform on (x, x + 1) in group a and on (x + 1/2, x + 3/2) in group b, so all is known. */
class TargetsTest {
  private static final int ROWS = 60_000;
  private static final Data DATA = data(7, ROWS);
  private static final double[] TAUS = Data.column(49, k -> (k + 1) / 50.0);
  private static final Bands BANDS = bands(DATA.fit("y ~ x + g", TAUS));
  private static final Query CONTRAST = Query.QUANTILE.contrast("g", "b", "a");

  private final Progress progress = Progress.silent();

  private static Data data(int seed, int rows) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] x = Data.column(rows, i -> random.nextDouble());
    return new Data()
        .with("x", x)
        .with("g", IntStream.range(0, rows).mapToObj(i -> i % 2 == 0 ? "a" : "b").toList())
        .with("y", Data.column(rows, i -> x[i] + i % 2 / 2.0 + random.nextDouble()));
  }

  private static Bands bands(Fit fit) {
    return new Bands(fit, new Confidence(0.95, 1000, 1));
  }

  private static Table at(double x, String group) {
    return LocalTable.of(new Data().with("x", x).with("g", List.of(group)).frame(), 1);
  }

  /** Two uniforms offset by d have P(B > A) = 1 − (1 − d)²/2. */
  @ParameterizedTest
  @CsvSource({
    "TRIMMED_MEAN, false, 1",
    "TRIMMED_MEAN, true, 0.5",
    "INTERQUARTILE_RANGE, false, 0.5",
    "HUBER, false, 1",
    "MEAN, false, 1",
    "SHORTFALL, false, 1.475",
    "GINI, false, 0.166667",
    "GINI, true, -0.055556",
    "WILCOXON, true, 0.875"
  })
  void functionalsFindTheirValuesAndTheirSamplingError(
      Functionals.Name name, boolean contrast, double expected) {
    Query query = contrast ? CONTRAST : Query.QUANTILE;
    Interval large =
        Functionals.estimate(
                BANDS, at(0.5, "a"), query, new Functionals.Wanted(name, 0.95, null), progress)
            .get(0);
    assertThat(large.estimate()).isCloseTo(expected, within(Math.min(0.01, 3.5 * large.error())));
    List<Interval> small =
        SmallFits.ALL.stream()
            .map(
                fit ->
                    Functionals.estimate(
                            bands(fit),
                            at(0.5, "a"),
                            query,
                            new Functionals.Wanted(name, 0.95, null),
                            progress)
                        .get(0))
            .toList();
    double spread =
        new StandardDeviation().evaluate(small.stream().mapToDouble(Interval::estimate).toArray());
    assertThat(small.stream().mapToDouble(Interval::error).average().orElseThrow())
        .isCloseTo(spread, withinPercentage(17));
  }

  private static final class SmallFits {
    static final List<Fit> ALL =
        IntStream.range(0, 150)
            .mapToObj(
                seed ->
                    data(seed, 2000)
                        .fit(
                            "y ~ x + g",
                            Settings.of(Data.column(19, k -> (k + 1) / 20.0))
                                .with(Options.REFITS, 100)))
            .toList();
  }

  @Test
  void theDistributionFunctionIsUniformAndSaysWhereItEnds() {
    Interval[] cdf =
        DistributionFunctions.estimate(
            BANDS, at(0.5, "a"), Query.QUANTILE, new double[] {0.7, 1.2, 9}, progress)[0];
    assertThat(0.2).isBetween(cdf[0].bandLower(), cdf[0].bandUpper());
    assertThat(0.7).isBetween(cdf[1].bandLower(), cdf[1].bandUpper());
    assertThat(cdf[1].error()).isCloseTo(Math.sqrt(0.21 / (ROWS / 2.0)), withinPercentage(15));
    assertThat(cdf[2].estimate()).isEqualTo(1);
    assertThat(cdf[2].lower()).isEqualTo(1 - 1.0 / ROWS);
    assertThat(progress.messages()).isEmpty();
  }

  @Test
  void averagesRunOverEveryPoint() {
    Table all = LocalTable.of(DATA.frame(), 3);
    assertThat(
            Curves.estimate(
                BANDS, all, Query.QUANTILE.averaged(""), Bands.Uniformity.TAU, false, progress)[0][
                24]
                .estimate())
        .isCloseTo(1.25, within(0.01));
    assertThat(
            Curves.estimate(
                BANDS, all, Query.QUANTILE.averaged("x"), Bands.Uniformity.TAU, false, progress)[0][
                24]
                .estimate())
        .isCloseTo(2 / 3.0 + 0.75, within(0.01));
    assertThat(
            DistributionFunctions.estimate(
                BANDS, all, Query.QUANTILE.averaged(""), new double[] {1.25}, progress)[0][0]
                .estimate())
        .isCloseTo(0.5, within(0.01));
    assertThatThrownBy(
            () ->
                Curves.estimate(BANDS, all, Query.QUANTILE, Bands.Uniformity.TAU, false, progress))
        .hasMessageContaining("10,000 points");
  }

  @Test
  void aResultIsLimitedByTheProductOfItsSizes() {
    Bands fine = bands(data(3, 2000).fit("y ~ x + g", Data.column(201, k -> (k + 1) / 202.0)));
    Table many = LocalTable.of(data(4, 10_000).frame(), 2);
    assertThatThrownBy(
            () ->
                Curves.estimate(fine, many, Query.QUANTILE, Bands.Uniformity.TAU, false, progress))
        .hasMessageContainingAll("10,000 points with 201 estimates each", "2,000,000");
    double[] ys = Data.column(201, s -> s / 100.0);
    assertThatThrownBy(
            () -> DistributionFunctions.estimate(BANDS, many, Query.QUANTILE, ys, progress))
        .hasMessageContaining("10,000 points with 201 estimates each");
    assertThat(new Evaluation(BANDS.fit(), many, Query.QUANTILE, 200, progress).arms())
        .hasSize(10_000);
  }

  @Test
  void rearrangedCurvesAndBandsNeverCross() {
    Interval[] raw =
        Curves.estimate(BANDS, at(400, "a"), Query.QUANTILE, Bands.Uniformity.TAU, false, progress)[
            0];
    Interval[] sorted =
        Curves.estimate(BANDS, at(400, "a"), Query.QUANTILE, Bands.Uniformity.TAU, true, progress)[
            0];
    assertThat(Stream.of(sorted).map(Interval::estimate))
        .isSorted()
        .containsExactlyInAnyOrderElementsOf(Stream.of(raw).map(Interval::estimate).toList())
        .isNotEqualTo(Stream.of(raw).map(Interval::estimate).toList());
    assertThat(Stream.of(sorted).map(Interval::bandLower)).isSorted();
  }

  @ParameterizedTest
  @CsvSource({"ZERO, true", "CONSTANT, false", "NONNEGATIVE, false", "NONPOSITIVE, true"})
  void aConstantPositiveShiftRejectsTheRightNulls(ProcessTests.Null hypothesis, boolean rejected) {
    ProcessTests.Outcome outcome =
        new ProcessTests(BANDS.fit(), BANDS.confidence(), hypothesis)
            .ofTarget(at(0.5, "a"), CONTRAST, progress);
    assertThat(List.of(outcome.ksP() < 0.01, outcome.cvmP() < 0.01)).containsOnly(rejected);
  }

  @Test
  void scoresEqualTheirClosedForms() {
    Data fresh = data(8, ROWS);
    Scoring.Score median =
        Scoring.score(
                LocalTable.of(fresh.frame(), 2),
                Predictor.of(BANDS.fit(), TAUS, true),
                fresh.spec("y ~ 1"),
                TAUS,
                progress)
            .get(24);
    assertThat(median.loss()).isCloseTo(0.125, within(0.002));
    assertThat(median.coverage()).isCloseTo(0.5, within(0.01));
    double constantLoss =
        Arrays.stream(fresh.frame().numbers("y"))
            .map(y -> Math.abs(y - 1.25) / 2)
            .average()
            .orElseThrow();
    assertThat(median.pseudoR1()).isCloseTo(1 - 0.125 / constantLoss, within(0.01));
  }

  @Test
  void whatCannotBeEstimatedSaysWhy() {
    assertThatThrownBy(
            () ->
                Curves.estimate(
                    BANDS,
                    at(0, "a"),
                    Query.QUANTILE.derivative("g", 1),
                    Bands.Uniformity.TAU,
                    false,
                    progress))
        .hasMessageContaining("as a factor");
    assertThatThrownBy(
            () ->
                Curves.estimate(
                    BANDS, at(0, "z"), Query.QUANTILE, Bands.Uniformity.TAU, false, progress))
        .hasMessageContainingAll("point 1", "\"z\"");
    assertThatThrownBy(
            () ->
                Functionals.estimate(
                    BANDS,
                    at(-3, "a"),
                    Query.QUANTILE,
                    new Functionals.Wanted(Functionals.Name.GINI, 0.95, null),
                    progress))
        .hasMessageContaining("positive values");
    assertThatThrownBy(
            () ->
                Functionals.estimate(
                    BANDS,
                    at(0, "a"),
                    Query.QUANTILE,
                    new Functionals.Wanted(Functionals.Name.WILCOXON, 0.95, null),
                    progress))
        .hasMessageContaining("needs a contrast");
    assertThatThrownBy(
            () ->
                DistributionFunctions.estimate(
                    bands(DATA.fit("y ~ x", 0.5)),
                    at(0, "a"),
                    Query.QUANTILE,
                    new double[] {1},
                    progress))
        .hasMessageContaining("at least two fitted levels");
  }
}
