package dev.qrp.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.qrp.app.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandsTest {
  @TempDir static Path folder;
  private static Path fit;

  @BeforeAll
  static void fitEngel() {
    fit = folder.resolve("engel");
    Run.ok(
        "fit",
        "--input",
        Run.ENGEL,
        "--formula",
        "foodexp ~ income",
        "--taus",
        "0.1,0.25:0.75:0.25,0.9",
        "--se",
        "nid",
        "--output",
        fit);
  }

  @Test
  void fitWritesQuantregsNumbersUnderTheAgreedNames() throws IOException {
    Path table = fit.resolve("coefficients.csv");
    assertThat(Files.readAllLines(table))
        .hasSize(11)
        .startsWith("term,tau,estimate,std_error,lower,upper,band_lower,band_upper,p_value,df");
    // summary(rq(foodexp ~ income, 0.5, engel), se = "nid")
    assertThat(Run.column(table, "estimate").get(7)).startsWith("0.560180");
    assertThat(Run.column(table, "std_error").get(7)).startsWith("0.028277");
    JsonNode summary = new ObjectMapper().readTree(fit.resolve("fit.json").toFile());
    assertThat(summary.fieldNames())
        .toIterable()
        .containsExactly(
            "formula",
            "method",
            "rows",
            "rowsDropped",
            "shards",
            "passes",
            "rowsCollected",
            "warnings",
            "seconds",
            "levels",
            "standardErrors",
            "zeroWeightRows",
            "warningKinds",
            "warningTerms",
            "warningLevels",
            "penalties",
            "files");
    assertThat(summary.get("standardErrors").asText()).isEqualTo("nid");
    assertThat(summary.get("levels").get(0).fieldNames())
        .toIterable()
        .containsExactly("tau", "loss", "optimal", "remainder");
  }

  @Test
  void predictKeepsTheRowsTheirOrderAndTheirText() throws IOException {
    Path input =
        Files.writeString(
            folder.resolve("new.csv"),
            "id;note;income\n007;=1+1;1000,0\n12345678901234567890;b;NA\n3;c;0\n");
    Path output = folder.resolve("scored.csv");
    assertThat(
            Run.ok("predict", "--model", fit, "--input", input, "--output", output, "--taus", "0.5")
                .err())
        .contains("warning: no prediction for 1 row");
    assertThat(Files.readAllLines(output))
        .satisfiesExactly(
            line -> assertThat(line).isEqualTo("id,note,income,q0.5"),
            line -> assertThat(line).startsWith("007,'=1+1,1000,641.66"),
            line -> assertThat(line).isEqualTo("12345678901234567890,b,,"),
            line -> assertThat(line).startsWith("3,c,0,"));
    Run.ok(
        "predict",
        "--model",
        fit,
        "--input",
        input,
        "--output",
        output,
        "--taus",
        "0.5",
        "--raw",
        "--overwrite");
    assertThat(Run.column(output, "q0.5").get(2)).startsWith("81.482");
    Run.of(
            "predict",
            "--quiet",
            "--model",
            fit,
            "--input",
            input,
            "--output",
            output,
            "--invalid",
            "error",
            "--overwrite")
        .isRefusedWith("row 2", "income");
    Run.of("predict", "--model", fit, "--input", input, "--output", input, "--overwrite")
        .isRefusedWith("also the input");
    Run.of("predict", "--model", fit, "--input", output, "--output", folder + "/again.csv")
        .isRefusedWith("q0.5");
    assertThat(Run.column(output, "q0.5")).hasSize(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "curve --derivative income |"
            + " point,tau,estimate,std_error,lower,upper,band_lower,band_upper,income |"
            + " 1,0.1,0.40176",
        "cdf --y 641.6628 | point,y,estimate,std_error,lower,upper,band_lower,band_upper,income |"
            + " 1,641.6628,0.50000",
        "functional --name interquartile-range --contrast income=1,0 |"
            + " point,name,estimate,std_error,lower,upper | 1,interquartile-range,",
        "test --derivative income --null nonnegative | null,statistic,value,p_value |"
            + " nonnegative,ks,0,1"
      })
  void targetsHaveTheAgreedColumns(String call, String header, String firstRow) throws IOException {
    Path points = Files.writeString(folder.resolve("points.csv"), "income\n1000\n");
    Path output = folder.resolve("result.csv");
    Run.ok(
        Stream.concat(
                Stream.of(call.split(" ", -1)),
                Stream.of("--model", fit, "--at", points, "--output", output, "--overwrite"))
            .toArray());
    assertThat(Files.readString(output)).startsWith(header + "\n" + firstRow);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--input=nowhere.csv | no file nowhere.csv",
        "--formula=foodexp ~ incme | Did you mean \"income\"",
        "--formula=foodexp ~ (income | position",
        "--taus=0.5,1 | outside (0, 1)",
        "--taus=0.1:0.9:1e-9 | --taus lists more than the limit",
        "--taus=0.1:0.9:1e-4 | limit is 999",
        "--taus=half | takes a list",
        "--draws=1000000 | to 100,000",
        "--level=95 | 0.95",
        "--method=exakt | Did you mean",
        "--shards=-1 | from 0 to",
        "--wieghts=x | --weights",
        "--formula=foodexp ~ java_method(income) | no function",
        "--config=nowhere | config file",
        "--cluster=nobody | no column \"nobody\""
      })
  void aMistakeGetsOneLineAndStatusTwo(String flag, String message) {
    Run.of(
            "fit",
            "--input",
            Run.ENGEL,
            "--formula",
            "foodexp ~ income",
            "--output",
            folder.resolve("never"),
            flag)
        .isRefusedWith(message);
    assertThat(folder.resolve("never")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"'' | empty", "y,x | empty", "PAR1 and no more | Parquet"})
  void anUnusableFileIsRefusedAndTheEarlierFitStays(String content, String message)
      throws IOException {
    Run.of(
            "fit",
            "--input",
            Files.writeString(folder.resolve("bad"), content),
            "--formula",
            "y ~ x",
            "--output",
            fit,
            "--overwrite")
        .isRefusedWith(message);
    assertThat(fit.resolve("coefficients.csv")).content().contains("income");
  }

  @Test
  void evaluateByScoresEachTenth() throws IOException {
    Path output = folder.resolve("tenths.csv");
    Run.ok("evaluate", "--model", fit, "--input", Run.ENGEL, "--by", "income", "--output", output);
    assertThat(Files.readAllLines(output))
        .hasSize(1 + 10 * 5)
        .startsWith("group,rows,tau,loss,coverage,coverage_lower,coverage_upper");
    // prop.test(4, 24, correct = FALSE), for the fifth tenth at 0.25.
    assertThat(Files.readAllLines(output).get(22))
        .matches("from 800.8 to 884,24,0.25,[\\d.]+,0.1666\\d+,0.066786\\d+,0.358530\\d+");
    assertThat(Run.ok("evaluate", "--model", fit, "--input", Run.ENGEL, "--by", "foodexp").err())
        .contains("warning: the groups depend on the response");
    Run.of("evaluate", "--model", fit, "--input", Run.ENGEL, "--by", "incom")
        .isRefusedWith("Did you mean \"income\"");
  }

  @Test
  void aPoorFitIsAWarningInFitAndInEvaluate() throws IOException {
    Path input =
        Files.write(
            folder.resolve("bent.csv"),
            Stream.concat(
                    Stream.of("y,x,side"),
                    IntStream.range(-500, 500)
                        .mapToObj(
                            i ->
                                (i * i / 1e5 + Math.sin(i))
                                    + ","
                                    + i
                                    + (Math.abs(i) > 250 ? ",=outer" : ",inner")))
                .toList());
    Path bent = folder.resolve("bent");
    assertThat(
            Run.ok("fit", "--input", input, "--formula", "y ~ x", "--taus", "0.5", "--output", bent)
                .err())
        .containsOnlyOnce("warning: the fitted quantiles are far off");
    assertThat(bent.resolve("fit.json")).content().contains("far off");
    Path output = folder.resolve("sides.csv");
    assertThat(
            Run.ok(
                    "evaluate",
                    "--model",
                    bent,
                    "--input",
                    input,
                    "--by",
                    "side",
                    "--output",
                    output)
                .err())
        .contains("far off in 2 of 2 groups", "Consider that column");
    assertThat(Run.column(output, "group")).containsExactly("'=outer", "inner");
  }

  @Test
  void sampledPointsAddTheirOwnError() throws IOException {
    Path points = Files.writeString(folder.resolve("two.csv"), "income\n900\n1100\n");
    Path output = folder.resolve("mean.csv");
    Run.ok("curve", "--model", fit, "--at", points, "--average", "--output", output);
    double fixed = Double.parseDouble(Run.column(output, "std_error").get(2));
    Run.ok(
        "curve",
        "--model",
        fit,
        "--at",
        points,
        "--average",
        "--sampled",
        "--output",
        output,
        "--overwrite");
    // The mean income has a standard error of 100, and the median's slope is 0.5601806.
    assertThat(Double.parseDouble(Run.column(output, "std_error").get(2)))
        .isCloseTo(Math.hypot(fixed, 56.01806), within(1e-4));
    Run.of("curve", "--model", fit, "--at", points, "--sampled").isRefusedWith("needs --average");
  }

  @Test
  void theLeastPValueIsCalledABound() {
    assertThat(Run.ok("test", "--model", fit, "--term", "income", "--draws", "999").out())
        .contains("For ks and cvm, read p <= 0.001");
    assertThat(Run.ok("test", "--model", fit, "--term", "income", "--null", "nonnegative").out())
        .doesNotContain("read p");
  }

  @Test
  void aCatalogTableIsRead() {
    Run.spark().range(101).selectExpr("id as y").createOrReplaceTempView("numbers");
    assertThat(
            Run.ok(
                    "fit",
                    "--table",
                    "numbers",
                    "--formula",
                    "y ~ 1",
                    "--taus",
                    "0.5",
                    "--se",
                    "none",
                    "--output",
                    folder.resolve("table"))
                .out())
        .containsPattern("\\(Intercept\\) +50\n");
    Run.of("fit", "--table", "nothing", "--formula", "y ~ 1", "--output", folder.resolve("never"))
        .isRefusedWith("nothing");
  }

  @Test
  void theReportEscapesUsersTextAndHidesSecrets() throws IOException {
    Path input =
        Files.write(
            folder.resolve("markup.csv"),
            Stream.concat(
                    Stream.of("y,<b>x,g"),
                    IntStream.range(0, 400)
                        .mapToObj(
                            i -> Math.sin(i) + "," + i + "," + (i % 2 == 0 ? "<i>" : "<script>")))
                .toList());
    Run.ok(
        "fit",
        "--input",
        input,
        "--formula",
        "y ~ g * bs(`<b>x`)",
        "--taus",
        "0.5",
        "--conf",
        "spark.hadoop.fs.s3a.secret.key=hunter2",
        "--output",
        folder.resolve("markup"));
    String html = Files.readString(folder.resolve("markup/report.html"));
    assertThat(html)
        .contains("g&lt;script&gt;", "No effect")
        .doesNotContain("<script", "<b>", "<i>", "hunter2");
    assertThat(html.split("<svg", -1)).hasSize(1 + 2 + 2 + 2);
  }

  /**
   * The median's line, 81.48 + 0.5602x, and the lower quartile's, 95.48 + 0.4741x, meet at x =
   * 162.7.
   */
  @Test
  void crossingsAreCountedAndMeasured() throws IOException {
    Path points =
        Files.writeString(
            folder.resolve("incomes.csv"), "income,note\n0,a\n160,a\n165,a\n,a\n1000,a\n");
    Path table = folder.resolve("crossings.csv");
    assertThat(Run.ok("crossings", "--model", fit, "--at", points, "--output", table).err())
        .contains("no prediction for 1 row");
    assertThat(Files.readAllLines(table).get(2)).startsWith("0.25,0.5,4,0.5,14.00");
  }
}
