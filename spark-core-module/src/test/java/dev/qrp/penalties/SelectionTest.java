package dev.qrp.penalties;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.common.Names;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Estimator;
import dev.qrp.inference.Bands;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.Interval;
import dev.qrp.model.Fit;
import dev.qrp.model.Penalties;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.testing.Data;
import dev.qrp.testing.Oracle;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;

/** The rules that choose the lasso's λ, and the errors after it. */
class SelectionTest {
  private static double[][] normals(int rows, int width, Random random) {
    return IntStream.range(0, rows)
        .mapToObj(i -> Data.column(width, j -> random.nextGaussian()))
        .toArray(double[][]::new);
  }

  private static Data sparseTruth(int rows, int width) {
    Random random = new Random(1);
    double[][] x = normals(rows, width, random);
    return new Data()
        .withColumns(x)
        .with("y", Data.column(rows, i -> 2 * x[i][0] - x[i][1] + x[i][2] + random.nextGaussian()));
  }

  private static Settings by(LassoSettings.Rule rule, double... taus) {
    return Settings.of(taus).with(Options.LASSO_RULE, Names.word(rule));
  }

  /** With independent columns, the largest of m gradients is that of m normals. */
  @Test
  void thePivotalRuleHasItsClosedForm() {
    Fit fit = sparseTruth(2000, 100).fit("y ~ .", by(LassoSettings.Rule.AUTO, 0.3));
    double largest =
        new NormalDistribution().inverseCumulativeProbability((1 + Math.pow(0.9, 0.01)) / 2);
    assertThat(fit.penalties().lasso().lambdas()[0])
        .isCloseTo(1.1 * largest * Math.sqrt(0.21 / 2000), withinPercentage(6));
    assertThat(fit.coordinates().origins()).containsExactly(0, 1, 2, 3);
  }

  @Test
  void copiesOfARowInOneClusterCountOnce() {
    Random random = new Random(2);
    double[][] x = normals(500, 30, random);
    Data copied =
        new Data()
            .withColumns(IntStream.range(0, 2000).mapToObj(i -> x[i / 4]).toArray(double[][]::new))
            .with("y", Data.column(2000, i -> random.nextGaussian()))
            .with("c", Data.column(2000, i -> Math.floorDiv(i, 4)));
    double byRow =
        copied.fit("y ~ . - c", by(LassoSettings.Rule.AUTO, 0.5)).penalties().lasso().lambdas()[0];
    assertThat(
            copied
                .clusteredBy("c")
                .fit("y ~ . - c", by(LassoSettings.Rule.AUTO, 0.5))
                .penalties()
                .lasso()
                .lambdas()[0])
        .isCloseTo(2 * byRow, withinPercentage(10));
  }

  /** With as many clusters as folds, the folds are known, and each can be fitted by itself. */
  @Test
  void crossValidationEqualsSeparateFits() {
    Data data = sparseTruth(240, 70);
    data.with("c", Data.column(240, i -> i % 3)).clusteredBy("c");
    double[] lambdas = {0.2, 0.05, 0.04, 0.005};
    Fit fit =
        data.fit(
            "y ~ . - c",
            Settings.of(0.25, 0.5)
                .with(Options.LASSO_RULE, "cv")
                .with(Options.LAMBDAS, lambdas)
                .with(Options.STANDARDISE, false)
                .with(Options.FOLDS, 3));
    List<Penalties.Step> path = fit.penalties().lasso().path();
    assertThat(path).hasSize(8);
    for (Penalties.Step step : path) {
      Settings given = LassoTest.lasso(step.lambda(), false, 1, step.tau());
      double[] losses =
          Data.column(
              3,
              fold -> {
                double[] seen = Data.column(240, i -> i % 3 == fold ? 0 : 1);
                Fit part =
                    sparseTruth(240, 70).with("w", seen).weightedBy("w").fit("y ~ . - w", given);
                return Oracle.loss(
                        data.frame().numbers("y"),
                        data.fitted(part, 0),
                        Data.column(240, i -> 1 - seen[i]),
                        step.tau())
                    / 80;
              });
      double mean = Arithmetic.sum(losses) / 3;
      assertThat(step.cvLoss()).isCloseTo(mean, withinPercentage(1e-7));
      assertThat(step.cvError())
          .isCloseTo(
              Math.sqrt(Arrays.stream(losses).map(loss -> Math.pow(loss - mean, 2)).sum() / 6),
              withinPercentage(1e-5));
      Fit whole = data.fit("y ~ . - c", given);
      assertThat(step.loss())
          .isCloseTo(whole.diagnostics().losses()[0] / 240, withinPercentage(1e-7));
      assertThat(step.nonzero()).isEqualTo(whole.penalties().lasso().nonzero()[0]);
    }
    assertThat(fit.penalties().lasso().lambdas()[1])
        .isEqualTo(
            Collections.min(path.subList(4, 8), Comparator.comparingDouble(Penalties.Step::cvLoss))
                .lambda());
  }

  @Test
  void foldsAndLambdasSharePassesAndIgnoreThePartitions() {
    Data data = sparseTruth(400, 40);
    Fit fit = data.fit("y ~ .", by(LassoSettings.Rule.CV, 0.5));
    List<Penalties.Step> path = fit.penalties().lasso().path();
    assertThat(path.get(0).nonzero()).isZero();
    assertThat(path.get(1).nonzero()).isPositive();
    assertThat(fit.penalties().lasso().lambdas()[0])
        .isGreaterThan(path.get(path.size() - 1).lambda());
    assertThat(fit.diagnostics().passes()).isLessThan(6 * path.size() / 2);
    Fit other =
        Estimator.fit(
            LocalTable.of(data.frame(), 7), data.spec("y ~ ."), by(LassoSettings.Rule.CV, 0.5));
    assertThat(Data.coefficients(other, 0))
        .containsExactly(Data.coefficients(fit, 0), within(1e-10));
  }

  /** x1 drives d, and has so small a coefficient of its own that the lasso drops it. */
  @Test
  void theFocusIsRefittedWithWhatPredictsIt() {
    Random random = new Random(3);
    double[][] x = normals(1500, 50, random);
    double[] d = Data.column(1500, i -> x[i][0] + 0.3 * random.nextGaussian());
    Data data =
        new Data()
            .withColumns(x)
            .with("d", d)
            .with(
                "y",
                Data.column(1500, i -> d[i] + 0.4 * x[i][0] + x[i][1] + random.nextGaussian()));
    Fit fit =
        data.fit(
            "y ~ .",
            Settings.of(0.5)
                .with(Options.LASSO_RULE, "auto")
                .with(Options.FOCUS, new String[] {"d"}));
    assertThat(fit.penalties().lasso().nonzero()).containsExactly(1);
    assertThat(fit.coordinates().origins()).contains(1, 2).hasSizeLessThan(9);
    Interval[][] table = new Bands(fit, new Confidence(0.95, 500, 1)).ofCoefficients();
    assertThat(table[51][0].error())
        .isCloseTo(Math.sqrt(Math.PI / 2 / 1500) / 0.3, withinPercentage(35));
    assertThat(table[51][0].estimate()).isCloseTo(1, within(0.3));
    assertThat(Arrays.stream(table, 0, 51))
        .allMatch(
            row ->
                Double.isNaN(row[0].error())
                    && Double.isNaN(row[0].bandLower())
                    && Double.isFinite(row[0].estimate()));
  }

  @Test
  void aFocusThatOtherColumnsExplainIsDropped() {
    Data data = sparseTruth(300, 10);
    data.with(
        "d", Arithmetic.combine(1, data.frame().numbers("x5"), 1, data.frame().numbers("x6")));
    Fit fit =
        data.fit(
            "y ~ .",
            Settings.of(0.5)
                .with(Options.LASSO_RULE, "auto")
                .with(Options.FOCUS, new String[] {"d"}));
    assertThat(fit.isDropped(11)).isTrue();
    assertThat(fit.diagnostics().messages())
        .anyMatch(warning -> warning.contains("redundant column: \"d\""));
  }

  @Test
  void aShapeHoldsBesideTheLasso() {
    Data data = sparseTruth(500, 20);
    Fit fit = data.fit("y ~ . - x2 + s(x2, shape = 'increasing')", by(LassoSettings.Rule.CV, 0.5));
    assertThat(fit.diagnostics().optimal()).containsOnly(true);
    // The truth falls in x2, so the best rising curve is flat.
    assertThat(Arrays.stream(Data.coefficients(fit, 0)).skip(20))
        .allMatch(value -> value > -1e-12 && value < 0.5);
    assertThat(Data.coefficients(fit, 0)[1]).isCloseTo(2, within(0.4));
  }
}
