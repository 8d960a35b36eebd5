package dev.qrp.penalties;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.matrix.Block;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.testing.Csv;
import dev.qrp.testing.Data;
import dev.qrp.testing.Oracle;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.util.Combinations;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The lasso's optimum, against quantreg, scikit-learn and brute force. */
class LassoTest {
  private static final String WAGES =
      "log(wage) ~ (education + experience + ethnicity + smsa + region + parttime)^2";

  static Settings lasso(double lambda, boolean standardise, int shards, double... taus) {
    return Data.exact(shards, taus)
        .with(Options.LAMBDA, lambda)
        .with(Options.STANDARDISE, standardise);
  }

  private static Data wide() {
    double[][] x =
        IntStream.rangeClosed(1, 60)
            .mapToObj(
                i ->
                    Data.column(
                        150,
                        j ->
                            (37 * i * (j + 1) * (j + 1) + 11 * i * i + 7 * (j + 1))
                                % 1009
                                / 1009.0))
            .toArray(double[][]::new);
    return new Data()
        .withColumns(x)
        .with(
            "y",
            Data.column(
                60,
                i -> 3 * x[i][0] - 2 * x[i][1] + x[i][4] + 53 * (i + 1) * (i + 1) % 101 / 50.0));
  }

  /** From R's coefficients and the design's rows alone. */
  private static double objective(
      Data data, Fit fit, int level, double lambda, boolean standardise) {
    Block rows = fit.design().block(data.frame());
    double[] coefficients = Data.coefficients(fit, level);
    double weight = Arithmetic.sum(rows.weights());
    double objective =
        Oracle.loss(
                rows.response(),
                rows.design().times(coefficients),
                rows.weights(),
                fit.taus()[level])
            / weight;
    for (int j = fit.design().hasIntercept() ? 1 : 0; j < coefficients.length; j++) {
      if (coefficients[j] != 0) {
        double[] unit = new double[coefficients.length];
        unit[j] = 1;
        objective +=
            lambda
                * Math.abs(coefficients[j])
                * (standardise ? deviation(rows.design().times(unit), rows.weights()) : 1);
      }
    }
    return objective;
  }

  private static double deviation(double[] values, double[] weights) {
    double mean = Arithmetic.dot(values, weights) / Arithmetic.sum(weights);
    return Math.sqrt(
        Arithmetic.dot(Data.column(values.length, i -> Math.pow(values[i] - mean, 2)), weights)
            / Arithmetic.sum(weights));
  }

  @ParameterizedTest
  @CsvSource({"lasso.csv, 1", "lasso.csv, 12", "lasso-sklearn.csv, 1", "lasso-sklearn.csv, 4"})
  void reachesThePeersObjective(String file, int shards) {
    Csv wages = Csv.example("cps1988.csv");
    Map<String, Data> tables = new HashMap<>();
    for (Map<String, String> line : Csv.resource("reference/" + file).rows()) {
      boolean plain = line.get("plain").equals("TRUE");
      boolean isWide = line.get("data").equals("wide");
      Data data =
          tables.computeIfAbsent(
              line.get("data") + plain,
              key -> {
                Data rows = isWide ? wide() : wages.data();
                return plain
                    ? rows
                    : rows.with("w", Data.column(rows.frame().rows(), i -> 1 + (i + 1) % 3))
                        .weightedBy("w");
              });
      double lambda = Double.parseDouble(line.get("lambda"));
      Fit fit =
          data.fit(
              isWide ? plain ? "y ~ ." : "y ~ . - w" : WAGES,
              lasso(lambda, !plain, shards, Double.parseDouble(line.get("tau"))));
      assertThat(fit.diagnostics().optimal()).as("%s", line).containsOnly(true);
      assertThat(objective(data, fit, 0, lambda, !plain))
          .as("%s", line)
          .isCloseTo(Double.parseDouble(line.get("objective")), withinPercentage(1e-6))
          .isCloseTo(fit.penalties().objectives()[0], withinPercentage(1e-9));
      double[] coefficients = Data.coefficients(fit, 0);
      assertThat(Arrays.stream(coefficients))
          .noneMatch(value -> value != 0 && Math.abs(value) < 1e-9);
      assertThat(Arrays.stream(coefficients).skip(1).filter(value -> value != 0))
          .hasSize(fit.penalties().lasso().nonzero()[0])
          .hasSizeLessThan(60);
    }
  }

  /** Whole numbers give ties, copies of columns, constant columns and more columns than rows. */
  @Test
  void smallProblemsEqualBruteForce() {
    for (int seed = 0; seed < 400; seed++) {
      Random random = new Random(seed);
      int rows = 2 + random.nextInt(7);
      int width = 1 + random.nextInt(4);
      boolean whole = random.nextBoolean();
      boolean intercept = random.nextInt(4) > 0;
      boolean standardise = random.nextBoolean();
      IntToDoubleFunction draw = i -> whole ? random.nextInt(3) : random.nextGaussian();
      double[][] x =
          IntStream.range(0, rows).mapToObj(i -> Data.column(width, draw)).toArray(double[][]::new);
      double[] y = Data.column(rows, draw);
      double[] weights = Data.column(rows, i -> 1 + random.nextInt(3));
      double tau = (1 + random.nextInt(9)) / 10.0;
      double lambda = Math.pow(10, -3 * random.nextDouble());
      Data data = new Data().withColumns(x).with("y", y).with("w", weights).weightedBy("w");
      Fit fit =
          data.fit(
              intercept ? "y ~ . - w" : "y ~ 0 + . - w",
              lasso(lambda, standardise, 1 + seed % 3, tau));
      double[] loads =
          Arrays.stream(Arithmetic.transpose(x))
              .mapToDouble(column -> lambda * (standardise ? deviation(column, weights) : 1))
              .toArray();
      assertThat(fit.diagnostics().optimal()).as("seed %d", seed).containsOnly(true);
      assertThat(objective(data, fit, 0, lambda, standardise))
          .as("seed %d", seed)
          .isCloseTo(bruteForce(x, y, weights, tau, loads, intercept), within(1e-10));
    }
  }

  /** An optimum passes through as many rows and coordinate planes as there are columns. */
  private static double bruteForce(
      double[][] x, double[] y, double[] weights, double tau, double[] loads, boolean intercept) {
    int width = loads.length + (intercept ? 1 : 0);
    double[][] design =
        Arrays.stream(x)
            .map(row -> Data.column(width, j -> j < row.length ? row[j] : 1))
            .toArray(double[][]::new);
    double[][] planes =
        Stream.concat(Arrays.stream(design), Arrays.stream(Arithmetic.identity(width)))
            .toArray(double[][]::new);
    double least = Double.POSITIVE_INFINITY;
    for (int[] subset : new Combinations(planes.length, width)) {
      var solver =
          new LUDecomposition(
                  MatrixUtils.createRealMatrix(
                      Arrays.stream(subset).mapToObj(i -> planes[i]).toArray(double[][]::new)))
              .getSolver();
      if (solver.isNonSingular()) {
        double[] coefficients =
            solver
                .solve(
                    MatrixUtils.createRealVector(
                        Data.column(width, at -> subset[at] < y.length ? y[subset[at]] : 0)))
                .toArray();
        least =
            Math.min(
                least,
                Oracle.loss(y, Arithmetic.times(design, coefficients), weights, tau)
                        / Arithmetic.sum(weights)
                    + Arithmetic.dot(loads, Arrays.stream(coefficients).map(Math::abs).toArray()));
      }
    }
    return least;
  }

  /** The optimality condition, checked on every column by an oracle that knows only plain rows. */
  @ParameterizedTest
  @ValueSource(strings = {"continuous", "mostly zero", "whole"})
  void manyRowsAndLevelsMeetTheOptimalityCondition(String response) {
    Random random = new Random(3);
    int rows = 30_000;
    int width = 60;
    double[][] x =
        IntStream.range(0, rows)
            .mapToObj(
                i -> Data.column(width, j -> random.nextInt(8) == 0 ? 1 + random.nextInt(2) : 0))
            .toArray(double[][]::new);
    double[] y =
        Data.column(
            rows, i -> x[i][0] - x[i][7] + 0.2 * x[i][50] + (1 + x[i][3]) * random.nextGaussian());
    Arrays.setAll(
        y,
        i ->
            response.equals("whole")
                ? Math.rint(y[i])
                : response.equals("continuous") ? y[i] : Math.max(0, y[i] - 0.5));
    double lambda = 0.001;
    Fit fit =
        new Data().withVectors("v", x).with("y", y).fit("y ~ v", lasso(lambda, false, 4, 0.3, 0.8));
    assertThat(fit.diagnostics().optimal()).containsOnly(true);
    // A row and its opposite have the loss |r| at any level.
    double[][] design =
        Stream.concat(
                Arrays.stream(x).map(row -> Data.column(width + 1, j -> j == 0 ? 1 : row[j - 1])),
                Arrays.stream(Arithmetic.identity(width + 1))
                    .skip(1)
                    .flatMap(unit -> Stream.of(unit, Arithmetic.scaled(-1, unit))))
            .toArray(double[][]::new);
    double[] weights = Data.column(design.length, i -> i < rows ? 1 : lambda * rows);
    for (int k = 0; k < 2; k++) {
      assertThat(
              Oracle.subgradientGap(
                  design,
                  Arrays.copyOf(y, design.length),
                  Arithmetic.times(design, Data.coefficients(fit, k)),
                  weights,
                  fit.taus()[k]))
          .isLessThan(0.01);
    }
  }

  @Test
  void unitsAndOriginsDoNotChangeAStandardisedFit() {
    Data data = wide();
    Fit plain = data.fit("y ~ .", lasso(0.02, true, 1, 0.4));
    double[] first = data.frame().numbers("x1");
    double[] second = data.frame().numbers("x2");
    Fit moved =
        data.with("x1", Data.column(60, i -> 1e12 + 1e7 * first[i]))
            .with("x2", Arithmetic.scaled(1e-30, second))
            .fit("y ~ .", lasso(0.02, true, 1, 0.4));
    assertThat(moved.penalties().objectives()[0])
        .isCloseTo(plain.penalties().objectives()[0], withinPercentage(1e-7));
  }

  @Test
  void aHugePenaltyLeavesTheResponsesQuantile() {
    Data data = wide();
    double[] sorted = Arrays.stream(data.frame().numbers("y")).sorted().toArray();
    double[] coefficients = Data.coefficients(data.fit("y ~ .", lasso(1e200, true, 1, 0.51)), 0);
    assertThat(coefficients[0]).isEqualTo(sorted[30]);
    assertThat(Arrays.copyOfRange(coefficients, 1, coefficients.length)).containsOnly(0);
    assertThat(Data.coefficients(data.fit("y ~ 0 + .", lasso(1e200, true, 1, 0.51)), 0))
        .containsOnly(0);
  }

  @Test
  void onlyTheLassoLiftsTheLimitOnColumns() {
    Random random = new Random(5);
    double[][] x =
        IntStream.range(0, 300)
            .mapToObj(
                i ->
                    Data.column(
                        21_000,
                        j -> j == 20_500 || random.nextInt(500) == 0 ? random.nextGaussian() : 0))
            .toArray(double[][]::new);
    Data data =
        new Data()
            .withVectors("v", x)
            .with("y", Data.column(300, i -> 5 * x[i][20_500] + random.nextGaussian()));
    Fit fit = data.fit("y ~ v", lasso(0.1, true, 2, 0.5));
    assertThat(fit.coordinates().origins()).containsExactly(0, 20_501);
    assertThatThrownBy(() -> data.fit("y ~ v", 0.5))
        .hasMessageContaining("the limit is 2,000, or 50,000 with the lasso");
  }
}
