package dev.qrp.app.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.app.testing.Fitted;
import dev.qrp.app.testing.Run;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Inputs that are easily misread. Each expected median is quantreg's, on the rows that were
 * written.
 */
class FaultsTest {
  private static final Path FAULTS = Run.ROOT.resolve("spark-app-module/src/test/resources/faults");

  @TempDir Path folder;

  @ParameterizedTest
  @CsvFileSource(resources = "/faults/expected.csv", numLinesToSkip = 1)
  void anInputGivesQuantregsMedian(
      String input, String formula, long rows, String term, double median, String flags)
      throws IOException {
    Fitted fit =
        Fitted.median(
            folder,
            FAULTS.resolve(input),
            formula,
            flags == null ? new Object[0] : flags.split(" ", -1));
    assertThat(fit.rows()).isEqualTo(rows);
    assertThat(fit.coefficients().get(term)).isCloseTo(median, within(1e-8 * Math.abs(median)));
    assertThat(fit.coefficients().keySet()).noneMatch(name -> name.contains("index"));
  }

  @Test
  void longIdentifiersAreNamedInFullAndPredicted() throws IOException {
    Path text = FAULTS.resolve("long-ids.csv");
    Path parquet = folder.resolve("ids");
    Run.spark()
        .read()
        .option("header", true)
        .schema("y double, x double, account long")
        .csv(text.toString())
        .write()
        .parquet(parquet.toString());
    Fitted fit = Fitted.median(folder, parquet, "y ~ x + factor(account)");
    assertThat(fit.coefficients())
        .containsOnlyKeys(
            "(Intercept)",
            "x",
            "factor(account)9007199254740993",
            "factor(account)9007199254740994");
    assertThat(fit.coefficients().get("x")).isCloseTo(1.316930437, within(1e-8));
    Path scored = folder.resolve("scored.csv");
    Run.ok("predict", "--model", fit.folder(), "--input", text, "--output", scored);
    assertThat(Run.column(scored, "account")).isEqualTo(Run.column(text, "account"));
    assertThat(Double.parseDouble(Run.column(scored, "q0.5").get(1)))
        .isCloseTo(
            fit.coefficients().get("(Intercept)")
                + 0.46608963 * fit.coefficients().get("x")
                + fit.coefficients().get("factor(account)9007199254740993"),
            within(1e-12));
    Run.of(
            "fit",
            "--input",
            parquet,
            "--formula",
            "y ~ factor(account) + log(account)",
            "--output",
            folder.resolve("never"))
        .isRefusedWith("account", "more digits");
  }

  @Test
  void versionsAreDistinctClusters() throws IOException {
    assertThat(
            Fitted.median(
                    folder,
                    FAULTS.resolve("other-columns.csv"),
                    "y ~ x",
                    "--cluster",
                    "version",
                    "--se",
                    "auto")
                .warnings())
        .contains("20 clusters");
  }

  @Test
  void predictReturnsTheOtherCellsAsTyped() throws IOException {
    Path input = FAULTS.resolve("other-columns.csv");
    Path model = Fitted.median(folder, input, "y ~ x").folder();
    Path text = folder.resolve("scored.csv");
    Run.ok("predict", "--model", model, "--input", input, "--output", text);
    Run.ok("predict", "--model", model, "--input", input, "--output", folder.resolve("scored"));
    Dataset<Row> parquet = Run.spark().read().parquet(folder + "/scored");
    for (String name : List.of("version", "part", "rate")) {
      assertThat(Run.column(text, name)).isEqualTo(Run.column(input, name));
      assertThat(parquet.select(name).as(Encoders.STRING()).collectAsList())
          .isEqualTo(Run.column(input, name));
    }
    assertThat(Run.column(text, "y")).isEqualTo(Run.column(input, "y"));
    Path again = folder.resolve("again.csv");
    Run.ok(
        "predict",
        "--model",
        model,
        "--input",
        folder + "/scored/*",
        "--prefix",
        "p",
        "--output",
        again);
    assertThat(Run.column(again, "p0.5")).isEqualTo(Run.column(text, "q0.5"));
  }

  @ParameterizedTest
  @CsvSource({
    "parquet-schemas, y ~ x + count, count, 0.02947691889",
    "nanoseconds.parquet, y ~ x + at, at, -6.145151839e-08"
  })
  void anAwkwardColumnCanBeUsed(String input, String formula, String term, double median)
      throws IOException {
    assertThat(Fitted.median(folder, FAULTS.resolve(input), formula).coefficients().get(term))
        .isCloseTo(median, within(1e-7 * Math.abs(median)));
  }
}
