package dev.qrp.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.common.Progress;
import dev.qrp.data.Field;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.model.Fit;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import dev.qrp.testing.Data;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.moment.Variance;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Averages over sampled points. Y = d(1 + 3x) + e for standard normal x and e, so the treatment's
 * mean effect is 1 at every level, and most of its error comes from the points.
 */
class SampledTest {
  private static final double[] TAUS = {0.1, 0.25, 0.5, 0.75, 0.9};
  private static final Query EFFECT = Query.QUANTILE.contrast("d", "1", "0").averaged("");
  private static final Fit FIT = sample(1, 2000, 1).fit("y ~ d * x", TAUS);

  private final Progress progress = Progress.silent();

  /** Each value of x is shared by a cluster of the given size. */
  private static Data sample(long seed, int rows, int clusterSize) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] shared = Data.column(rows, i -> random.nextGaussian());
    double[] x = Data.column(rows, i -> shared[i - i % clusterSize]);
    double[] d = Data.column(rows, i -> random.nextInt(2));
    return new Data()
        .with("x", x)
        .with("d", d)
        .with("c", Data.column(rows, i -> i - i % clusterSize))
        .with("y", Data.column(rows, i -> d[i] * (1 + 3 * x[i]) + random.nextGaussian()));
  }

  private Interval[] curve(Fit fit, Data points, Query query) {
    return Curves.estimate(
        new Bands(fit, new Confidence(0.95, 499, 1)),
        LocalTable.of(points.frame(), 3),
        query,
        Bands.Uniformity.TAU,
        false,
        progress)[0];
  }

  /** What sampling adds to the variance at the median. */
  private double added(Data points, Query query, String cluster) {
    Interval fixed = curve(FIT, points, query)[2];
    Interval sampled =
        curve(
            FIT,
            points,
            query.sampled(cluster.isEmpty() ? List.of() : List.of(Field.cluster(cluster))))[2];
    assertThat(sampled.estimate()).isEqualTo(fixed.estimate());
    return Math.pow(sampled.error(), 2) - Math.pow(fixed.error(), 2);
  }

  @Test
  void thePointsAddTheVarianceOfTheirMean() {
    Data points = sample(2, 3000, 1);
    double slope = Data.coefficients(FIT, 2)[3];
    assertThat(added(points, EFFECT, ""))
        .isCloseTo(
            slope * slope * new Variance().evaluate(points.frame().numbers("x")) / 3000,
            withinPercentage(1e-7));
  }

  @Test
  void weightsCountAsInARatioEstimator() {
    Data points = new Data().with("x", 0, 1, 4, 1e9).with("w", 10, 10, 20, 0);
    double slope = Data.coefficients(FIT, 2)[3];
    // The mean is 9/4, and Kish's number of points is 8/3.
    double squares = (2.25 * 2.25 + 1.25 * 1.25) / 16 + 1.75 * 1.75 / 4;
    assertThat(added(points, EFFECT.averaged("w"), ""))
        .isCloseTo(slope * slope * squares * 8 / 5, withinPercentage(1e-7));
  }

  @Test
  void copiesOfAPointInOneClusterAddNoPrecision() {
    Data copies = sample(3, 200, 5);
    Data once = new Data().with("x", Data.column(40, i -> copies.frame().numbers("x")[5 * i]));
    assertThat(added(copies, EFFECT, "c"))
        .isCloseTo(added(once, EFFECT, ""), withinPercentage(1e-7));
  }

  @Test
  void aFewPointsGiveStudentsInterval() {
    Interval median =
        curve(FIT, new Data().with("x", -20, 0, 10, 30), EFFECT.sampled(List.of()))[2];
    // qt(0.975, 3)
    assertThat((median.upper() - median.estimate()) / median.error())
        .isCloseTo(3.1824, within(0.005));
  }

  /** With 300 replications, a coverage of 0.95 has a standard error of 0.013. */
  @ParameterizedTest
  @ValueSource(ints = {1, 10})
  void theBandCoversThePopulationsEffectWhereAFixedOneDoesNot(int clusterSize) {
    int[] covered = new int[3];
    for (int seed = 0; seed < 300; seed++) {
      Data data = sample(seed, 1000, clusterSize);
      Fit fit = data.fit("y ~ d * x", Settings.of(TAUS).with(FitMethod.EXACT, 1, ErrorMethod.NID));
      Interval[] sampled =
          curve(
              fit, data, EFFECT.sampled(clusterSize > 1 ? List.of(Field.cluster("c")) : List.of()));
      covered[0] += sampled[2].lower() <= 1 && sampled[2].upper() >= 1 ? 1 : 0;
      covered[1] += holdsOne(sampled) ? 1 : 0;
      covered[2] += holdsOne(curve(fit, data, EFFECT)) ? 1 : 0;
    }
    assertThat(covered[0] / 300.0).isBetween(0.915, 0.985);
    assertThat(covered[1] / 300.0).isBetween(0.915, 0.985);
    assertThat(covered[2] / 300.0).isLessThan(0.88);
  }

  private static boolean holdsOne(Interval[] curve) {
    return Stream.of(curve).allMatch(at -> at.bandLower() <= 1 && at.bandUpper() >= 1);
  }

  @Test
  void distributionFunctionsFunctionalsAndTestsCountThePointsToo() {
    Data data = sample(4, 50, 1);
    Table points = LocalTable.of(data.frame(), 2);
    Bands bands = new Bands(FIT, new Confidence(0.95, 999, 1));
    Query mean = Query.QUANTILE.averaged("");
    List<Function<Query, List<Interval>>> questions =
        List.of(
            query ->
                Stream.of(
                        DistributionFunctions.estimate(
                            bands, points, query, new double[] {0.5}, progress))
                    .map(function -> function[0])
                    .toList(),
            query ->
                Functionals.estimate(
                    bands,
                    points,
                    query,
                    new Functionals.Wanted(Functionals.Name.TRIMMED_MEAN, 0.95, null),
                    progress));
    for (Function<Query, List<Interval>> question : questions) {
      double[] each =
          question.apply(Query.QUANTILE).stream().mapToDouble(Interval::estimate).toArray();
      assertThat(Math.pow(question.apply(mean.sampled(List.of())).get(0).error(), 2))
          .isCloseTo(
              Math.pow(question.apply(mean).get(0).error(), 2) + new Variance().evaluate(each) / 50,
              withinPercentage(1e-7));
    }

    Table scattered = LocalTable.of(new Data().with("x", -2, -1, 0, 1, 2).frame(), 1);
    ProcessTests zero = new ProcessTests(bands, ProcessTests.Null.ZERO);
    assertThat(zero.ofTarget(scattered, EFFECT, progress).ksP()).isLessThan(0.01);
    assertThat(zero.ofTarget(scattered, EFFECT.sampled(List.of()), progress).ksP())
        .isGreaterThan(0.4);
  }

  @Test
  void whatIsNoSampleIsRefused() {
    assertThatThrownBy(() -> curve(FIT, new Data().with("x", 1), EFFECT.sampled(List.of())))
        .hasMessageContaining("at least two points");
    assertThatThrownBy(
            () -> curve(FIT, sample(1, 5, 5), EFFECT.sampled(List.of(Field.cluster("c")))))
        .hasMessageContaining("at least two clusters");
    assertThatThrownBy(() -> curve(FIT, sample(1, 5, 1), Query.QUANTILE.sampled(List.of())))
        .hasMessageContaining("points of an average");
  }
}
