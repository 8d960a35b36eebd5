package dev.qrp.assessment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.common.Progress;
import dev.qrp.data.Field;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.model.Fit;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Normal;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import dev.qrp.testing.Csv;
import dev.qrp.testing.Data;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The check of fit along a column. */
class SliceScoresTest {
  private static final double[] TAUS = {0.1, 0.5, 0.9};

  /** Its quantiles are those of a standard normal, to three digits. */
  private static final Fit STANDARD =
      fit(new Data().with("y", Data.column(9999, i -> Normal.quantile((i + 1) / 1e4))), "y ~ 1");

  private final Progress progress = Progress.silent();

  private static Fit fit(Data data, String formula, double... taus) {
    return data.fit(
        formula,
        Settings.of(taus.length == 0 ? TAUS : taus).with(FitMethod.EXACT, 0, ErrorMethod.NONE));
  }

  private SliceScores scores(Fit fit, Data data, String column, String weights, String cluster) {
    return SliceScores.of(
        LocalTable.of(data.frame(), 3),
        new Residuals(
            Predictor.of(fit, fit.taus(), false),
            fit.taus(),
            data.spec(fit.design().spec().formula().text()).constant(weights),
            cluster.isEmpty() ? List.of() : List.of(Field.cluster(cluster)),
            List.of(column)),
        data.frame().column(column).labels().length > 0 ? Kind.TEXT : Kind.NUMBER,
        false,
        0.95,
        progress);
  }

  /** Y = curvature · x² + e. */
  private static Data curved(int rows, double curvature) {
    SplittableRandom random = new SplittableRandom(1);
    double[] x = Data.column(rows, i -> 2 * random.nextDouble() - 1);
    return new Data()
        .with("x", x)
        .with("g", IntStream.range(0, rows).mapToObj(i -> "g" + random.nextInt(3)).toList())
        .with("y", Data.column(rows, i -> curvature * x[i] * x[i] + random.nextGaussian()));
  }

  /**
   * In R, with r the residuals of {@code rq(foodexp ~ income, 0.25)} in one group of {@code
   * cut(income, quantile(income, 0:10 / 10))}: {@code mean(r * (0.25 - (r < 0)))} and {@code
   * prop.test(sum(r <= 0), length(r), correct = FALSE)}.
   */
  @ParameterizedTest
  @CsvSource({
    "0, from 377.1 to 502.8, 14.50991049, 0.45833333, 0.27891334, 0.64925135",
    "4, from 800.8 to 884, 30.96517931, 0.16666667, 0.06678676, 0.35853071",
    "9, from 1541 to 4958, 82.06256529, 0.33333333, 0.17972190, 0.53293683"
  })
  void tenthsAndTheirIntervalsEqualRs(
      int tenth, String label, double loss, double share, double lower, double upper) {
    Data engel = Csv.example("engel.csv").data();
    List<SliceScores.Slice> groups =
        scores(fit(engel, "foodexp ~ income", 0.25), engel, "income", "", "").slices();
    assertThat(groups)
        .extracting(SliceScores.Slice::rows)
        .containsExactly(24L, 23L, 24L, 23L, 24L, 24L, 22L, 24L, 23L, 24L);
    assertThat(groups.get(tenth).label()).isEqualTo(label);
    SliceScores.Score score = groups.get(tenth).scores().get(0);
    assertThat(new double[] {score.loss(), score.coverage(), score.lower(), score.upper()})
        .containsExactly(new double[] {loss, share, lower, upper}, within(1e-7));
  }

  @Test
  void fewValuesAreGroupsAndSoAreMissingOnes() {
    Data data =
        new Data()
            .with("y", -1, 1, 1, -1, 1, 1, Double.NaN)
            .with("k", 0.5, 0.5, -0.0, 0, Double.NaN, 7, 0)
            .with("w", 3, 1, 1, 1, 2, 0, 1);
    assertThat(scores(STANDARD, data, "k", "w", "").slices())
        .map(group -> group.label() + " " + group.rows() + " " + group.scores().get(1).coverage())
        .containsExactly("0 2 0.5", "0.5 2 0.75", "(missing) 1 0.0");
    assertThat(progress.messages()).anyMatch(warning -> warning.contains("leave out 1 row"));
  }

  @Test
  void columnsThatCannotGroupRowsSaySo() {
    Data data =
        new Data()
            .with("y", new double[3000])
            .with("long", Data.column(3000, i -> 1e18 + i % 200))
            .with("name", IntStream.range(0, 3000).mapToObj(i -> "n" + i).toList());
    assertThat(scores(STANDARD, data, "long", "", "").slices()).hasSizeLessThan(200);
    assertThat(progress.messages()).anyMatch(warning -> warning.contains("more digits"));
    assertThatThrownBy(() -> scores(STANDARD, data, "name", "", ""))
        .hasMessageContaining("more than 2,000 different values");
  }

  /** Rows in clusters of ten share half their variance, and weights vary widely. */
  @ParameterizedTest
  @CsvSource({"'', ''", "w, ''", "'', c", "w, c"})
  void forARightModelIntervalsCoverAndWarningsAreRare(String weights, String cluster) {
    double covered = 0;
    int warned = 0;
    for (int seed = 0; seed < 200; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      double[] shared = Data.column(3000, i -> random.nextGaussian());
      int size = cluster.isEmpty() ? 1 : 10;
      Data data =
          new Data()
              .with(
                  "y",
                  Data.column(
                      3000, i -> (shared[i - i % size] + random.nextGaussian()) / Math.sqrt(2)))
              .with("k", Data.column(3000, i -> i - i % 600))
              .with("c", Data.column(3000, i -> i - i % size))
              .with("w", Data.column(3000, i -> Math.exp(random.nextGaussian())));
      SliceScores scores = scores(STANDARD, data, "k", weights, cluster);
      warned += scores.finding().isPresent() ? 1 : 0;
      covered +=
          scores.slices().stream()
              .flatMap(group -> group.scores().stream())
              .filter(score -> score.lower() <= score.tau() && score.tau() <= score.upper())
              .count();
    }
    assertThat(covered / (200 * 15)).isBetween(0.93, 0.975);
    assertThat(warned).isLessThanOrEqualTo(17);
  }

  @Test
  void aMissingCurveIsNamedAndASplineCuresIt() {
    Data data = curved(10_000, 1);
    assertThat(
            FitCheck.of(fit(data, "y ~ x + g"), LocalTable.of(data.frame(), 2), TAUS, 0.95)
                .predictors())
        .satisfiesExactly(
            x -> assertThat(x.finding().orElseThrow()).contains("far off", "\"x\""),
            g -> assertThat(g.finding()).isEmpty());
    assertThat(scores(fit(data, "y ~ bs(x)"), data, "x", "", "").finding()).isEmpty();
  }

  @Test
  void aSmallFaultIsNoFindingHoweverCertainItIs() {
    Data data = curved(300_000, 0.15);
    Fit fit = fit(data, "y ~ x");
    SliceScores all = scores(fit, data, "x", "", "");
    // In the outer tenths the median is too low by 0.15 × (0.813 − 1/3).
    double share = Normal.cdf(-0.072);
    assertThat(all.slices().get(0).scores().get(1).coverage()).isCloseTo(share, within(0.008));
    assertThat(all.slices().get(0).scores().get(1).upper()).isLessThan(0.49);
    assertThat(all.finding()).isEmpty();

    FitCheck sampled = FitCheck.of(fit, LocalTable.of(data.frame(), 4), TAUS, 0.95);
    assertThat(sampled.rows()).isBetween(49_000L, 51_000L);
    assertThat(sampled.predictors().get(0).slices().get(0).scores().get(1).coverage())
        .isCloseTo(share, within(0.02));
  }

  /** Two responses in three lie on the lower quantiles, which are right all the same. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 0.1, 1e6})
  void aPointMassIsNoFinding(double mass) {
    SplittableRandom random = new SplittableRandom(2);
    double[] x = Data.column(6000, i -> random.nextDouble());
    Data data =
        new Data()
            .with("x", x)
            .with("y", Data.column(6000, i -> mass + (i % 3 == 0 ? random.nextDouble() : 0)));
    SliceScores scores = scores(fit(data, "y ~ x"), data, "x", "", "");
    assertThat(scores.finding()).isEmpty();
    assertThat(scores.slices())
        .allSatisfy(
            group -> assertThat(group.scores().get(0).coverage()).isCloseTo(0.667, within(0.07)));
  }
}
