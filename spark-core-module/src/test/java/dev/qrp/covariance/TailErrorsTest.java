package dev.qrp.covariance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.common.Progress;
import dev.qrp.covariance.bootstrap.Bootstrap;
import dev.qrp.covariance.bootstrap.NearRefits;
import dev.qrp.covariance.bootstrap.VarianceFloor;
import dev.qrp.covariance.sandwich.Pooling;
import dev.qrp.covariance.sandwich.WindowDensity;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.FitJob;
import dev.qrp.exact.Outcome;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Curves;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Query;
import dev.qrp.matrix.Block;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Normal;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.shards.ShardAverage;
import dev.qrp.solver.LevelSolver;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import dev.qrp.testing.Data;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;

/** The bootstrap where few rows lie beyond the level. */
class TailErrorsTest {
  private static final Data AGES =
      new Data()
          .with("age", Data.column(40, i -> 0.1 + 4.8 * i / 39))
          .with("sex", IntStream.range(0, 40).mapToObj(i -> i % 2 == 0 ? "f" : "m").toList());

  /** Heights whose spread doubles over five years. */
  private static Data children(int rows, long seed) {
    Random random = new Random(seed);
    double[] age = random.doubles(rows, 0, 5).toArray();
    return new Data()
        .with("age", age)
        .with("sex", IntStream.range(0, rows).mapToObj(i -> i % 2 == 0 ? "f" : "m").toList())
        .with(
            "height",
            Data.column(
                rows,
                i ->
                    75 + 20 * Math.log(0.5 + age[i]) + (2 + 0.4 * age[i]) * random.nextGaussian()));
  }

  private static List<Interval> curves(Fit fit) {
    return Stream.of(
            Curves.estimate(
                new Bands(fit, new Confidence(0.95, 1000, 1)),
                LocalTable.of(AGES.frame(), 1),
                Query.QUANTILE,
                Bands.Uniformity.BOTH,
                false,
                Progress.silent()))
        .flatMap(Stream::of)
        .toList();
  }

  @Property(tries = 3, seed = "34", shrinking = ShrinkingMode.OFF)
  void twoSeedsGiveSimilarErrors(@ForAll long sample, @ForAll long seed) {
    Data data = children(30_000, sample);
    List<List<Interval>> both =
        Stream.of(seed, seed + 1)
            .map(each -> Settings.of(0.002, 0.996).with(Options.SEED, each))
            .map(settings -> curves(data.fit("height ~ sex * ns(age, df = 8)", settings)))
            .toList();
    assertThat(
            IntStream.range(0, 80)
                .mapToObj(at -> both.get(0).get(at).error() / both.get(1).get(at).error()))
        .allMatch(ratio -> ratio > 0.5 && ratio < 2);
  }

  @Test
  void aGrowthChartsBandsAreNarrowAtEveryLevel() {
    List<Interval> band =
        curves(
            children(6000, 1)
                .fit("height ~ sex + s(age, by = sex, shape = \"increasing\")", 0.004, 0.5, 0.996));
    assertThat(band)
        .allSatisfy(at -> assertThat((at.bandUpper() - at.estimate()) / at.error()).isLessThan(5));
    double[] ages = AGES.frame().numbers("age");
    for (int point = 0; point < ages.length; point++) {
      Interval top = band.get(3 * point + 2);
      assertThat(
              75
                  + 20 * Math.log(0.5 + ages[point])
                  + (2 + 0.4 * ages[point]) * Normal.quantile(0.996))
          .isBetween(top.bandLower(), top.bandUpper());
    }
  }

  @Test
  void aSampleThatIsTooSmallIsDrawnAgain() {
    Settings settings = Settings.of(0.996);
    FitJob job = children(20_000, 2).job("height ~ sex * ns(age, df = 8)", settings);
    ShardAverage start = job.average(job.objective());
    Outcome optimum = job.refinement(start).from(start, job.objective());
    FittedRows fitted =
        FittedRows.of(
            job.rows(), start.pilot(), optimum.levels(), Objective::of, settings, job.progress());
    Bundles bundles = Bundles.of(fitted);
    Bootstrap bootstrap =
        new Bootstrap(
            fitted, bundles, Pooling.of(fitted, WindowDensity.of(fitted, 0), bundles), 100);
    int before = job.passes().getAsInt();
    double[][] few = bootstrap.of(level -> true, 20).get(0).orElseThrow().factor();
    assertThat(job.passes().getAsInt()).isGreaterThan(before + 1);
    double[][] all = bootstrap.of(level -> true, 20_000).get(0).orElseThrow().factor();
    for (int j = 0; j < all.length; j++) {
      assertThat(Math.sqrt(Arithmetic.dot(few[j], few[j]) / Arithmetic.dot(all[j], all[j])))
          .isBetween(0.7, 1.5);
    }
  }

  /**
   * Of 100 rows, 10 lie above the plane and resist a rise with a slope of 10 in all. A gradient
   * that claims a pull of 7 more than they show still has an optimum, but it is not believed.
   */
  @Test
  void aStepThatTheRowsBarelyStopIsRefused() {
    FitJob job = new Data().with("y", Data.column(100, i -> i)).job("y ~ 1", Settings.of(0.895));
    Block rows = job.average(job.objective()).pilot().rows();
    Problem problem = Problem.of(rows, job.rows().geometry());
    Plane plane = LevelSolver.solve(problem, 0.895).plane();
    Bundles one = new Bundles(List.of(new Layer.Units(0, new double[0], 1, 9)), false);
    NearRefits near =
        new NearRefits(rows, Objective.of(0.895), plane, one, problem.geometry(), 100);
    double own = problem.gradient(0.895, plane)[0];
    assertThat(near.step(new double[] {1}, new double[] {own - 3}))
        .hasValueSatisfying(
            step -> assertThat(job.rows().encoder().inResponseUnits(step)).containsExactly(3));
    assertThat(near.step(new double[] {1}, new double[] {own - 7})).isEmpty();
    assertThat(near.step(new double[] {1}, new double[] {own - 20})).isEmpty();
  }

  @Test
  void aFailedReplicateAddsNothingToTheVariance() {
    double[] factor =
        Bootstrap.deviations(new double[][] {{1}, {}, {2}, {6}}, new int[] {0, 2, 3})[0];
    assertThat(factor[1]).isZero();
    assertThat(Arithmetic.dot(factor, factor)).isCloseTo(7, within(1e-12));
  }

  @Test
  void theFloorRaisesOnlyTheDirectionsBelowIt() {
    // The variances are 9 along (1, 1) and 1/4 along (1, −1).
    double[][] factor = Arithmetic.scaled(Math.sqrt(0.5), new double[][] {{3, 0.5}, {3, -0.5}});
    double[][] raised = Arithmetic.combine(1, factor, 1, VarianceFloor.shortfall(factor, 5));
    assertThat(Arithmetic.joined(List.of(Arithmetic.scaled(Math.sqrt(2), raised))))
        .containsExactly(new double[] {3, 1, 3, -1}, within(1e-12));
    assertThat(VarianceFloor.shortfall(factor, 1.5)[0])
        .containsExactly(new double[] {0, 0.5 * factor[0][1]}, within(1e-12));
  }

  @Test
  void clustersLeaveASmoothsBandNarrowAtAnOuterLevel() {
    Data data = children(6000, 5).with("id", Data.column(6000, i -> i % 60)).clusteredBy("id");
    assertThat(curves(data.fit("height ~ s(age)", 0.004, 0.5)))
        .allSatisfy(at -> assertThat((at.bandUpper() - at.estimate()) / at.error()).isLessThan(6));
  }

  /** The baseline curve rests on 4 of the 100 clusters, whichever way its columns are coded. */
  @Test
  void aCurveOnFewClustersHasFewDegreesOfFreedom() {
    Random random = new Random(4);
    double[] effects = random.doubles(100).toArray();
    Fit fit =
        new Data()
            .with("id", Data.column(5000, i -> i % 100))
            .with("g", IntStream.range(0, 5000).mapToObj(i -> i % 100 < 4 ? "a" : "b").toList())
            .with("x", random.doubles(5000).toArray())
            .with("y", Data.column(5000, i -> effects[i % 100] + random.nextGaussian()))
            .clusteredBy("id")
            .fit("y ~ g * ns(x, df = 3)", 0.5);
    assertThat(fit.covariance().degreesByColumn()[0][0]).isLessThan(5);
  }

  /** The first group's median is 0 in every sample, since three fifths of it are. */
  @Test
  void aFloorApartFromTheOtherValuesIsNotTakenForRounding() {
    Random random = new Random(3);
    Fit fit =
        new Data()
            .with("g", Data.column(4000, i -> i % 4 == 0 ? 0 : 1))
            .with(
                "y",
                Data.column(4000, i -> i % 4 == 0 && i % 20 < 12 ? 0 : 5 + random.nextDouble()))
            .fit("y ~ g", 0.5);
    assertThat(Data.coefficients(fit, 0)[0]).isZero();
    assertThat(Math.sqrt(Data.variance(fit, 0, 0))).isLessThan(0.01);
    assertThat(Arrays.stream(fit.covariance().degreesOfFreedom())).allMatch(Double::isFinite);
  }
}
