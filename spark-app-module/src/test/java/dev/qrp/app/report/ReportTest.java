package dev.qrp.app.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.app.testing.Run;
import dev.qrp.common.Progress;
import dev.qrp.ml.Parameters;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.service.FitRequest;
import dev.qrp.service.Reader;
import dev.qrp.source.Source;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

/** The text of whole reports, on rows where y bends in x and one weight in ten is zero. */
class ReportTest {
  private static final Dataset<Row> ROWS =
      Run.spark()
          .range(0, 3000, 1, 2)
          .selectExpr(
              "id / 1500 - 1 as x", "id % 50 as school", "sign(id % 10) as w", "randn(1) as e")
          .selectExpr("*", "2 * x * x + e as y", "concat('<c', school % 20, '>') as g");

  private static QuantileRegression estimator(String formula) {
    return new QuantileRegression()
        .setFormula(formula)
        .setQuantileProbabilities(0.1, 0.25, 0.5, 0.75, 0.9)
        .setDraws(199);
  }

  /** Without the drawings, and on one line. */
  private static String text(QuantileRegression estimator) {
    Progress progress = Progress.silent();
    FitRequest.Fitted fitted =
        new FitRequest(List.of(Parameters.settings(estimator)), true)
            .run(Reader.of(Source.of(ROWS)), stage -> {}, progress)
            .get(0);
    String html =
        Report.html(fitted, fitted.model().coefficients().rows(), List.of(), "qrp", progress);
    assertThat(progress.messages()).isEmpty();
    return html.replaceAll("(?s)<svg.*?</svg>", "[plot]")
        .replace("&#61;", "=")
        .replace("&quot;", "\"")
        .replaceAll("\\s+", " ");
  }

  @Test
  void aLineThroughACurveIsShownNotToFit() {
    assertThat(text(estimator("y ~ x + g").setStandardErrors("ker")))
        .contains(
            "Standard errors: ker,",
            "assumes that the model is right; rows count as independent",
            "cannot resolve any below 0.005",
            "Only the 15 largest of 20 groups are drawn",
            "The light band holds along the whole curve")
        .containsPattern(
            "x</figcaption> \\[plot\\] <p>The fitted quantiles are far off in \\d+ of 10")
        .containsPattern("g</figcaption> \\[plot\\] <p>No group is far off")
        .doesNotContain("<c1", "p = 0.005)");
  }

  @Test
  void aRightModelHasNoFinding() {
    assertThat(text(estimator("y ~ bs(x)")))
        .contains("Smooth terms", "No group is far off")
        .doesNotContain("are far off", "bs(x)1", "No effect");
  }

  @Test
  void theErrorsThatAutoChoseAndTheZeroWeightsAreStated() {
    assertThat(text(estimator("y ~ x").setWeightCol("w")))
        .contains("3,000 rows (300 with zero weight)")
        .containsPattern("Standard errors: (boot|window) \\(chosen by auto\\)")
        .doesNotContain("random sample");
    assertThat(text(estimator("y ~ x").setStandardErrors("window")))
        .contains("Standard errors: window, a sandwich")
        .doesNotContain("zero weight");
  }

  @Test
  void clustersAreNamed() {
    assertThat(text(estimator("y ~ x").setClusterCol("school"))).contains("clustered by school");
  }

  @Test
  void withoutErrorsNothingSpeaksOfBandsOrTests() {
    assertThat(text(estimator("y ~ x + bs(school)").setStandardErrors("none")))
        .contains("Standard errors: none")
        .doesNotContain("band holds", "rejected", "p-value", "jumps");
  }
}
