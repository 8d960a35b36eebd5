package dev.qrp.estimators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.common.Text;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import dev.qrp.shards.Budget;
import dev.qrp.testing.Csv;
import dev.qrp.testing.Data;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The fits that R's quantreg gives; scripts/reference/quantreg.R writes the expected values. */
class ReferenceTest {
  private static final double[] TAUS = {0.1, 0.25, 0.5, 0.75, 0.9};
  private static final String WAGES =
      "log(wage) ~ education + ethnicity + smsa + region + parttime + bs(experience, df = 8)";
  private static final Csv CPS = Csv.example("cps1988.csv");

  private static double standardError(Fit fit, int column, int level) {
    double[] path =
        Arithmetic.weightedSum(fit.loadingsOf(column), fit.covariance().factors()[level]);
    return Math.sqrt(TAUS[level] * (1 - TAUS[level]) * Arithmetic.dot(path, path));
  }

  @ParameterizedTest
  @CsvSource({"KER, se_ker, 1", "NID, se_nid, 1", "KER, se_ker, 5", "NID, se_nid, 5"})
  void engelEqualsQuantreg(ErrorMethod errors, String column, int shards) {
    Fit fit =
        Csv.example("engel.csv")
            .data()
            .fit("foodexp ~ income", Settings.of(TAUS).with(FitMethod.EXACT, shards, errors));
    for (int k = 0; k < TAUS.length; k++) {
      Csv expected = Csv.resource("reference/engel.csv").where("tau", Text.plain(TAUS[k]));
      for (int j = 0; j < 2; j++) {
        assertThat(Data.coefficients(fit, k)[j])
            .isCloseTo(expected.numbers("estimate")[j], withinPercentage(1e-8));
        assertThat(standardError(fit, j, k))
            .isCloseTo(expected.numbers(column)[j], withinPercentage(1e-5));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"1,", "7,", "64,", "1,wage", "7,wage", "64,wage", "7,region", "64,region"})
  void wagesEqualQuantregHoweverSharded(int shards, String sortedBy) {
    Csv rows =
        sortedBy == null
            ? CPS
            : CPS.sorted(
                sortedBy.equals("wage")
                    ? Comparator.comparingDouble(row -> Double.parseDouble(row.get("wage")))
                    : Comparator.comparing(row -> row.get("region")));
    Fit fit =
        rows.data().fit(WAGES, Settings.of(TAUS).with(FitMethod.EXACT, shards, ErrorMethod.KER));
    assertThat(fit.diagnostics().optimal()).containsOnly(true);
    for (int k = 0; k < TAUS.length; k++) {
      Csv expected = Csv.resource("reference/cps1988.csv").where("tau", Text.plain(TAUS[k]));
      assertThat(fit.design().names()).isEqualTo(expected.text("term"));
      assertThat(fit.diagnostics().losses()[k])
          .isCloseTo(expected.numbers("loss")[0], withinPercentage(1e-7));
      // With ties the minimiser is not unique, so the rest can only be close.
      for (int j = 0; j < expected.rows().size(); j++) {
        double error = expected.numbers("se_ker")[j];
        assertThat(Data.coefficients(fit, k)[j])
            .isCloseTo(expected.numbers("estimate")[j], within(0.2 * error));
        assertThat(standardError(fit, j, k)).isCloseTo(error, withinPercentage(2));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "redundant-column, \"c\"",
    "large-powers,",
    "tiny-response,",
    "epoch-millis,",
    "three-valued-response, discrete",
    "mostly-zero, mass at zero",
    "constant-response, degenerate",
    "thin-tail, too few rows lie beyond",
    "knots-collide, knots were merged",
    "weights-with-zeros,",
    "missing-cells, dropped 3 rows",
    "rare-level, fewer than 20 rows"
  })
  void awkwardInputsReachTheLeastLoss(String name, String warning) {
    Csv expected = Csv.resource("awkward/expected.csv").where("file", name + ".csv");
    Data data =
        Csv.resource("awkward/" + name + ".csv").data().weightedBy(expected.text("weights").get(0));
    for (int shards : new int[] {1, 3, 40}) {
      for (Budget budget : List.of(new Budget(1e4, 1e4, 1e4), new Budget(30, 60, 80))) {
        Fit fit =
            Estimator.fit(
                data.job(
                        expected.text("formula").get(0),
                        Data.exact(shards, expected.numbers("tau")))
                    .withBudget(budget));
        assertThat(fit.diagnostics().optimal()).containsOnly(true);
        for (int k = 0; k < expected.rows().size(); k++) {
          assertThat(fit.diagnostics().losses()[k])
              .isCloseTo(expected.numbers("loss")[k], withinPercentage(1e-7));
        }
        if (warning == null) {
          // Some of these inputs are so small that their outer levels rest on few rows.
          assertThat(fit.diagnostics().messages())
              .allMatch(line -> line.contains("may cover too seldom at levels 0.1, 0.9"));
        } else {
          assertThat(fit.diagnostics().messages()).anyMatch(line -> line.contains(warning));
        }
      }
    }
  }
}
