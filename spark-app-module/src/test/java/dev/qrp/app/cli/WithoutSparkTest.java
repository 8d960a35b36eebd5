package dev.qrp.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.app.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A small text file gives the same results in this process as on Spark. */
class WithoutSparkTest {
  @TempDir static Path folder;
  private static Path rows;

  @BeforeAll
  static void write() throws IOException {
    Random random = new Random(1);
    List<String> lines = new ArrayList<>(List.of("y,x,w,flag,day,time,shop,code"));
    for (int i = 0; i < 3000; i++) {
      double x = random.nextGaussian();
      lines.add(
          String.join(
              ",",
              i % 500 == 0 ? "NA" : "" + (x + random.nextGaussian()),
              "" + x * 1e-5,
              "" + (1 + i % 3),
              i % 2 == 0 ? "TRUE" : "FALSE",
              LocalDate.ofEpochDay(random.nextInt(60) - 30).toString(),
              Instant.ofEpochMilli(random.nextInt(70) * 1_234_567L - 9_000_000).toString(),
              "é" + random.nextInt(700),
              "" + random.nextInt(50) / 2.0));
    }
    rows = Files.write(folder.resolve("rows.csv"), lines);
  }

  private static void agree(String output, String table, Object... call) throws IOException {
    for (String master : List.of("", "local[2]")) {
      Run.ok(
          Stream.concat(
                  Stream.of(call),
                  Stream.of(
                      "--master=" + master,
                      "--overwrite",
                      "--output",
                      folder.resolve(master.length() + output)))
              .toArray());
    }
    List<String> here = cells(folder.resolve(0 + output).resolve(table));
    List<String> onSpark = cells(folder.resolve(8 + output).resolve(table));
    assertThat(here).hasSameSizeAs(onSpark).hasSizeGreaterThan(7);
    for (int at = 0; at < here.size(); at++) {
      if (!here.get(at).equals(onSpark.get(at))) {
        assertThat(Double.parseDouble(here.get(at)))
            .isCloseTo(Double.parseDouble(onSpark.get(at)), withinPercentage(1e-4));
      }
    }
  }

  private static List<String> cells(Path file) throws IOException {
    return List.of(Files.readString(file).split("[,\n]", -1));
  }

  /**
   * The bootstrap's weights follow from the clusters' hashes, so the errors agree only if those do.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "--cluster=",
        "--cluster=shop",
        "--cluster=code,day",
        "--cluster=time",
        "--time=day",
        "--rounded=0.001"
      })
  void fitsAgree(String flag) throws IOException {
    agree(
        "fit",
        "coefficients.csv",
        "fit",
        "--input",
        rows,
        "--formula",
        "y ~ x + flag + day + time + code",
        "--weights",
        "w",
        flag,
        "--taus",
        0.31,
        "--se",
        "boot",
        "--refits",
        20,
        "--draws",
        100);
    assertThat(Files.readString(folder.resolve("0fit/fit.json")))
        .doesNotContain("\"start\"")
        .contains("dropped 6 rows");
    assertThat(Files.readString(folder.resolve("8fit/fit.json"))).contains("\"start\"");
  }

  @Test
  void aColumnWithACommaInItsNameIsOneCluster() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("comma.csv"),
            IntStream.range(0, 400)
                .mapToObj(i -> Math.sin(i * i) + "," + i % 2 + "," + i % 3 + "," + i % 50 + "\n")
                .collect(Collectors.joining("", "y,a,b,\"a,b\"\n", "")));
    Run.ok(
        "fit",
        "--input",
        file,
        "--formula",
        "y ~ 1",
        "--cluster",
        "a,b",
        "--taus",
        0.5,
        "--output",
        folder.resolve("comma"));
    assertThat(Files.readString(folder.resolve("comma/fit.json"))).doesNotContain("few-clusters");
  }

  /** Most levels of such counts sit on a heap, where some have no errors and so no test. */
  @Test
  void countsAreFittedAndReported() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("counts.csv"),
            IntStream.range(0, 4000)
                .mapToObj(i -> Integer.numberOfTrailingZeros(i / 2 + 1) + "," + i % 2 + "\n")
                .collect(Collectors.joining("", "y,d\n", "")));
    Run.ok(
        "fit",
        "--input",
        file,
        "--formula",
        "y ~ d",
        "--taus",
        "0.1,0.25,0.6,0.8,0.9",
        "--output",
        folder.resolve("counts"));
    assertThat(folder.resolve("counts/report.html")).isNotEmptyFile();
    assertThat(Files.readString(folder.resolve("counts/fit.json"))).contains("point-mass");
  }

  @Test
  void questionsAgree() throws IOException {
    Path model = folder.resolve("model");
    Run.ok(
        "fit",
        "--input",
        rows,
        "--formula",
        "y ~ x + day",
        "--cluster",
        "shop",
        "--taus",
        "0.1:0.9:0.2",
        "--se",
        "window",
        "--draws",
        100,
        "--output",
        model);
    agree("average.csv", "", "curve", "--model", model, "--at", rows, "--average", "--sampled");
    agree("scores.csv", "", "evaluate", "--model", model, "--input", rows, "--by", "flag");
  }
}
