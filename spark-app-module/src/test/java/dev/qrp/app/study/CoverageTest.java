package dev.qrp.app.study;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.app.simulate.Errors;
import dev.qrp.app.simulate.Simulation;
import dev.qrp.options.ErrorMethod;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A small, seeded run of the studies. The margins are about three standard errors. */
class CoverageTest {
  @ParameterizedTest
  @CsvSource({
    "LINEAR, SKEWED",
    "NONPARAMETRIC, NORMAL",
    "PARTIALLY_LINEAR, HEAVY",
    "CLUSTERED, NORMAL"
  })
  void intervalsCoverAndTestsKeepTheirSize(Simulation.Shape shape, Errors errors) {
    Map<String, Double> rates = CoverageStudy.rates(CoverageStudy.Cell.of(shape, errors), 100);
    assertThat(rates.get("curve")).isBetween(0.93, 0.97);
    assertThat(CoverageStudy.COVERED.stream().filter(rates::containsKey).map(rates::get))
        .hasSizeGreaterThan(6)
        .allMatch(rate -> rate >= 0.88);
    for (String name : CoverageStudy.NULLS) {
      assertThat(rates.get(name + " ks")).isLessThan(0.12);
      assertThat(rates.get(name + " power cvm")).isGreaterThan(0.5);
    }
  }

  /**
   * A J that is shrunk towards a location-scale model gives the slope a band that covers far less.
   */
  @Test
  void bandsCoverWhenAPredictorIsSkewedAndTheModelIsWrong() {
    PopulationTrial trial = new PopulationTrial(PopulationCase.skewedPredictor());
    PopulationRates rates =
        PopulationRates.of(trial, 100, seed -> trial.fit(5000, ErrorMethod.AUTO, seed));
    assertThat(rates.terms())
        .hasSize(4)
        .allSatisfy(
            term -> {
              assertThat(term.pointwise()).isBetween(0.91, 0.98);
              assertThat(term.band()).isGreaterThan(0.87);
              assertThat(term.width()).isLessThan(1.25);
            });
  }

  @Test
  void anAverageOfSmallShardsMissesAndWarns() {
    assertThat(IntStream.range(0, 3).mapToObj(seed -> ShardStudy.replicate(32, 128, seed).get(0)))
        .allMatch(outcome -> !outcome.averageCovers() && outcome.warned());
  }
}
