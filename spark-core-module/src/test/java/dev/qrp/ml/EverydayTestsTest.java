package dev.qrp.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.testing.Data;
import dev.qrp.testing.Spark;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;

/** Tests of chosen terms and levels, and the effect on a population's quantiles. */
class EverydayTestsTest {
  private final SparkSession spark = Spark.local();

  private QuantileRegressionModel engel(String formula, double... taus) {
    return new QuantileRegression()
        .setFormula(formula)
        .setQuantileProbabilities(taus)
        .setStandardErrors("nid")
        .fit(Spark.example(spark, "engel.csv"));
  }

  private static TestResult wald(
      QuantileRegressionModel model, Target target, Hypothesis hypothesis) {
    return model.test(target, hypothesis).rows().stream()
        .filter(row -> row.statistic().equals("wald"))
        .findFirst()
        .orElseThrow();
  }

  private static void assertIs(TestResult found, double f, double p) {
    assertThat(found.value()).isCloseTo(f, withinPercentage(1e-4));
    assertThat(found.pValue()).isCloseTo(p, withinPercentage(1e-2));
  }

  /** The values are those of quantreg 5.94's anova.rq with se = "nid". */
  @Test
  void theWaldTestIsQuantregs() {
    QuantileRegressionModel line = engel("foodexp ~ income", 0.1, 0.25, 0.5, 0.75, 0.9);
    Target income = Target.ofTerms("income");
    assertIs(
        wald(line, income.atLevels(0.25, 0.5, 0.75), Hypothesis.CONSTANT),
        15.55670079,
        2.449337759e-07);
    assertIs(
        wald(line, income.atLevels(0.1, 0.9), Hypothesis.CONSTANT), 37.19125168, 2.240626795e-09);
    CurvePoint gap = line.curve(income.between(0.9, 0.1)).rows().get(0);
    assertThat(gap.estimate()).isCloseTo(0.6862995 - 0.4017658, within(1e-6));
    assertThat(Math.pow(gap.estimate() / gap.stdError(), 2))
        .isCloseTo(37.19125168, withinPercentage(1e-4));

    assertIs(
        wald(
            engel("foodexp ~ income + log(income) + sqrt(income)", 0.5),
            Target.ofTerms("log(income)", "sqrt(income)"),
            Hypothesis.ZERO),
        3.280653151,
        0.03936314441);
    assertIs(
        wald(
            engel("foodexp ~ income + log(income)", 0.25, 0.5, 0.75),
            Target.ofTerms().withVariables("income").atLevels(0.25, 0.75),
            Hypothesis.CONSTANT),
        15.62443803,
        2.69978508e-07);
  }

  /** The interval at the confidence 1 − p ends at zero. */
  @Test
  void aCoefficientsPValueAgreesWithItsInterval() {
    QuantileRegressionModel model = engel("foodexp ~ income + log(income)", 0.5);
    double p = model.coefficients().rows().get(1).pValue();
    // summary.rq has 0.1144, from Student's t.
    assertThat(p).isCloseTo(0.1144, within(0.002));
    assertThat(model.setConfidenceLevel(1 - p).coefficients().rows().get(1).lower())
        .isCloseTo(0, within(1e-7));
  }

  /**
   * With x 0 or 1 and y = x + (1 + x)e, a shift in x moves each row by 1 + e. The effect at q is
   * the mean of that among the rows at y = q.
   */
  @Test
  void theUnconditionalEffectHasItsClosedForm() {
    Dataset<Row> rows =
        spark
            .range(0, 60_000, 1, 2)
            .selectExpr("id % 2 as x", "id % 2 + (1 + id % 2) * randn(3) as y");
    QuantileRegressionModel model =
        new QuantileRegression()
            .setFormula("y ~ x")
            .setQuantileProbabilities(Data.column(49, k -> (k + 1) / 50.0))
            .setStandardErrors("ker")
            .fit(rows);
    NormalDistribution normal = new NormalDistribution();
    for (double q : new double[] {-0.5, 0.5, 2}) {
      double tau =
          (normal.cumulativeProbability(q) + normal.cumulativeProbability((q - 1) / 2)) / 2;
      double first = normal.density(q);
      double second = normal.density((q - 1) / 2) / 2;
      double truth = (first * (1 + q) + second * (1 + (q - 1) / 2)) / (first + second);
      MarginalQuantile effect =
          model.marginal(Target.at(rows.limit(2)).derivative("x"), tau).rows().get(0);
      assertThat(effect.stdError()).isBetween(0.005, 0.08);
      assertThat(effect.estimate()).isCloseTo(truth, within(3 * effect.stdError()));
    }
  }
}
