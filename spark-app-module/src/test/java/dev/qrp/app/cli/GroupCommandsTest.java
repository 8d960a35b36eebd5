package dev.qrp.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.app.testing.Run;
import dev.qrp.local.LocalModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Fits by group, conformal intervals and populations from the command line, on y = shop + x +
 * noise.
 */
class GroupCommandsTest {
  private static final List<String> SHOPS = List.of("007", "=cmd()", "<b>", "");

  @TempDir static Path folder;
  private static Path rows;
  private static Path table;

  private static Path write(String name, int count, long seed) throws IOException {
    Random random = new Random(seed);
    List<String> lines = new ArrayList<>(List.of("shop,x,y"));
    for (int i = 0; i < count; i++) {
      double x = random.nextGaussian();
      lines.add(SHOPS.get(i % 4) + "," + x + "," + (10 * (i % 4) + x + random.nextGaussian()));
    }
    return Files.write(folder.resolve(name), lines);
  }

  @BeforeAll
  static void fit() throws IOException {
    rows = write("rows.csv", 1200, 1);
    table = folder.resolve("table.csv");
    assertThat(fit("shops", "y ~ .", "--by", "shop").out())
        .contains("1,200 rows in 4 groups of shop", "4 fitted");
    fit("one", "y ~ x");
  }

  private static Run fit(String name, String formula, String... flags) {
    return Run.ok(
        Stream.concat(
                Stream.of(
                    "fit",
                    "--input",
                    rows,
                    "--formula",
                    formula,
                    "--taus",
                    "0.1:0.9:0.2",
                    "--se",
                    "ker",
                    "--draws",
                    100,
                    "--output",
                    folder.resolve(name)),
                Stream.of(flags))
            .toArray());
  }

  private static double[] numbers(Path file, String column) throws IOException {
    return Run.column(file, column).stream().mapToDouble(Double::parseDouble).toArray();
  }

  @Test
  void groupNamesStayText() throws IOException {
    assertThat(Files.readAllLines(folder.resolve("shops/groups.csv")))
        .containsExactly(
            "shop,rows,optimal,problem",
            ",300,true,",
            "007,300,true,",
            "<b>,300,true,",
            "'=cmd(),300,true,");
    assertThat(Files.readAllLines(folder.resolve("shops/coefficients.csv")))
        .hasSize(41)
        .first()
        .isEqualTo("shop,term,tau,estimate,std_error,lower,upper,band_lower,band_upper,p_value,df");
    assertThat(Files.readString(folder.resolve("shops/report.html")))
        .contains("<svg", "drawn by name")
        .doesNotContain("<b>");
  }

  @Test
  void predictionsKeepTheirOrderAndTheirGroups() throws IOException {
    Run.ok(
        "predict",
        "--model",
        folder.resolve("shops"),
        "--input",
        rows,
        "--taus",
        0.5,
        "--interval",
        0.8,
        "--output",
        table,
        "--overwrite");
    double[] x = numbers(rows, "x");
    assertThat(numbers(table, "x")).containsExactly(x);
    assertThat(numbers(table, "upper0.8"))
        .containsExactly(
            IntStream.range(0, x.length).mapToDouble(i -> 10 * (i % 4) + x[i] + 1.28).toArray(),
            within(0.8));
    Path unseen = Files.writeString(folder.resolve("unseen.csv"), "shop,x\n7,0\n007,0\n");
    assertThat(
            Run.ok(
                    "predict",
                    "--model",
                    folder.resolve("shops"),
                    "--input",
                    unseen,
                    "--output",
                    table,
                    "--overwrite")
                .err())
        .contains("no prediction for 1 row", "no group with shop \"7\"");
  }

  @Test
  void aQuestionNeedsOneGroup() throws IOException {
    Run.of("curve", "--model", folder.resolve("shops")).isRefusedWith("--group");
    Run.ok(
        "curve",
        "--model",
        folder.resolve("shops"),
        "--group",
        "",
        "--output",
        table,
        "--overwrite");
    assertThat(numbers(table, "estimate")[2]).isCloseTo(30, within(0.4));
  }

  @Test
  void aCalibratedCopyCoversAndPredictsAlikeWithoutSpark() throws IOException {
    Path calibrated = folder.resolve("calibrated");
    Path fresh = write("fresh.csv", 4000, 3);
    Run.ok(
        "predict",
        "--model",
        folder.resolve("one"),
        "--input",
        fresh,
        "--interval",
        0.95,
        "--output",
        table,
        "--overwrite");
    assertThat(Run.column(table, "upper0.95")).anyMatch(cell -> !cell.isEmpty());
    Run.ok(
        "conformalize",
        "--model",
        folder.resolve("one"),
        "--input",
        write("held.csv", 2000, 2),
        "--coverage",
        "0.5,0.95",
        "--output",
        calibrated);
    Run.ok(
        "evaluate",
        "--model",
        calibrated,
        "--input",
        fresh,
        "--interval",
        "0.5,0.95",
        "--output",
        table,
        "--overwrite");
    double[] coverages = numbers(table, "coverage");
    assertThat(coverages).containsExactly(new double[] {0.5, 0.95}, within(0.03));

    Run.ok(
        "predict",
        "--model",
        calibrated,
        "--input",
        fresh,
        "--interval",
        0.95,
        "--output",
        table,
        "--overwrite");
    double[] y = numbers(table, "y");
    double[] lower = numbers(table, "lower0.95");
    double[] upper = numbers(table, "upper0.95");
    assertThat(
            IntStream.range(0, y.length).filter(i -> lower[i] <= y[i] && y[i] <= upper[i]).count()
                / 4000.0)
        .isEqualTo(coverages[1]);
    assertThat(LocalModel.load(calibrated).interval(Map.of("x", numbers(table, "x")[0]), 0.95))
        .containsExactly(lower[0], upper[0]);
    Run.of(
            "predict",
            "--model",
            calibrated,
            "--input",
            fresh,
            "--interval",
            0.8,
            "--output",
            table,
            "--overwrite")
        .isRefusedWith("calibrated for 0.5, 0.95, not for 0.8");
  }

  @Test
  void whatHasNoGuaranteeIsRefusedByName() throws IOException {
    fit("clustered", "y ~ x", "--cluster", "shop");
    Run.of(
            "conformalize",
            "--model",
            folder.resolve("clustered"),
            "--input",
            write("others.csv", 100, 9),
            "--output",
            folder.resolve("no"))
        .isRefusedWith("at least 9 clusters", "there are 3");
    Run.of(
            "conformalize",
            "--model",
            folder.resolve("one"),
            "--input",
            rows,
            "--output",
            folder.resolve("one"),
            "--overwrite")
        .isRefusedWith("also the input");
    Run.of(
            "conformalize",
            "--model",
            folder.resolve("one"),
            "--input",
            rows,
            "--output",
            folder.resolve("same"))
        .isRefusedWith("used in the fit");
  }

  @Test
  void aGapThatIsAllStructureIsFoundAndDrawn() throws IOException {
    Path plot = folder.resolve("gap.svg");
    assertThat(
            Run.ok(
                    "decompose",
                    "--input",
                    rows,
                    "--formula",
                    "y ~ .",
                    "--group",
                    "shop=<b>,007",
                    "--taus",
                    0.5,
                    "--draws",
                    100,
                    "--plot",
                    plot,
                    "--output",
                    table,
                    "--overwrite")
                .err())
        .doesNotContain("warning");
    assertThat(Run.column(table, "part")).containsExactly("total", "composition", "structure");
    assertThat(numbers(table, "estimate")).containsExactly(new double[] {20, 0, 20}, within(0.4));
    assertThat(Files.readString(plot)).startsWith("<svg").doesNotContain("<b>");
    Run.of("decompose", "--quiet", "--input", rows, "--formula", "y ~ x", "--group", "shop=<b>,07")
        .isRefusedWith("no row has \"07\"");
    Run.of("decompose", "--input", rows, "--formula", "y ~ x * shop", "--group", "shop=<b>,007")
        .isRefusedWith("leave column \"shop\" out");
  }

  @Test
  void aGroupsColumnMayHaveTheNameOfADiagnostics() throws IOException {
    Path named =
        Files.writeString(
            folder.resolve("named.csv"), Files.readString(rows).replaceFirst("shop", "name"));
    Run.ok(
        "fit",
        "--input",
        named,
        "--formula",
        "y ~ x",
        "--censored-above",
        31,
        "--taus",
        0.3,
        "--by",
        "name",
        "--master",
        "local[2]",
        "--output",
        folder.resolve("named"));
    assertThat(Files.readAllLines(folder.resolve("named/diagnostics.csv")))
        .hasSize(5)
        .first()
        .isEqualTo("name,name_,term,tau,value");
  }
}
