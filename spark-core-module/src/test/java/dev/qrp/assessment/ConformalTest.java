package dev.qrp.assessment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.common.Progress;
import dev.qrp.data.Field;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.model.Bracket;
import dev.qrp.model.Calibration;
import dev.qrp.model.Fit;
import dev.qrp.model.Outputs;
import dev.qrp.model.Predictor;
import dev.qrp.model.Side;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import dev.qrp.testing.Csv;
import dev.qrp.testing.Data;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ConformalTest {
  private static Settings at(double... taus) {
    return Settings.of(taus).with(FitMethod.EXACT, 0, ErrorMethod.NONE);
  }

  private static Calibration calibrate(Fit fit, Data rows, int partitions, double... coverages) {
    return new Conformal(coverages, Side.BOTH, List.of())
        .calibrate(LocalTable.of(rows.frame(), partitions), fit, Progress.silent());
  }

  private static double[] ends(Fit fit, Calibration calibration, double coverage, Data row) {
    Bracket bracket = calibration.bracket(fit.grid(), coverage);
    double[] quantiles = Predictor.of(fit, bracket.taus(), true).quantilesOfRow(row.frame());
    return bracket.ends(quantiles[0], quantiles[1]);
  }

  private static Data thirdOfEngel(int first) {
    Csv engel = Csv.example("engel.csv");
    Data part = new Data();
    for (String name : engel.names()) {
      double[] values = engel.numbers(name);
      part.with(name, Data.column((values.length - first + 2) / 3, i -> values[first + 3 * i]));
    }
    return part;
  }

  @Test
  void agreesWithMapie() {
    Fit fit = thirdOfEngel(0).fit("foodexp ~ income", at(0.05, 0.1, 0.25, 0.75, 0.9, 0.95));
    Calibration calibration = calibrate(fit, thirdOfEngel(1), 2, 0.5, 0.8, 0.9);
    for (Map<String, String> line : Csv.resource("reference/conformal-mapie.csv").rows()) {
      assertThat(
              ends(
                  fit,
                  calibration,
                  Double.parseDouble(line.get("coverage")),
                  new Data().with("income", Double.parseDouble(line.get("income")))))
          .as("%s", line)
          .containsExactly(
              new double[] {
                Double.parseDouble(line.get("lower")), Double.parseDouble(line.get("upper"))
              },
              within(1e-6));
    }
  }

  /** The fit is the constant 0, so the misses are |y|. Odd seeds have many ties. */
  @Test
  void theMarginIsTheOrderStatisticOnAnyPartitioning() {
    Fit fit = new Data().with("y", -1, 0, 1).fit("y ~ 1", at(0.5));
    for (int seed = 0; seed < 40; seed++) {
      Random random = new Random(seed);
      boolean tied = seed % 2 == 1;
      int rows = 19 + (seed < 4 ? seed : random.nextInt(30_000));
      int percent = 1 + random.nextInt(95);
      double[] y = Data.column(rows, i -> tied ? random.nextInt(9) - 4 : random.nextGaussian());
      double[] misses = Arrays.stream(y).map(Math::abs).sorted().toArray();
      assertThat(calibrate(fit, new Data().with("y", y), 1 + seed % 7, percent / 100.0).margins())
          .containsExactly(misses[(percent * (rows + 1) + 99) / 100 - 1]);
    }
  }

  @Test
  void tooFewRowsAreRefusedWithTheNumberNeeded() {
    Fit fit = new Data().with("y", -1, 0, 1).fit("y ~ 1", at(0.5));
    assertThat(calibrate(fit, new Data().with("y", Data.column(9, i -> i)), 1, 0.9).margins())
        .containsExactly(8);
    assertThatThrownBy(
            () ->
                calibrate(
                    fit, new Data().with("y", Data.column(9, i -> i < 8 ? i : Double.NaN)), 1, 0.9))
        .hasMessageContaining("needs at least 9 rows to calibrate on, and there are 8");
  }

  /** With few values of x and y, whole cells lie exactly on an end. */
  @Test
  void rowsAtTheMarginAreInside() {
    for (int seed = 0; seed < 60; seed++) {
      Random random = new Random(seed);
      Supplier<Data> draw =
          () ->
              new Data()
                  .with("x", Data.column(60, i -> random.nextInt(3) / 7.0))
                  .with(
                      "y",
                      Data.column(60, i -> 0.1 * random.nextInt(5) + 0.37 * random.nextInt(2)));
      Fit fit = draw.get().fit("y ~ x", at(0.3, 0.6));
      Data rows = draw.get();
      Outputs ends = new Outputs(new double[0], new double[] {0.8}, true);
      Residuals source =
          new Residuals(
              Predictor.of(fit.with(calibrate(fit, rows, 1, 0.8)), ends),
              new double[] {0.1, 0.9},
              fit.design().spec().constant(""),
              List.of(),
              List.of());
      assertThat(
              IntervalScores.of(LocalTable.of(rows.frame(), 1), source, Progress.silent())
                  .get(0)
                  .inside())
          .isGreaterThanOrEqualTo(49 / 60.0);
    }
  }

  @Test
  void aNegativeMarginNeverTurnsAnIntervalInsideOut() {
    assertThat(new Bracket(0.5, new double[] {0.25, 0.75}, new double[] {-2}, Side.BOTH).ends(1, 2))
        .containsExactly(1.5, 1.5);
  }

  @Test
  void aOneSidedBoundIsTheOrderStatisticOfTheResponses() {
    Fit fit = new Data().with("y", -1, 0, 1).fit("y ~ 1", at(0.5));
    Table rows = LocalTable.of(new Data().with("y", Data.column(19, i -> i - 5)).frame(), 2);
    for (Side side : List.of(Side.UPPER, Side.LOWER)) {
      Calibration calibration =
          new Conformal(new double[] {0.9}, side, List.of())
              .calibrate(rows, fit, Progress.silent());
      assertThat(calibration.bracket(fit.grid(), 0.9).ends(0, 0))
          .containsExactly(
              side == Side.UPPER
                  ? new double[] {Double.NEGATIVE_INFINITY, 12}
                  : new double[] {-4, Double.POSITIVE_INFINITY},
              within(1e-12));
    }
  }

  /**
   * Cluster c has c rows at the height c, and counts once: ⌈0.7 × (24 + 1)⌉ = 18 clusters are
   * inside. Rows alone would give 21.
   */
  @Test
  void eachClusterCountsOnce() {
    Fit fit = new Data().with("y", -1, 0, 1).fit("y ~ 1", at(0.5));
    double[] heights =
        IntStream.rangeClosed(1, 24)
            .flatMap(c -> IntStream.range(0, c).map(row -> c))
            .asDoubleStream()
            .toArray();
    Table rows = LocalTable.of(new Data().with("y", heights).with("c", heights).frame(), 3);
    assertThat(
            new Conformal(new double[] {0.7}, Side.BOTH, List.of(Field.cluster("c")))
                .calibrate(rows, fit, Progress.silent())
                .margins())
        .containsExactly(new double[] {18}, within(1e-9));
  }
}
