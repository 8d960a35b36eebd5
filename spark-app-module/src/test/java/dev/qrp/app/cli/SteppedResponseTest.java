package dev.qrp.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.offset;

import dev.qrp.app.testing.Run;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.Normal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Probabilities of counts and capped responses, and slopes beside missing values. */
class SteppedResponseTest {
  private static final int ROWS = 8000;
  private static final PoissonDistribution POISSON = new PoissonDistribution(2);

  @TempDir Path folder;

  private Path rows(IntFunction<String> line) throws IOException {
    return Files.write(
        folder.resolve("rows.csv"),
        Stream.concat(Stream.of("x,y"), IntStream.range(0, ROWS).mapToObj(line)).toList());
  }

  private Path fit(Path rows, String formula, Object... flags) {
    Run.ok(
        ArrayUtils.addAll(
            new Object[] {
              "fit",
              "--input",
              rows,
              "--formula",
              formula,
              "--taus",
              "0.1,0.5,0.9",
              "--output",
              folder.resolve("model")
            },
            flags));
    return folder.resolve("model");
  }

  private double[] result(String column, Object... call) throws IOException {
    Path file = folder.resolve("result.csv");
    Run.ok(ArrayUtils.addAll(call, "--output", file, "--overwrite"));
    return Run.column(file, column).stream().mapToDouble(Double::parseDouble).toArray();
  }

  private Path counts(double shift) throws IOException {
    return rows(
        i -> i % 2 + "," + (shift + POISSON.inverseCumulativeProbability(Hashing.uniform(i, 1))));
  }

  @Test
  void countsThatAreNotSpreadGiveNoProbabilities() throws IOException {
    Path rows = counts(0);
    Path model = fit(rows, "y ~ x");
    Run.of("cdf", "--model", model, "--y", "1").isRefusedWith("--rounded 1");
    Run.of(
            "predict",
            "--model",
            model,
            "--input",
            rows,
            "--rank",
            "--output",
            folder.resolve("ranks.csv"))
        .isRefusedWith("--rounded 1");
  }

  @ParameterizedTest
  @CsvSource({"y ~ x, 0", "y ~ x, 0.5", "log(y + 1) ~ x, 0"})
  void probabilitiesAreThoseOfTheRecordedCounts(String formula, double shift) throws IOException {
    Path rows = counts(shift);
    Path model = fit(rows, formula, "--rounded", 1);
    assertThat(
            result(
                "estimate",
                "cdf",
                "--model",
                model,
                "--scale",
                "response",
                "--y",
                shift + "," + (shift + 1.7) + "," + (shift + 5)))
        .containsExactly(
            IntStream.of(0, 1, 5).mapToDouble(POISSON::cumulativeProbability).toArray(),
            offset(0.025));
    assertThat(
            result(
                "estimate",
                "cdf",
                "--model",
                model,
                "--y",
                formula.startsWith("log") ? Math.log(3) : shift + 2)[0])
        .isCloseTo(POISSON.cumulativeProbability(2), offset(0.025));
    assertThat(
            result(
                "exceed3",
                "predict",
                "--model",
                model,
                "--input",
                rows,
                "--scale",
                "response",
                "--exceed",
                3)[0])
        .isCloseTo(1 - POISSON.cumulativeProbability(shift > 0 ? 2 : 3), offset(0.025));
  }

  @Test
  void aRowAtTheCapHasTheScoreOfItsEdge() throws IOException {
    Path rows = rows(i -> i % 2 + "," + Math.min(1, Normal.quantile(Hashing.uniform(i, 1))));
    double[] scores =
        result("z_score", "predict", "--model", fit(rows, "y ~ x"), "--input", rows, "--rank");
    assertThat(Arrays.stream(scores).max().orElseThrow()).isCloseTo(1, offset(0.15));
  }

  @Test
  void imputedRowsDoNotDiluteAnAverageSlope() throws IOException {
    Path rows =
        rows(
            i ->
                (i % 3 == 0 ? "" : i % 10)
                    + ","
                    + (2 * (i % 10) + Normal.quantile(Hashing.uniform(i, 1))));
    assertThat(
            result(
                "estimate",
                "curve",
                "--model",
                fit(rows, "y ~ impute(x)"),
                "--at",
                rows,
                "--average",
                "--derivative",
                "x"))
        .containsExactly(new double[] {2, 2, 2}, offset(0.05));
  }

  @ParameterizedTest
  @ValueSource(strings = {"x = 1", "x > 0 and y > 0"})
  void aSubsetInSqlIsToldRsSigns(String subset) throws IOException {
    Run.of(
            "fit",
            "--input",
            counts(0),
            "--formula",
            "y ~ 1",
            "--subset",
            subset,
            "--output",
            folder.resolve("model"))
        .isRefusedWith("compare with ==");
  }

  @Test
  void aTableThatWouldNotLastIsRefused() throws IOException {
    Path rows = counts(0);
    Run.of("predict", "--model", fit(rows, "y ~ x"), "--input", rows, "--output-table", "scored")
        .isRefusedWith("no metastore");
  }

  @ParameterizedTest
  @CsvSource({"a, b", "1, 2", "TRUE, FALSE", "2024-01-01, 2024-01-02", "o'clock, b"})
  void aGroupsCurvesHaveOnlyItsOwnDots(String own, String other) throws IOException {
    Path rows =
        Files.write(
            folder.resolve("groups.csv"),
            Stream.concat(
                    Stream.of("g,x,y"),
                    IntStream.range(0, 300)
                        .mapToObj(
                            i ->
                                (i < 100 ? own : other)
                                    + ","
                                    + i % 20
                                    + ","
                                    + Hashing.uniform(i, 1)))
                .toList());
    Path plot = folder.resolve("plot.svg");
    Run.ok(
        "curve",
        "--model",
        fit(rows, "y ~ x", "--by", "g"),
        "--group",
        own,
        "--at",
        Files.writeString(folder.resolve("at.csv"), "x\n0\n19\n"),
        "--data",
        rows,
        "--plot",
        plot);
    assertThat(StringUtils.countMatches(Files.readString(plot), "h0")).isEqualTo(100);
  }
}
