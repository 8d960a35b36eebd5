package dev.qrp.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.app.testing.Run;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.Normal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.math3.distribution.TDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Subsets, missing predictors, names, scales and plots, from the command line. */
class OrdinaryWorkTest {
  @TempDir Path folder;

  private Path file(String name, String header, int rows, IntFunction<String> line)
      throws IOException {
    return Files.write(
        folder.resolve(name),
        Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(line)).toList());
  }

  private Path fit(String name, Path input, String formula, Object... flags) {
    Run.ok(
        ArrayUtils.addAll(
            new Object[] {
              "fit",
              "--input",
              input,
              "--formula",
              formula,
              "--taus",
              "0.1,0.5,0.9",
              "--output",
              folder.resolve(name)
            },
            flags));
    return folder.resolve(name);
  }

  private static double[] numbers(Path file, String column) throws IOException {
    return Run.column(file, column).stream().mapToDouble(Double::parseDouble).toArray();
  }

  private static double[] estimates(Path fit) throws IOException {
    // A term may hold a comma, so the cells are counted from the end.
    return Files.readAllLines(fit.resolve("coefficients.csv")).stream()
        .skip(1)
        .map(line -> line.split(",", -1))
        .mapToDouble(cells -> Double.parseDouble(cells[cells.length - 8]))
        .toArray();
  }

  private static double noise(int row) {
    return Normal.quantile(Hashing.uniform(row, 1));
  }

  private static String person(int i) {
    return (i % 50 + 1)
        + ","
        + (i % 3 == 0 ? "girl" : "boy")
        + ","
        + Math.exp(0.02 * (i % 50) + (i % 3 == 0 ? 0 : 1) + 0.1 * noise(i));
  }

  private Path people() throws IOException {
    return file("people.csv", "age,sex,y", 900, OrdinaryWorkTest::person);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--quiet", "--master=local[2]"})
  void aSubsetIsLeftOutBeforeAnyCheck(String where) throws IOException {
    Path all =
        file(
            "all.csv",
            "age,sex,y,site",
            1200,
            i ->
                i < 900
                    ? person(i) + (i % 2 == 0 ? ",a" : ",b")
                    : i % 2 == 0 ? "-999,other,-1,c" : "1,boy,0,");
    assertThat(
            estimates(
                fit(
                    "some",
                    all,
                    "log(y) ~ ns(age, df = 2) + sex",
                    "--subset",
                    "site == 'a' | site == 'b'",
                    where)))
        .containsExactly(
            estimates(fit("clean", people(), "log(y) ~ ns(age, df = 2) + sex")), within(1e-9));
    Run.of(
            "fit",
            "--input",
            all,
            "--formula",
            "y ~ age",
            "--subset",
            "age > 99",
            "--output",
            folder.resolve("none"),
            where)
        .isRefusedWith("no row is in the subset");
    Run.of(
            "fit",
            "--input",
            all,
            "--formula",
            "y ~ age",
            "--subset",
            "age + 1",
            "--output",
            folder.resolve("none"),
            where)
        .isRefusedWith("is not a condition");
  }

  /** The ages that are there are 1 to 49, each as often, so their median is 25. */
  @Test
  void missingPredictorsEqualColumnsThatWereFilledByHand() throws IOException {
    IntFunction<String> sex = i -> i % 7 == 0 ? "" : i % 3 == 0 ? "girl" : "boy";
    Path gaps =
        file(
            "gaps.csv",
            "age,sex,y",
            900,
            i -> (i % 50 == 0 ? "" : i % 50) + "," + sex.apply(i) + "," + (i % 50 + noise(i)));
    Path filled =
        file(
            "filled.csv",
            "age,sex,y,gap",
            900,
            i ->
                (i % 50 == 0 ? 25 : i % 50)
                    + ","
                    + (i % 7 == 0 ? "z" : sex.apply(i))
                    + ","
                    + (i % 50 + noise(i))
                    + ","
                    + (i % 50 == 0 ? 1 : 0));
    double[] byHand = estimates(fit("hand", filled, "y ~ ns(age, df = 2) + sex + gap"));
    assertThat(estimates(fit("learnt", gaps, "y ~ ns(impute(age), df = 2) + addNA(sex)")))
        .containsExactly(byHand, within(1e-8));
    assertThat(
            estimates(
                fit(
                    "given",
                    gaps,
                    "y ~ ns(coalesce(age, 25), df = 2) + coalesce(sex, 'z') + is.na(age)")))
        .containsExactly(byHand, within(1e-8));
    Run.ok(
        "predict",
        "--model",
        folder.resolve("learnt"),
        "--input",
        gaps,
        "--output",
        folder.resolve("a.csv"));
    Run.ok(
        "predict",
        "--model",
        folder.resolve("hand"),
        "--input",
        filled,
        "--output",
        folder.resolve("b.csv"));
    assertThat(numbers(folder.resolve("a.csv"), "q0.5"))
        .containsExactly(numbers(folder.resolve("b.csv"), "q0.5"), within(1e-8));
    assertThat(
            Run.column(
                fit("whole", people(), "y ~ impute(age)").resolve("coefficients.csv"), "term"))
        .doesNotContain("is.na(age)");
  }

  /** R's cut takes the range of the values that are there, 1 to 49. */
  @Test
  void aTermThatLearnsKeepsItsRowsInsideAddNA() throws IOException {
    Path gaps = file("gaps.csv", "age,y", 900, i -> (i % 50 == 0 ? "" : i % 50) + "," + noise(i));
    Path model = fit("cut", gaps, "y ~ addNA(cut(age, 2)) - 1");
    assertThat(Files.readString(model.resolve("coefficients.csv")))
        .contains("(0.952,25]", "(25,49]", "<NA>");
  }

  @Test
  void termsOfTwoModelsWithOneLabelShareARow() throws IOException {
    Path people = people();
    Object[] call = {
      "table",
      "--model",
      fit("a", people, "y ~ age + sex"),
      "--model",
      fit("b", people, "y ~ log(age)"),
      "--taus",
      "0.5",
      "--label",
      "age=Age",
      "--label",
      "log(age)=Age"
    };
    assertThat(Run.ok(call).out().lines().filter(line -> line.startsWith("Age")))
        .singleElement()
        .asString()
        .matches("Age +\\S+ +\\S+ *");
    Run.of(ArrayUtils.addAll(call, "--label", "sexgirl=Age"))
        .isRefusedWith("two coefficients of one model");
  }

  /** The share of zeros falls from 0.8 to 0.2 along x. */
  @Test
  void aCurveDoesNotTellTheShareAtAFloor() throws IOException {
    Path rows =
        file(
            "rain.csv",
            "x,y",
            3000,
            i ->
                Hashing.uniform(i, 2)
                    + ","
                    + Math.max(0, 1.7 * Hashing.uniform(i, 2) - 0.85 + noise(i)));
    Path model = fit("rain", rows, "y ~ ns(x, df = 3)");
    Run.of("cdf", "--model", model, "--y", "0,1").isRefusedWith("--censored-below 0");
    Run.of(
            "predict",
            "--model",
            model,
            "--input",
            rows,
            "--exceed",
            "0",
            "--output",
            folder.resolve("wet.csv"))
        .isRefusedWith("--censored-below 0");
    Path shares = folder.resolve("shares.csv");
    Run.ok(
        "fit",
        "--input",
        rows,
        "--formula",
        "y ~ x",
        "--censored-below",
        "0",
        "--output",
        folder.resolve("censored"));
    Run.ok(
        "cdf",
        "--model",
        folder.resolve("censored"),
        "--at",
        file("at.csv", "x", 2, i -> i == 0 ? "0.1" : "0.4"),
        "--y",
        "0",
        "--output",
        shares);
    assertThat(numbers(shares, "estimate"))
        .containsExactly(new double[] {Normal.cdf(0.68), Normal.cdf(0.17)}, within(0.06));
    Run.ok(
        "marginal",
        "--model",
        model,
        "--at",
        rows,
        "--taus",
        "0.2",
        "--output",
        shares,
        "--overwrite");
    assertThat(numbers(shares, "estimate")[0]).isCloseTo(0, within(0.02));
  }

  @Test
  void theScaleAndThePointsCarryOverToQuestions() throws IOException {
    Path model = fit("logs", people(), "log(y) ~ age + sex");
    Path points = file("points.csv", "age,sex,y", 2, i -> i == 0 ? "10,girl,1.3" : "40,boy,6");
    Path scored = folder.resolve("scored.csv");
    Run.ok(
        "predict",
        "--model",
        model,
        "--input",
        points,
        "--scale",
        "response",
        "--names",
        "percentiles",
        "--taus",
        "0.5,0.995",
        "--confidence",
        "--rank",
        "--exceed",
        "y,1.3",
        "--output",
        scored);
    assertThat(Files.readAllLines(scored).get(0))
        .isEqualTo(
            "age,sex,y,p50,p99_5,exceed_y,exceed1_3,rank,z_score,p50_lower,p50_upper,p99_5_lower,p99_5_upper");
    assertThat(numbers(scored, "z_score"))
        .containsExactly(
            new double[] {(Math.log(1.3) - 0.18) / 0.1, (Math.log(6) - 1.78) / 0.1}, within(0.25));
    assertThat(Arithmetic.combine(1, numbers(scored, "rank"), 1, numbers(scored, "exceed_y")))
        .containsOnly(new double[] {1}, within(1e-9));
    Path answer = folder.resolve("answer.csv");
    Run.ok(
        "curve",
        "--model",
        model,
        "--at",
        points,
        "--scale",
        "response",
        "--taus",
        "0.5",
        "--output",
        answer);
    assertThat(Run.column(answer, "sex")).containsExactly("girl", "boy");
    assertThat(numbers(answer, "estimate")).containsExactly(numbers(scored, "p50"), within(1e-9));
    assertThat(numbers(answer, "upper"))
        .containsExactly(numbers(scored, "p50_upper"), within(0.005));
    Run.ok(
        "cdf",
        "--model",
        model,
        "--at",
        points,
        "--scale",
        "response",
        "--y",
        "1.3",
        "--output",
        answer,
        "--overwrite");
    assertThat(numbers(answer, "estimate")[0]).isCloseTo(numbers(scored, "rank")[0], within(1e-9));
    Run.ok(
        "evaluate",
        "--model",
        model,
        "--input",
        points,
        "--scale",
        "response",
        "--output",
        answer,
        "--overwrite");
    assertThat(numbers(answer, "loss")[1])
        .isCloseTo(
            (Math.abs(1.3 - numbers(scored, "p50")[0]) + Math.abs(6 - numbers(scored, "p50")[1]))
                / 4,
            within(1e-9));
  }

  @Test
  void theDegreesOfFreedomGiveTheInterval() throws IOException {
    Path table = fit("line", people(), "y ~ age").resolve("coefficients.csv");
    assertThat(numbers(table, "upper")[0] - numbers(table, "estimate")[0])
        .isCloseTo(
            new TDistribution(numbers(table, "df")[0]).inverseCumulativeProbability(0.975)
                * numbers(table, "std_error")[0],
            withinPercentage(1e-5));
  }

  @Test
  void aTableJoinsInteractionsAndTakesLabelsAndStars() throws IOException {
    Path people = people();
    String table =
        Run.ok(
                "table",
                "--model",
                fit("a", people, "y ~ age * sex"),
                "--model",
                fit("b", people, "y ~ sex * age"),
                "--taus",
                "0.5",
                "--label",
                "sexgirl:age=Age, girls",
                "--stars",
                "0.1")
            .out();
    assertThat(table)
        .containsPattern("Age, girls +(\\S+\\*) +\\1")
        .doesNotContain("sexgirl:", ":sexgirl", "**")
        .contains("* p < 0.1.");
  }

  @Test
  void aWarningIsRepeatedWhereItsTermIsPrinted() throws IOException {
    Path model =
        fit(
            "skewed",
            file(
                "skewed.csv",
                "x,z,y",
                300,
                i -> Math.exp(2.5 * noise(i + 999)) + "," + i % 2 + "," + noise(i)),
            "y ~ x + z",
            "--se",
            "window");
    for (String[] call :
        new String[][] {{"test", "--term"}, {"curve", "--term"}, {"table", "--keep"}}) {
      assertThat(Run.ok(call[0], "--model", model, call[1], "x").err())
          .contains("in effect they rest on");
      assertThat(Run.ok(call[0], "--model", model, call[1], "z").err())
          .doesNotContain("in effect they rest on");
    }
  }

  @Test
  void eachCategoryGetsAPanelWithItsOwnDots() throws IOException {
    Path people = people();
    Path plot = folder.resolve("plot.svg");
    Run.ok(
        "curve",
        "--model",
        fit("chart", people, "y ~ age * sex"),
        "--at",
        file("ages.csv", "age,sex", 100, i -> (i / 2 + 1) + (i % 2 == 0 ? ",girl" : ",boy")),
        "--data",
        people,
        "--no-bands",
        "--plot",
        plot);
    String[] panels = Files.readString(plot).split("sex = ");
    assertThat(Stream.of(panels).skip(1).map(panel -> StringUtils.countMatches(panel, "h0")))
        .containsExactly(300, 600);
    assertThat(panels[1]).contains(">0.9</text>").doesNotContain("style=\"fill:#");
  }

  @Test
  void theReportTestsAFactorInAllOfItsTerms() throws IOException {
    Path rows =
        file(
            "fan.csv",
            "x,g,y",
            2000,
            i ->
                Hashing.uniform(i, 2)
                    + ","
                    + (i % 2 == 0 ? "a," : "b,")
                    + (i % 2 * 3 * Hashing.uniform(i, 2) + noise(i)));
    assertThat(Files.readString(fit("fan", rows, "y ~ g * bs(x, df = 4)").resolve("report.html")))
        .contains("No effect of g in any term: rejected")
        .doesNotContain("No effect: not rejected");
  }

  @Test
  void roundingFindsNoEffectInsideAMassAtZero() throws IOException {
    Path rows =
        file(
            "spent.csv",
            "arm,y",
            20_000,
            i ->
                i % 2
                    + ","
                    + (Hashing.uniform(i, 3) < 0.7 - 0.1 * (i % 2)
                        ? 0
                        : Math.round(50 * Math.exp(noise(i)))));
    assertThat(Arrays.copyOfRange(estimates(fit("spent", rows, "y ~ arm", "--rounded", "1")), 3, 5))
        .containsOnly(new double[] {0}, within(1e-12));
  }

  @Test
  void predictionsGoToACatalogTable() throws IOException {
    Path model = fit("line", people(), "y ~ age");
    Run.spark().sql("CREATE DATABASE forecasts LOCATION '" + folder.resolve("warehouse") + "'");
    try {
      Object[] call = {
        "predict",
        "--model",
        model,
        "--input",
        folder.resolve("people.csv"),
        "--names",
        "percentiles",
        "--output-table",
        "forecasts.scored"
      };
      Run.ok(call);
      Run.of(call).isRefusedWith("--overwrite");
      Run.ok(ArrayUtils.add(call, "--overwrite"));
      Run.of(
              "predict",
              "--model",
              model,
              "--table",
              "forecasts.scored",
              "--output-table",
              "forecasts.scored",
              "--overwrite")
          .isRefusedWith("also the input");
      assertThat(Run.spark().table("forecasts.scored").where("y <= p90").count())
          .isBetween(805L, 815L);
    } finally {
      Run.spark().sql("DROP DATABASE forecasts CASCADE");
    }
  }

  @Test
  void eachGroupIsRankedInItsOwnDistribution() throws IOException {
    Path people = people();
    Path model = fit("groups", people, "y ~ age", "--by", "sex");
    Object[] call = {
      "predict",
      "--model",
      model,
      "--input",
      people,
      "--taus",
      "0.99",
      "--rank",
      "--confidence",
      "--output"
    };
    Run.ok(ArrayUtils.add(call, folder.resolve("all.csv")));
    Run.ok(ArrayUtils.addAll(call, folder.resolve("girls.csv"), "--group", "girl"));
    for (String column : List.of("q0.99", "z_score", "q0.99_upper")) {
      assertThat(numbers(folder.resolve("all.csv"), column)[3])
          .isCloseTo(numbers(folder.resolve("girls.csv"), column)[3], within(1e-9));
    }
  }
}
