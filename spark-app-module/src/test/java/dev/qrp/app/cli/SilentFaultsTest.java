package dev.qrp.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.app.io.Sessions;
import dev.qrp.app.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Calls that once gave another answer than the one that was asked for. */
class SilentFaultsTest {
  @TempDir static Path folder;
  private static Path rows;

  @BeforeAll
  static void write() throws IOException {
    Random random = new Random(1);
    rows =
        Files.writeString(
            folder.resolve("rows.csv"),
            IntStream.range(0, 600)
                .mapToObj(
                    i -> {
                      double x = random.nextDouble();
                      return (x + 3 * (i % 3) + i % 2 + random.nextGaussian())
                          + ","
                          + x
                          + ",f"
                          + i % 3
                          + ","
                          + i % 2
                          + ","
                          + (i % 3 == 0 ? 20 : 1)
                          + ","
                          + i % 40
                          + ","
                          + i % 37
                          + "\n";
                    })
                .collect(Collectors.joining("", "y,x,f,g,w,a,b\n", "")));
  }

  private static Run fit(String formula, Object... flags) {
    return Run.ok(
        Stream.concat(
                Stream.of(
                    "fit",
                    "--input",
                    rows,
                    "--formula",
                    formula,
                    "--se",
                    "window",
                    "--draws",
                    100,
                    "--overwrite",
                    "--output",
                    folder.resolve("fit")),
                Stream.of(flags))
            .toArray());
  }

  private static List<String> fitted(String column, String formula, Object... flags)
      throws IOException {
    assertThat(fit(formula, flags).out()).contains(formula);
    return Run.column(folder.resolve("fit/coefficients.csv"), column);
  }

  private static double[] answer(Object... call) throws IOException {
    Path file = folder.resolve("answer.csv");
    Run.ok(Stream.concat(Stream.of(call), Stream.of("--overwrite", "--output", file)).toArray());
    return Run.column(file, "estimate").stream().mapToDouble(Double::parseDouble).toArray();
  }

  @Test
  void aRepeatedFlagAddsToItsListOrWarns() throws IOException {
    assertThat(
            fitted(
                "std_error",
                "y ~ x",
                "--cluster",
                "a",
                "--cluster=b",
                "--taus",
                0.3,
                "--taus",
                0.6))
        .isEqualTo(fitted("std_error", "y ~ x", "--cluster", "a,b", "--taus", "0.3,0.6"));
    assertThat(fit("y ~ x", "--taus", 0.5, "--seed", 2, "--seed", 3).err())
        .contains("--seed is given twice");
  }

  /**
   * Each group has 125 blocks whose effects have a variance of 1, so the gap's error is over
   * √(2/125). Independent rows would give 0.08.
   */
  @Test
  void aDecompositionAllowsForTheDependenceThatItFinds() throws IOException {
    Random random = new Random(5);
    StringBuilder text = new StringBuilder("y,x,g\n");
    for (int block = 0; block < 250; block++) {
      double effect = random.nextGaussian();
      int group = random.nextInt(2);
      for (int row = 0; row < 8; row++) {
        text.append(effect + random.nextGaussian())
            .append(',')
            .append(random.nextDouble())
            .append(',')
            .append(group)
            .append('\n');
      }
    }
    Path gap = folder.resolve("gap.csv");
    Run.ok(
        "decompose",
        "--input",
        Files.writeString(folder.resolve("blocks.csv"), text),
        "--formula",
        "y ~ x",
        "--group",
        "g=1,0",
        "--taus",
        0.5,
        "--output",
        gap);
    assertThat(Double.parseDouble(Run.column(gap, "std_error").get(0))).isBetween(0.115, 0.2);
  }

  @Test
  void aThresholdOnATransformedResponseIsToldItsScale() {
    Path model = folder.resolve("logged");
    Run.ok(
        "fit",
        "--input",
        Run.ENGEL,
        "--formula",
        "log(foodexp) ~ log(income)",
        "--se",
        "none",
        "--output",
        model);
    Function<String, Run> scored =
        flag ->
            Run.ok(
                "predict",
                "--model",
                model,
                "--input",
                Run.ENGEL,
                "--exceed",
                600,
                flag,
                "--overwrite",
                "--output",
                folder.resolve("over.csv"));
    assertThat(scored.apply("--quiet").err()).contains("thresholds are values of log(foodexp)");
    assertThat(scored.apply("--scale=response").err()).isEmpty();
  }

  @Test
  void aDecompositionDoesNotDependOnHowTheConstantIsWritten() throws IOException {
    assertThat(
            answer(
                "decompose",
                "--input",
                rows,
                "--formula",
                "y ~ 0 + x + f",
                "--group",
                "g=1,0",
                "--taus",
                0.5,
                "--draws",
                100))
        .containsExactly(
            answer(
                "decompose",
                "--input",
                rows,
                "--formula",
                "y ~ x + f",
                "--group",
                "g=1.0,0",
                "--taus",
                0.5,
                "--draws",
                100),
            within(1e-9));
  }

  @Test
  void aPopulationHasTheModelsWeights() throws IOException {
    assertThat(fitted("term", "y ~ x + f", "--weights", "w")).isNotEmpty();
    assertThat(answer("marginal", "--model", folder.resolve("fit"), "--at", rows, "--taus", 0.5))
        .containsExactly(
            answer(
                "marginal",
                "--model",
                folder.resolve("fit"),
                "--at",
                rows,
                "--taus",
                0.5,
                "--weights",
                "w"));
  }

  @Test
  void aTestSaysWhatItLeavesOut() throws IOException {
    assertThat(fitted("term", "y ~ x + I(x^2)", "--taus", 0.5)).hasSize(3);
    assertThat(Run.ok("test", "--model", folder.resolve("fit"), "--term", "x").err())
        .contains("stands for \"x\" alone", "I(x^2)");
  }

  @Test
  void aSmoothTakesTheArgumentsOfMgcv() throws IOException {
    assertThat(fitted("term", "y ~ s(x, k = 10, bs = \"cr\")", "--taus", 0.5))
        .hasSameSizeAs(fitted("term", "y ~ s(x, df = 10)", "--taus", 0.5));
    Run.of(
            "fit",
            "--input",
            rows,
            "--formula",
            "y ~ s(x, sp = 1)",
            "--output",
            folder.resolve("no"))
        .isRefusedWith("sp is not supported");
    Run.of(
            "fit",
            "--input",
            rows,
            "--formula",
            "y ~ s(x, df = 60, by = factor(a)) + w",
            "--lasso",
            "auto",
            "--output",
            folder.resolve("no"))
        .isRefusedWith("columns in curves");
  }

  @Test
  void aTraceComesOnlyOnRequest() {
    Object[] call = {
      "fit",
      "--input",
      rows,
      "--formula",
      "y ~ x",
      "--output",
      folder.resolve("no"),
      "--config",
      "\0"
    };
    assertThat(Run.of(call).err()).hasLineCount(1);
    assertThat(Run.of(Stream.concat(Stream.of(call), Stream.of("--trace")).toArray()).err())
        .contains("\tat dev.qrp");
    assertThatThrownBy(() -> Sessions.checkJava(25, "4.0.5"))
        .hasMessageContaining("does not run on Java 25");
  }
}
