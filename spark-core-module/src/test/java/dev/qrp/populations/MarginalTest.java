package dev.qrp.populations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.common.Progress;
import dev.qrp.data.LocalTable;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Curves;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Query;
import dev.qrp.model.PooledShape;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Normal;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import dev.qrp.testing.Data;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Quantiles over populations, and decompositions. */
class MarginalTest {
  private static final double[] TAUS = {0.1, 0.5, 0.9};
  private static final int ROWS = 20_000;
  private static final Decomposition GAP = new Decomposition("g", "a", "b");

  private static Bands bands(Data data, String formula) {
    return new Bands(
        data.fit(
            formula,
            Settings.of(Decomposition.grid(0)).with(FitMethod.EXACT, 0, ErrorMethod.WINDOW)),
        new Confidence(0.95, 500, 1));
  }

  /**
   * In the even rows, of group a, y = 1 + 2x + e with x ~ N(1, 1). In the others, y = x + e with x
   * ~ N(0, 1).
   */
  private static Data normal(int rows) {
    Random random = new Random(3);
    double[] x = Data.column(rows, i -> 1 - i % 2 + random.nextGaussian());
    return new Data()
        .with("x", x)
        .with("g", IntStream.range(0, rows).mapToObj(i -> i % 2 == 0 ? "a" : "b").toList())
        .with(
            "y",
            Data.column(rows, i -> (i % 2 == 0 ? 1 + 2 * x[i] : x[i]) + random.nextGaussian()));
  }

  private static final Data NORMAL = normal(ROWS);
  private static final Bands BANDS =
      bands(NORMAL, GAP.crossed(NORMAL.spec("y ~ x").formula(), true));

  private static Interval[] marginal(Data points, Query query, Progress progress, double... taus) {
    return Marginal.estimate(BANDS, LocalTable.of(points.frame(), 3), query, taus, progress);
  }

  private static double[] estimates(Interval[] intervals) {
    return Arrays.stream(intervals).mapToDouble(Interval::estimate).toArray();
  }

  @Test
  void thePartsMatchTheirClosedForms() {
    Progress progress = Progress.silent();
    Interval[][] parts = GAP.estimate(BANDS, LocalTable.of(NORMAL.frame(), 2), TAUS, progress);
    for (int k = 0; k < TAUS.length; k++) {
      double structure = 1 + (Math.sqrt(5) - Math.sqrt(2)) * Normal.quantile(TAUS[k]);
      double[] truth = {2 + structure, 2, structure};
      for (int part = 0; part < truth.length; part++) {
        Interval found = parts[part][k];
        // A band for three levels lies between one interval and Bonferroni's.
        assertThat(found.estimate()).isCloseTo(truth[part], within(0.1));
        assertThat(found.error()).isBetween(0.01, 0.05);
        assertThat(truth[part]).isBetween(found.bandLower(), found.bandUpper());
        assertThat((found.bandUpper() - found.estimate()) / found.error()).isBetween(1.96, 2.55);
      }
      assertThat(parts[0][k].estimate())
          .isCloseTo(parts[1][k].estimate() + parts[2][k].estimate(), within(1e-12));
    }
    // A right model can only gain on the groups' sample medians, whose variances are πσ²/2n. The
    // means' are σ²/n.
    assertThat(parts[0][1].error())
        .isBetween(Math.sqrt(7 / (ROWS / 2.0)), Math.sqrt(Math.PI / 2 * 7 / (ROWS / 2.0)));
    assertThat(progress.messages()).isEmpty();
  }

  @Test
  void itIsTheDistributionOfAllTheFittedValues() {
    Data points = normal(1500);
    double[] all =
        Stream.of(
                Predictor.of(BANDS.fit(), Data.column(2000, k -> (k + 0.5) / 2000), true)
                    .quantiles(points.frame()))
            .flatMapToDouble(Arrays::stream)
            .sorted()
            .toArray();
    assertThat(estimates(marginal(points, Query.QUANTILE, Progress.silent(), TAUS)))
        .containsExactly(
            Arrays.stream(TAUS).map(tau -> all[(int) (tau * all.length)]).toArray(), within(0.003));
  }

  @Test
  void onePointHasItsOwnQuantilesAndErrors() {
    Data point = new Data().with("x", 0.5).with("g", List.of("a"));
    Interval[] own =
        Curves.estimate(
            BANDS,
            LocalTable.of(point.frame(), 1),
            Query.QUANTILE,
            Bands.Uniformity.TAU,
            false,
            Progress.silent())[0];
    Interval found = marginal(point, Query.QUANTILE, Progress.silent(), 0.305)[0];
    assertThat(found.estimate()).isCloseTo(own[30].estimate(), within(1e-9));
    assertThat(found.error()).isCloseTo(own[30].error(), withinPercentage(1e-3));
  }

  /** So many copies that the search starts from a sample of them. */
  @Test
  void aWeightCountsAsCopies() {
    Data weighted =
        new Data().with("x", -1, 0, 2).with("g", List.of("a", "b", "a")).with("w", 1, 3, 0);
    Data copied =
        new Data()
            .with("x", Data.column(120_000, i -> i < 30_000 ? -1 : 0))
            .with("g", IntStream.range(0, 120_000).mapToObj(i -> i < 30_000 ? "a" : "b").toList());
    assertThat(estimates(marginal(weighted, Query.QUANTILE.averaged("w"), Progress.silent(), TAUS)))
        .containsExactly(
            estimates(marginal(copied, Query.QUANTILE, Progress.silent(), TAUS)), within(1e-6));
  }

  @Test
  void aContrastMovesEveryoneAndASampleAddsItsError() {
    Data points = normal(400);
    Query contrast = Query.QUANTILE.averaged("").contrast("g", "a", "b");
    Interval fixed = marginal(points, contrast, Progress.silent(), 0.5)[0];
    Interval sampled = marginal(points, contrast.sampled(List.of()), Progress.silent(), 0.5)[0];
    // Half of the x have the mean 1, so the medians are 2 and 0.5. The gap, 1 + x, has the variance
    // 1.25.
    assertThat(sampled.estimate()).isCloseTo(1.5, within(0.15));
    assertThat(Math.sqrt(sampled.error() * sampled.error() - fixed.error() * fixed.error()))
        .isCloseTo(Math.sqrt(1.25 / 400), withinPercentage(30));
  }

  @Test
  void aQuantileBeyondTheGridNeedsAShape() {
    Progress progress = Progress.silent();
    Data point = new Data().with("x", 0.5).with("g", List.of("a"));
    Interval far = marginal(point, Query.QUANTILE, progress, 0.001)[0];
    assertThat(2 + Normal.quantile(0.001)).isBetween(far.lower(), far.upper());
    assertThat(progress.messages()).isEmpty();
    Bands old = new Bands(BANDS.fit().with(PooledShape.NONE), BANDS.confidence());
    assertThat(
            Marginal.estimate(
                old,
                LocalTable.of(point.frame(), 1),
                Query.QUANTILE,
                new double[] {0.001},
                progress)[0]
                .estimate())
        .isNaN();
    assertThat(progress.messages()).singleElement().asString().contains("is empty at level 0.001");
  }

  @Test
  void aPointMassIsFoundAndGetsNoErrors() {
    Random random = new Random(1);
    double[] x = Data.column(3000, i -> i % 2);
    Data data =
        new Data()
            .with("x", x)
            .with("y", Data.column(3000, i -> Math.max(0, x[i] + random.nextGaussian())));
    Progress progress = Progress.silent();
    Interval[] found =
        Marginal.estimate(
            bands(data, "y ~ x"),
            LocalTable.of(data.frame(), 1),
            Query.QUANTILE,
            new double[] {0.2, 0.9},
            progress);
    assertThat(found[0].estimate()).isCloseTo(0, within(1e-8));
    assertThat(found[0].error()).isNaN();
    assertThat(found[1].error()).isPositive();
    assertThat(progress.messages())
        .anyMatch(warning -> warning.contains("no standard errors at level 0.2"));
  }

  @Test
  void valuesThatOneGroupLacksAreNamed() {
    Data data =
        normal(1200)
            .with("z", Data.column(1200, i -> i % 2 == 0 ? i % 10 : i % 20))
            .with(
                "trade",
                IntStream.range(0, 1200)
                    .mapToObj(i -> i % 10 == 1 ? "mining" : i % 3 == 0 ? "farming" : "retail")
                    .toList());
    Progress progress = Progress.silent();
    GAP.estimate(
        bands(data, GAP.crossed(data.spec("y ~ z + trade").formula(), true)),
        LocalTable.of(data.frame(), 1),
        TAUS,
        progress);
    assertThat(progress.messages())
        .anyMatch(
            warning -> warning.startsWith("120 of the 600 rows in the group \"b\" have categories"))
        .anyMatch(
            warning ->
                warning.startsWith("60% of the rows in the group \"b\" have values of \"z\""));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"x * f + offset(x^2)", "0 + x + x:f", "0 + f + x", "poly(x, 2) + I(x > 0):f", "1"})
  void theCrossedFitIsTheTwoFits(String terms) {
    Data data = normal(600).with("f", IntStream.range(0, 600).mapToObj(i -> "f" + i % 3).toList());
    double together =
        data.fit(
                GAP.crossed(data.spec("y ~ " + terms).formula(), !terms.equals("0 + x + x:f")), 0.3)
            .diagnostics()
            .losses()[0];
    double apart =
        IntStream.range(0, 2)
            .mapToDouble(
                group ->
                    data.with("w", Data.column(600, i -> i % 2 == group ? 1 : 0))
                        .weightedBy("w")
                        .fit("y ~ " + terms, 0.3)
                        .diagnostics()
                        .losses()[0])
            .sum();
    assertThat(together).isCloseTo(apart, withinPercentage(1e-8));
  }
}
