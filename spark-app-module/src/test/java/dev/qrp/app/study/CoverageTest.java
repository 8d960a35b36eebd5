package dev.qrp.app.study;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.app.simulate.Errors;
import dev.qrp.app.simulate.Simulation;
import dev.qrp.common.Progress;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Estimator;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Curves;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Query;
import dev.qrp.model.Fit;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Small cases of the studies. At a confidence of 70%, errors that are a quarter too small or too
 * large move a rate by 11 points or more.
 */
class CoverageTest {
  /** The studies, which tuned the defaults, count their seeds from 0. */
  private static final int FIRST_SEED = 900_000;

  private static final double[] TAUS = {0.2, 0.5, 0.8};

  @ParameterizedTest
  @CsvSource({
    "LINEAR, SKEWED, 1500",
    "NONPARAMETRIC, NORMAL, 1500",
    "PARTIALLY_LINEAR, HEAVY, 1500",
    "CLUSTERED, NORMAL, 3000"
  })
  void intervalsAndBandsHoldAsOftenAsTheySay(Simulation.Shape shape, Errors errors, int rows) {
    Simulation design = new Simulation(shape, errors, Simulation.usualPredictors(shape, 100), 0);
    double[][] points = IntStream.range(0, 8).mapToObj(design::row).toArray(double[][]::new);
    List<PopulationTrial.Score> scores =
        IntStream.range(FIRST_SEED, FIRST_SEED + 40)
            .boxed()
            .flatMap(
                seed -> {
                  Simulation truth = new Simulation(shape, errors, design.predictors(), seed);
                  Fit fit =
                      Estimator.fit(
                          Samples.draw(truth, rows),
                          Samples.spec(truth, truth.formula()),
                          Settings.of(TAUS).with(Options.REFITS, 100));
                  Interval[][] curves =
                      Curves.estimate(
                          new Bands(fit, new Confidence(0.7, 300, seed)),
                          LocalTable.of(Samples.frame(truth, points), 1),
                          Query.QUANTILE,
                          Bands.Uniformity.TAU,
                          false,
                          Progress.silent());
                  return IntStream.range(0, points.length)
                      .mapToObj(
                          p ->
                              PopulationTrial.Score.of(
                                  curves[p],
                                  Arrays.stream(TAUS)
                                      .map(tau -> truth.quantile(points[p], tau))
                                      .toArray()));
                })
            .toList();
    assertThat(
            scores.stream().mapToDouble(PopulationTrial.Score::pointwise).average().orElseThrow())
        .isBetween(0.635, 0.785);
    assertThat(scores.stream().filter(PopulationTrial.Score::band).count() / (double) scores.size())
        .isBetween(0.59, 0.83);
  }

  @Test
  void soDoTheOtherTargetsAndTheTests() {
    Map<String, Double> rates =
        CoverageStudy.rates(
            new CoverageStudy.Cell(
                Simulation.Shape.LINEAR, Errors.NORMAL, 4, 5000, ErrorMethod.WINDOW, "auto"),
            IntStream.range(FIRST_SEED, FIRST_SEED + 40),
            0.7);
    assertThat(CoverageStudy.COVERED)
        .allSatisfy(name -> assertThat(rates.get(name)).as(name).isBetween(0.52, 0.9));
    assertThat(
            CoverageStudy.NULLS.stream()
                    .mapToDouble(name -> rates.get(name + " ks") + rates.get(name + " cvm"))
                    .sum()
                / 6)
        .isBetween(0.005, 0.12);
    assertThat(CoverageStudy.NULLS)
        .allSatisfy(name -> assertThat(rates.get(name + " power cvm")).isGreaterThan(0.8));
  }

  /**
   * A J that is shrunk towards a location-scale model gives the slope a band that covers far less.
   */
  @Test
  void bandsCoverWhenAPredictorIsSkewedAndTheModelIsWrong() {
    PopulationTrial trial = new PopulationTrial(PopulationCase.skewedPredictor());
    PopulationRates rates =
        PopulationRates.of(trial, 60, seed -> trial.fit(3000, ErrorMethod.AUTO, FIRST_SEED + seed));
    assertThat(rates.terms())
        .hasSize(4)
        .allSatisfy(
            term -> {
              assertThat(term.pointwise()).isBetween(0.89, 0.99);
              assertThat(term.band()).isGreaterThan(0.8);
              assertThat(term.width()).isBetween(0.8, 1.35);
            });
  }

  @Test
  void anAverageOfSmallShardsMissesAndWarns() {
    assertThat(IntStream.range(0, 3).mapToObj(seed -> ShardStudy.replicate(32, 128, seed).get(0)))
        .allMatch(outcome -> !outcome.averageCovers() && outcome.warned());
  }
}
