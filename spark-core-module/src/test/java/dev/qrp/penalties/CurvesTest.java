package dev.qrp.penalties;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.data.LocalTable;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Curves;
import dev.qrp.inference.Interval;
import dev.qrp.inference.Query;
import dev.qrp.model.Fit;
import dev.qrp.model.Penalties;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import dev.qrp.testing.Csv;
import dev.qrp.testing.Data;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Roughness penalties and shapes. */
class CurvesTest {
  private static final Data WAGES = Csv.example("cps1988.csv").data();

  @ParameterizedTest
  @ValueSource(ints = {1, 12})
  void reachesQuantregsObjective(int shards) {
    for (Map<String, String> line : Csv.resource("reference/curves.csv").rows()) {
      String knots = "(experience, knots = c(3, 8, 14, 21, 30, 40), ";
      String term =
          line.get("shape").isEmpty()
              ? "s" + knots + "lambda = " + line.get("lambda")
              : "bs" + knots + "shape = c('" + line.get("shape").replace(" ", "', '") + "')";
      Fit fit =
          WAGES.fit(
              "log(wage) ~ education + " + term + ")",
              Settings.of(Double.parseDouble(line.get("tau")))
                  .with(FitMethod.EXACT, shards, ErrorMethod.NONE));
      assertThat(fit.diagnostics().optimal()).as("%s", line).containsOnly(true);
      assertThat(fit.penalties().objectives()[0])
          .as("%s", line)
          .isCloseTo(Double.parseDouble(line.get("objective")), withinPercentage(1e-6));
    }
  }

  private static Data wavy(int rows, long seed) {
    Random random = new Random(seed);
    double[] x =
        Data.column(
            rows,
            i ->
                seed % 2 == 0
                    ? random.nextDouble()
                    : Math.rint(12 * Math.pow(random.nextDouble(), 2)) / 12);
    return new Data()
        .with("x", x)
        .with("z", Data.column(rows, i -> random.nextGaussian()))
        .with("g", IntStream.range(0, rows).mapToObj(i -> "g" + i % 3).toList())
        .with(
            "y",
            Data.column(
                rows, i -> Math.sin((2 + 3 * (i % 3)) * x[i]) + 0.3 * random.nextGaussian()));
  }

  private static double[] along(Fit fit, int level, String category, double[] x) {
    return new Data()
        .with("x", x)
        .with("z", new double[x.length])
        .with("g", Collections.nCopies(x.length, category))
        .fitted(fit, level);
  }

  /** The truth has none of the shapes, so the constraints bind. Odd seeds have repeated knots. */
  @Test
  void shapesHoldAtEveryLevelInEveryCategoryAndBeyondTheKnots() {
    List<String> shapes =
        List.of(
            "increasing",
            "decreasing",
            "convex",
            "concave",
            "increasing convex",
            "increasing concave",
            "decreasing convex",
            "decreasing concave");
    List<String> terms =
        List.of(
            "z + bs(x, df = 9, %s)",
            "g * bs(x, df = 12, degree = 1, %s)",
            "bs(x, df = 6, degree = 2, %s) * C(g, sum)",
            "s(x, by = g, %s)",
            "0 + bs(x, df = 7, intercept = TRUE, %s)");
    double[] grid = Data.column(301, i -> i / 100.0 - 1);
    for (int seed = 0; seed < 80; seed++) {
      String shape = shapes.get(seed / 2 % 8);
      String formula =
          "y ~ " + terms.get(seed % 5).formatted("shape = c('" + shape.replace(" ", "', '") + "')");
      Fit fit =
          wavy(200 + 10 * seed, seed)
              .fit(
                  formula,
                  Settings.of(0.05, 0.5, 0.8)
                      .with(FitMethod.EXACT, 1 + seed % 3, ErrorMethod.NONE));
      assertThat(fit.diagnostics().optimal()).as("%d %s", seed, formula).containsOnly(true);
      double direction = shape.startsWith("in") ? 1 : shape.startsWith("de") ? -1 : 0;
      double bend = shape.endsWith("convex") ? 1 : shape.endsWith("concave") ? -1 : 0;
      for (int k = 0; k < 9; k++) {
        double[] curve = along(fit, k / 3, "g" + k % 3, grid);
        assertThat(
                IntStream.range(2, grid.length)
                    .mapToDouble(
                        i ->
                            Math.min(
                                direction * (curve[i] - curve[i - 1]),
                                bend * (curve[i] - 2 * curve[i - 1] + curve[i - 2])))
                    .min()
                    .orElseThrow())
            .as("%d %s", seed, formula)
            .isGreaterThan(-1e-11);
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "bs(x, shape = 'convex') * z | would break the shape",
        "s(x, shape = 'convex', by = z) | would break the shape",
        "bs(x, shape = 'increasing') + x:z | the term x:z would break",
        "bs(x, shape = 'increasing') + offset(-x) | the term offset(-x) would break",
        "s(x):s(z) | cannot be part of",
        "bs(x, shape = 'increasng') | Did you mean",
        "bs(x, shape = c('convex', 'concave')) | contradict",
        "s(x, lambda = -1) | must not be negative",
        "log(s(x)) | s"
      })
  void refusesWhatItCannotKeep(String terms, String message) {
    assertThatThrownBy(() -> wavy(200, 0).fit("y ~ " + terms, 0.5))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aHugePenaltyLeavesAQuadraticAndNoneLeavesTheSpline() {
    for (String[] pair :
        new String[][] {
          {"s(experience, lambda = 1e9)", "poly(experience, 2)"},
          {"s(experience, df = 9, lambda = 0)", "bs(experience, df = 9)"}
        }) {
      Settings settings = Settings.of(0.3).with(FitMethod.EXACT, 0, ErrorMethod.NONE);
      Fit fit = WAGES.fit("log(wage) ~ " + pair[0], settings);
      assertThat(fit.diagnostics().optimal()).containsOnly(true);
      assertThat(fit.diagnostics().losses()[0])
          .isCloseTo(
              WAGES.fit("log(wage) ~ " + pair[1], settings).diagnostics().losses()[0],
              withinPercentage(1e-7));
    }
  }

  /** The median is a whole number over long stretches, beside which residuals fade to nothing. */
  @Test
  void aCurveThroughWholeNumbersIsProven() {
    for (int seed = 0; seed < 4; seed++) {
      Random random = new Random(seed);
      double[] x = Data.column(3000, i -> random.nextDouble());
      Fit fit =
          new Data()
              .with("x", x)
              .with("y", Data.column(3000, i -> Math.rint(Math.sin(x[i]) + random.nextGaussian())))
              .fit("y ~ s(x)", Settings.of(0.5).with(FitMethod.EXACT, 0, ErrorMethod.NONE));
      assertThat(fit.diagnostics().optimal()).containsOnly(true);
      // The true median is 0 until sin x reaches a half, and then 1.
      assertThat(along(fit, 0, "", new double[] {0.15, 0.95}))
          .containsExactly(new double[] {0, 1}, within(0.1));
    }
  }

  @Test
  void eachCategoryChoosesItsOwnRoughness() {
    Fit fit = wavy(6000, 2).fit("y ~ s(x, by = g)", 0.5);
    double[] grid = Data.column(50, i -> 0.02 + 0.96 * i / 49);
    for (int c = 0; c < 3; c++) {
      int frequency = 2 + 3 * c;
      assertThat(along(fit, 0, "g" + c, grid))
          .containsExactly(Data.column(50, i -> Math.sin(frequency * grid[i])), within(0.1));
    }
    List<Penalties.Smoothing> curves = fit.penalties().curves();
    assertThat(curves)
        .extracting(Penalties.Smoothing::label)
        .containsExactly("s(x):gg0", "s(x):gg1", "s(x):gg2");
    assertThat(curves.get(0).lambdas()[0]).isGreaterThan(3 * curves.get(2).lambdas()[0]);
  }

  /** The penalty settles the curve where a category has no rows, and where x has too few values. */
  @Test
  void columnsWithoutRowsAreKept() {
    Data data = wavy(900, 1);
    double[] x = data.frame().numbers("x");
    data.with("g", Arrays.stream(x).mapToObj(value -> value < 0.4 ? "low" : "high").toList());
    Fit fit = data.fit("y ~ s(x, by = g)", 0.5);
    assertThat(fit.diagnostics().optimal()).containsOnly(true);
    assertThat(fit.coordinates().width()).isEqualTo(fit.design().names().size());
    assertThat(fit.covariance().has(0)).isTrue();
  }

  /**
   * Sin 8x falls over much of the range, so the shape is wrong there by far more than the noise.
   */
  @Test
  void bandsDoNotTrustAShape() {
    Random random = new Random(4);
    double[] x = Data.column(3000, i -> random.nextDouble());
    Fit fit =
        new Data()
            .with("x", x)
            .with("y", Data.column(3000, i -> Math.sin(8 * x[i]) + 0.3 * random.nextGaussian()))
            .fit("y ~ bs(x, df = 10, shape = 'increasing')", 0.5);
    double[] grid = Data.column(40, i -> 0.02 + i / 41.0);
    Interval[][] band =
        Curves.estimate(
            new Bands(fit, new Confidence(0.95, 1000, 1)),
            LocalTable.of(new Data().with("x", grid).frame(), 1),
            Query.QUANTILE,
            Bands.Uniformity.BOTH,
            false,
            Progress.silent());
    IntStream.range(0, 40)
        .forEach(
            i ->
                assertThat(Math.sin(8 * grid[i]))
                    .isBetween(band[i][0].bandLower(), band[i][0].bandUpper()));
  }
}
