package dev.qrp.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.qrp.app.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A file with a column of counts, against the file that has each of its rows so many times. */
class CountsTest {
  @TempDir Path folder;

  /** The counts are up to a number, and some are zero. A few rows miss their dose. */
  private void write(int most) throws IOException {
    Random random = new Random(most);
    List<String> counted = new ArrayList<>(List.of("y,dose,g,unit,w,n"));
    List<String> expanded = new ArrayList<>();
    for (int i = 0; i < 600; i++) {
      int dose = random.nextInt(5);
      String line =
          Math.round(20 + dose + 5 * random.nextGaussian())
              + ","
              + (i % 100 == 0 ? "" : dose)
              + ",g"
              + random.nextInt(2)
              + ",u"
              + i % 40
              + ","
              + (1 + i % 2);
      int count = random.nextInt(most + 1);
      counted.add(line + "," + count);
      expanded.addAll(Collections.nCopies(count, line));
    }
    Collections.shuffle(expanded, random);
    expanded.add(0, "y,dose,g,unit,w");
    Files.write(folder.resolve("counted.csv"), counted);
    Files.write(folder.resolve("expanded.csv"), expanded);
  }

  private Run fit(String name, String call, String... more) {
    return Run.of(
        Stream.of(
                Stream.of(
                    "fit",
                    "--input",
                    folder.resolve(name + ".csv"),
                    "--output",
                    folder.resolve(name),
                    "--taus=0.3,0.8",
                    "--overwrite",
                    "--formula"),
                Stream.of(call.split(" ", -1)),
                Stream.of(more))
            .flatMap(words -> words)
            .toArray());
  }

  private double[] column(Path file, String name) throws IOException {
    return Run.column(file, name).stream()
        .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
        .toArray();
  }

  private void assertSameFit(String call, String... more) throws IOException {
    Run expected = fit("expanded", call);
    Run found = fit("counted", call + " --counts=n", more);
    assertThat(found.status()).as(found.err()).isZero();
    // The check of fit takes a sample by the rows' places.
    assertThat(found.err().replaceAll(".*far off.*\n", ""))
        .isEqualTo(expected.err().replaceAll(".*far off.*\n", ""));
    for (String name : List.of("estimate", "std_error", "band_upper")) {
      assertThat(column(folder.resolve("counted/coefficients.csv"), name))
          .containsExactly(column(folder.resolve("expanded/coefficients.csv"), name), within(1e-7));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "y~dose+g",
        "y~.-unit-w --rounded=1 --weights=w --cluster=unit",
        "y~dose+g --rounded=1 --se=ker",
        "y~dose|unit --rounded=1",
        "y~dose --rounded=1 --by=g"
      })
  void fewCopiesGiveTheSameFit(String call) throws IOException {
    write(4);
    assertSameFit(call);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "y~dose+g",
        "y~ns(dose,2)+g --rounded=1 --weights=w --cluster=unit",
        "y~dose+g --rounded=1 --method=average --shards=4"
      })
  void manyCopiesGiveTheSameFit(String call) throws IOException {
    write(400);
    assertSameFit(call);
  }

  @Test
  void sparkRepeatsTheRowsAlike() throws IOException {
    write(4);
    assertSameFit("y~dose+g --rounded=1", "--master=" + Run.spark().sparkContext().master());
  }

  @Test
  void scoresAndAveragesCountTheCopies() throws IOException {
    write(4);
    assertSameFit("y~dose+g --rounded=1");
    for (String question : List.of("evaluate --input", "curve --average --sampled --at")) {
      List<Run> runs =
          Stream.of("counted", "expanded")
              .map(
                  name ->
                      Run.of(
                          Stream.concat(
                                  Stream.of(question.split(" ", -1)),
                                  Stream.of(
                                      folder.resolve(name + ".csv"),
                                      "--model",
                                      folder.resolve("counted"),
                                      "--output",
                                      folder.resolve(name + ".out.csv"),
                                      "--overwrite"))
                              .toArray()))
              .toList();
      assertThat(runs).allMatch(run -> run.status() == 0, "succeed");
      String name = question.startsWith("evaluate") ? "loss" : "estimate";
      assertThat(column(folder.resolve("counted.out.csv"), name))
          .containsExactly(
              column(folder.resolve("expanded.out.csv"), name),
              within(question.startsWith("evaluate") ? 0.02 : 1e-9));
    }
  }

  /**
   * A quarter of the copies lie in each of four steps, so the quantiles are those of a uniform law.
   */
  @Test
  void theCopiesMayBeFarTooManyToRead() throws IOException {
    Files.write(
        folder.resolve("counted.csv"), List.of("y,n", "1,5e10", "2,5e10", "3,5e10", "4,5e10"));
    assertThat(fit("counted", "y~1 --rounded=1 --counts=n").out())
        .contains("proven optimal at every level");
    Run.ok("plan", "--input", folder.resolve("counted.csv"), "--formula=y~1", "--counts=n");
    fit("counted", "y~1 --counts=n --weights=n").isRefusedWith("count twice");
    Path table = folder.resolve("counted/coefficients.csv");
    assertThat(column(table, "estimate")).containsExactly(new double[] {1.7, 3.7}, within(1e-9));
    assertThat(column(table, "std_error")[0])
        .isCloseTo(4 * Math.sqrt(0.21 / 2e11), withinPercentage(10));
    fit("counted", "y~1 --counts=n --se=ker")
        .isRefusedWith("200,000,000,000 rows", "reads each copy");
  }

  @Test
  void aModelOfSingleRowsIsScoredOnCountedOnes() throws IOException {
    write(4);
    assertThat(fit("expanded", "y~dose+g").status()).isZero();
    Path model = folder.resolve("expanded");
    assertThat(
            Run.ok(
                    "evaluate",
                    "--model",
                    model,
                    "--input",
                    folder.resolve("counted.csv"),
                    "--counts=n")
                .out())
        .isEqualTo(
            Run.ok("evaluate", "--model", model, "--input", folder.resolve("expanded.csv")).out());
    Run.of(
            "conformalize",
            "--model",
            model,
            "--input",
            folder.resolve("counted.csv"),
            "--counts=n",
            "--output",
            folder.resolve("again"))
        .isRefusedWith("fit");
  }

  @ParameterizedTest
  @CsvSource({
    "1.5, use --weights",
    "-1, not negative",
    "NA, a count is missing",
    "1e13, the limit"
  })
  void aBadCountIsRefused(String count, String words) throws IOException {
    Files.write(folder.resolve("counted.csv"), List.of("y,n", "1,2", "2," + count, "3,1"));
    fit("counted", "y~1 --counts=n").isRefusedWith("\"n\"", words);
  }
}
