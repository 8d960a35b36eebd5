package dev.qrp.shapes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.assessment.FitCheck;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.data.Frame;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Estimator;
import dev.qrp.formula.Computation;
import dev.qrp.formula.ResponseScale;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Functionals;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Query;
import dev.qrp.inference.RowLimits;
import dev.qrp.model.Fit;
import dev.qrp.model.Outputs;
import dev.qrp.model.PooledShape;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Logits;
import dev.qrp.numeric.Normal;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.testing.Data;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.UniformRealDistribution;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;
import org.apache.commons.math3.stat.inference.KolmogorovSmirnovTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The whole distribution, against closed forms and brute force. */
class PooledShapeTest {
  private static final int ROWS = 40_000;
  private static final double[] FEW = {0.05, 0.5, 0.95};
  private static final Frame POINT = new Data().with("x", 0.5).frame();

  /** At x = 0.5, the response is the error. */
  private static Data rows(int count, long seed, ToDoubleFunction<Random> error) {
    Random random = new Random(seed);
    double[] x = Data.column(count, i -> random.nextDouble());
    return new Data()
        .with("x", x)
        .with("y", Data.column(count, i -> (0.5 + x[i]) * error.applyAsDouble(random)));
  }

  private static final Data LOGNORMAL = rows(ROWS, 1, random -> Math.exp(random.nextGaussian()));
  private static final Fit FIT = LOGNORMAL.fit("y ~ x", Settings.of(FEW));

  private static Interval functional(
      Fit fit, Functionals.Name name, ResponseScale scale, Progress progress) {
    return Functionals.estimate(
            new Bands(fit, new Confidence(0.999, 1000, 1)),
            LocalTable.of(POINT, 1),
            Query.QUANTILE,
            new Functionals.Wanted(name, 0.95, scale),
            progress)
        .get(0);
  }

  private static double[] logits(Fit fit, Frame rows) {
    return Stream.of(
            Predictor.of(
                    fit,
                    new Outputs(
                        new double[0],
                        new double[0],
                        true,
                        List.of(new Outputs.Threshold(new Computation.Column("y"), null)),
                        0))
                .quantiles(rows))
        .mapToDouble(row -> row[0])
        .toArray();
  }

  /** 2 sinh z(0.75), √e, √e Φ(1 − z(0.95)) / 0.05, and 2Φ(1/√2) − 1. */
  @ParameterizedTest
  @CsvSource({
    "INTERQUARTILE_RANGE, 1.45361, 0.1",
    "MEAN, 1.64872, 0.06",
    "SHORTFALL, 8.55723, 0.14",
    "GINI, 0.52050, 0.05"
  })
  void aLognormalsFunctionalsFollowFromThreeLevels(
      Functionals.Name name, double truth, double relativeWidth) {
    Fit ofLogs = LOGNORMAL.fit("log(y) ~ log(0.5 + x)", Settings.of(FEW));
    for (Interval found :
        List.of(
            functional(FIT, name, null, Progress.silent()),
            functional(
                ofLogs, name, ResponseScale.of(ofLogs.design().spec()), Progress.silent()))) {
      assertThat(truth).isBetween(found.lower(), found.upper());
      assertThat(found.upper() - found.lower()).isLessThan(relativeWidth * truth);
    }
  }

  @Test
  void quantilesBetweenAndBeyondTheLevelsLieWithinTheirLimits() {
    double[] taus = {0.001, 0.25, 0.75, 0.99, 0.999};
    double[] found =
        RowLimits.added(
                FIT, Predictor.of(FIT, new Outputs(taus, new double[0], true, List.of(), 0.999)))
            .quantilesOfRow(POINT);
    for (int t = 0; t < taus.length; t++) {
      double truth = Math.exp(Normal.quantile(taus[t]));
      assertThat(truth)
          .isBetween(found[taus.length + 2 * t], found[taus.length + 2 * t + 1])
          .isCloseTo(found[t], withinPercentage(20));
    }
  }

  /**
   * For one sample, the quantile's standard error is √(τ(1 − τ)/n) / f, whichever levels were
   * fitted.
   */
  @ParameterizedTest
  @ValueSource(doubles = {0.3, 0.5, 0.8, 0.99})
  void theShapesErrorCompletesThatOfASampleQuantile(double tau) {
    Random random = new Random(2);
    Data data = new Data().with("y", Data.column(200_000, i -> -Math.log(random.nextDouble())));
    Fit fit = data.fit("y ~ 1", Settings.of(FEW));
    double[] found =
        RowLimits.added(
                fit,
                Predictor.of(
                    fit, new Outputs(new double[] {tau}, new double[0], true, List.of(), 0.95)))
            .quantilesOfRow(POINT);
    double error = Math.sqrt(tau / (1 - tau) / 200_000);
    assertThat((found[2] - found[1]) / 2 / 1.96).isCloseTo(error, withinPercentage(12));
    assertThat(found[0])
        .isCloseTo(new Percentile().evaluate(data.frame().numbers("y"), 100 * tau), within(error));
  }

  @Test
  void ranksOfNewRowsAreUniformAndInvertTheQuantiles() {
    Frame fresh = rows(ROWS, 3, random -> Math.exp(random.nextGaussian())).frame();
    double[] ranks = Arrays.stream(logits(FIT, fresh)).map(Logits::probability).toArray();
    assertThat(
            new KolmogorovSmirnovTest()
                .kolmogorovSmirnovStatistic(new UniformRealDistribution(), ranks))
        .isLessThan(0.012);
    assertThat(Arrays.stream(ranks).filter(rank -> rank > 0.999).count()).isBetween(20L, 60L);
    for (double tau : new Random(4).doubles(50, 1e-4, 1 - 1e-4).toArray()) {
      double quantile = Predictor.of(FIT, new double[] {tau}, true).quantilesOfRow(POINT)[0];
      assertThat(logits(FIT, new Data().with("x", 0.5).with("y", quantile).frame())[0])
          .isCloseTo(Logits.of(tau), within(1e-7));
    }
  }

  @Test
  void aFarThresholdIsAlmostNeverPassed() {
    Fit fit = rows(2000, 5, random -> 90 + 10 * random.nextGaussian()).fit("y ~ x", FEW);
    assertThat(logits(fit, new Data().with("x", 0.5).with("y", 1000).frame())[0]).isGreaterThan(20);
  }

  @Test
  void aPointMassKeepsItsShare() {
    Random random = new Random(6);
    Fit fit =
        new Data()
            .with(
                "y",
                Data.column(
                    ROWS, i -> random.nextDouble() < 0.4 ? 0 : -Math.log(random.nextDouble())))
            .fit("y ~ 1", 0.1, 0.3, 0.7, 0.9);
    assertThat(Predictor.of(fit, new double[] {0.001, 0.2, 0.35, 0.55}, true).quantilesOfRow(POINT))
        .containsExactly(new double[] {0, 0, 0, -Math.log(0.75)}, within(0.02));
    assertThat(functional(fit, Functionals.Name.MEAN, null, Progress.silent()).estimate())
        .isCloseTo(0.6, within(0.02));
  }

  @Test
  void aTailStopsAtTheFloor() {
    Random random = new Random(11);
    double[] x = Data.column(5000, i -> random.nextDouble());
    Fit fit =
        new Data()
            .with("x", x)
            .with("y", Data.column(5000, i -> Math.max(2, 2 + x[i] + random.nextGaussian())))
            .fit("y ~ x", 0.5, 0.75, 0.9);
    assertThat(Predictor.of(fit, new double[] {0.001, 0.05}, true).quantilesOfRow(POINT))
        .containsOnly(2);
    assertThat(logits(fit, new Data().with("x", 0.5).with("y", 1.99).frame()))
        .containsOnly(Double.NEGATIVE_INFINITY);
  }

  @Test
  void weightsCountAsCopiesAndPartitionsDoNotCount() {
    Data data = rows(3000, 7, Random::nextGaussian);
    double[] y = data.frame().numbers("y");
    Fit weighted =
        data.with("w", Data.column(3000, i -> y[i] > 0 ? 3 : 1)).weightedBy("w").fit("y ~ 1", FEW);
    double mean =
        Arithmetic.dot(y, data.frame().numbers("w")) / Arithmetic.sum(data.frame().numbers("w"));
    assertThat(functional(weighted, Functionals.Name.MEAN, null, Progress.silent()).estimate())
        .isCloseTo(mean, within(0.01));
    Fit parted =
        Estimator.fit(
            LocalTable.of(LOGNORMAL.frame(), 7), LOGNORMAL.spec("y ~ x"), Data.exact(3, FEW));
    assertThat(parted.shape().positions()).containsExactly(FIT.shape().positions(), within(1e-8));
  }

  /** With 999 levels, all rows are pooled only up to 20,020. */
  @ParameterizedTest
  @CsvSource({"20000, 20000", "40000, 20020"})
  void ofManyRowsAShareIsPooled(int count, double pooled) {
    Fit fit =
        rows(count, 8, random -> -Math.log(random.nextDouble()))
            .fit(
                "y ~ x",
                Data.exact(0, Data.column(999, k -> (k + 1) / 1000.0))
                    .with(Options.ERRORS, "none"));
    assertThat(fit.shape().rows()).isCloseTo(pooled, withinPercentage(2));
    assertThat(functional(fit, Functionals.Name.MEAN, null, Progress.silent()).estimate())
        .isCloseTo(1, within(0.03));
  }

  @Test
  void aTailWithoutAMeanLeavesItEmpty() {
    Progress progress = Progress.silent();
    Fit fit = rows(ROWS, 9, random -> Math.pow(random.nextDouble(), -1.5)).fit("y ~ x", FEW);
    assertThat(functional(fit, Functionals.Name.MEAN, null, progress).estimate()).isNaN();
    assertThat(Warning.kinds(progress.warnings())).contains("heavy-tail");
  }

  @Test
  void aModelWithoutAShapeLeavesEmptyWhatItCannotKnow() {
    Fit old = FIT.with(PooledShape.NONE);
    Progress progress = Progress.silent();
    assertThat(functional(old, Functionals.Name.INTERQUARTILE_RANGE, null, progress).estimate())
        .isNaN();
    assertThat(progress.messages()).singleElement().asString().contains("fit it again");
    assertThat(logits(old, new Data().with("x", 0.5).with("y", 1000).frame())[0]).isNaN();
    assertThatThrownBy(() -> Predictor.of(FIT, new double[] {1e-6}, true))
        .hasMessageContaining("further out than 40,000 rows");
  }

  @Test
  void theCheckOfFitFindsATailThatOneGroupAloneHas() {
    for (boolean differs : new boolean[] {true, false}) {
      Random random = new Random(10);
      double[] g = Data.column(ROWS, i -> i % 8 == 0 ? 1 : 0);
      Data data =
          new Data()
              .with("g", g)
              .with(
                  "y",
                  Data.column(
                      ROWS,
                      i ->
                          random.nextGaussian()
                              + (differs && g[i] == 1 && random.nextDouble() < 0.042 ? 50 : 0)));
      Optional<Warning> said =
          FitCheck.of(data.fit("y ~ g", FEW), LocalTable.of(data.frame(), 1), FEW, 0.95).warning();
      assertThat(said.map(Warning::kind))
          .isEqualTo(differs ? Optional.of(Warning.Kind.POOR_SHAPE) : Optional.empty());
    }
  }

  /** From R's qnorm(plogis(x, log.p = TRUE), log.p = TRUE). */
  @ParameterizedTest
  @CsvSource({"0, 0", "2, 1.178981", "-13, -4.585886", "-15, -4.987453", "200, 19.80367"})
  void aLogitGivesItsNormalScore(double logit, double score) {
    assertThat(Logits.normalScore(logit)).isCloseTo(score, within(1e-5));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void aCauchyResponseHasNoShortfall(long seed) {
    Fit fit =
        rows(ROWS, seed, random -> Math.tan(Math.PI * (random.nextDouble() - 0.5)))
            .fit("y ~ x", Settings.of(FEW));
    assertThat(functional(fit, Functionals.Name.SHORTFALL, null, Progress.silent()).estimate())
        .isNaN();
  }

  @Test
  void aTailStopsWhereTheResponsesWereCutOff() {
    Random random = new Random(5);
    double[] x = Data.column(ROWS, i -> random.nextDouble());
    double[] y =
        Data.column(
            ROWS,
            i ->
                DoubleStream.generate(() -> 4 * x[i] + random.nextGaussian())
                    .filter(value -> value > -1)
                    .findFirst()
                    .orElseThrow());
    Fit fit = new Data().with("x", x).with("y", y).fit("y ~ x", Settings.of(FEW));
    assertThat(fit.shape().floor()).isBetween(-1.01, -1.0);
    assertThat(fit.shape().cap()).isInfinite();
  }

  @Test
  void rowsAtACapDoNotThinTheTailBelowIt() {
    Random random = new Random(6);
    double[] x = Data.column(ROWS, i -> random.nextDouble());
    Fit fit =
        new Data()
            .with("x", x)
            .with("y", Data.column(ROWS, i -> Math.min(2.4, x[i] + random.nextGaussian())))
            .fit("y ~ x", Settings.of(new double[] {0.1, 0.5, 0.9}));
    assertThat(
            Logits.probability(-logits(fit, new Data().with("x", 0.1).with("y", 2.35).frame())[0]))
        .isCloseTo(0.01222, withinPercentage(20));
  }
}
