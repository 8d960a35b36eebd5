package dev.qrp.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.app.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tables of models, and what prediction offers beside plain quantiles. */
class ProductionTest {
  @TempDir Path folder;

  private Path fit(Path rows, String formula, Object... more) {
    Path output = folder.resolve("fit" + formula.hashCode());
    Run.ok(
        Stream.concat(
                Stream.of("fit", "--input", rows, "--formula", formula, "--output", output),
                Stream.of(more))
            .toArray());
    return output;
  }

  private Path write(String name, String header, int rows, IntFunction<String> line)
      throws IOException {
    return Files.write(
        folder.resolve(name),
        Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(line)).toList());
  }

  private double[] predicted(Path model, Path rows, String column, Object... more)
      throws IOException {
    Path output = folder.resolve("scored.csv");
    Run.ok(
        Stream.concat(
                Stream.of(
                    "predict",
                    "--model",
                    model,
                    "--input",
                    rows,
                    "--output",
                    output,
                    "--overwrite"),
                Stream.of(more))
            .toArray());
    return Run.column(output, column).stream()
        .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
        .toArray();
  }

  /**
   * summary.rq with nid has 0.56018 (0.02828) and 81.48225 (19.25066), and the pseudo-R¹ is 0.6206.
   */
  @Test
  void aTableHasQuantregsNumbers() {
    Path line = fit(Run.ENGEL, "foodexp ~ income", "--taus", "0.25,0.5", "--se", "nid");
    Path logs = fit(Run.ENGEL, "foodexp ~ log(income)", "--taus", "0.5", "--se", "none");
    assertThat(
            Run.ok(
                    "table",
                    "--model",
                    "line=" + line,
                    "--model",
                    "logs=" + logs,
                    "--taus",
                    "0.5",
                    "--drop",
                    "log",
                    "--format",
                    "csv")
                .out()
                .lines()
                .filter(row -> row.contains(","))
                .map(row -> row.split(",", -1)[1])
                .toList())
        .startsWith(
            "line",
            "0.5",
            "81.482***",
            "[19.251]",
            "0.560***",
            "[0.028]",
            "foodexp",
            "235",
            "0.621");
    Run.of("table", "--model", line, "--taus", "0.9").isRefusedWith("0.9");
    for (String kept : List.of("income", "inc", "in come,income")) {
      assertThat(Run.ok("table", "--model", line, "--taus", "0.5", "--keep", kept).out())
          .contains("0.560***", "(0.028)")
          .doesNotContain("Intercept");
    }
    Run.of("table", "--model", line, "--keep", "incme").isRefusedWith("incme", "income");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "latex; \\textbackslash{}input\\{x\\}\\_\\&; \\input{",
        "html; &lt;<b>",
        "markdown; \\<b\\>; <b>",
        "csv; '@A1; ,@A1"
      },
      quoteCharacter = '"')
  void namesStayText(String format, String escaped, String raw) throws IOException {
    Path rows =
        write(
            "rows.csv", "y,g", 60, i -> Math.sin(i) + "," + (i % 2 == 0 ? "A" : "\\input{x}_&<b>"));
    assertThat(
            Run.ok(
                    "table",
                    "--model",
                    "@A1=" + fit(rows, "y ~ g", "--taus", "0.5", "--se", "ker"),
                    "--format",
                    format)
                .out())
        .contains(escaped)
        .doesNotContain(raw);
  }

  @Test
  void theResponsesOwnScaleUndoesARisingTransformation() throws IOException {
    Path model =
        fit(
            Run.ENGEL,
            "log(foodexp / 7 + 1) ~ log(income)",
            "--taus",
            "0.1:0.9:0.2",
            "--se",
            "none");
    assertThat(predicted(model, Run.ENGEL, "q0.9", "--scale", "response"))
        .containsExactly(
            Arrays.stream(predicted(model, Run.ENGEL, "q0.9"))
                .map(q -> 7 * Math.expm1(q))
                .toArray(),
            within(1e-8));
    assertThat(predicted(model, Run.ENGEL, "exceed700", "--scale", "response", "--exceed", 700))
        .containsExactly(
            predicted(model, Run.ENGEL, "exceed4.6151205", "--exceed", 4.6151205), within(1e-6));
    Run.of(
            "predict",
            "--model",
            fit(Run.ENGEL, "I(1 / foodexp) ~ income", "--se", "none"),
            "--input",
            Run.ENGEL,
            "--scale",
            "response",
            "--output",
            folder.resolve("no.csv"))
        .isRefusedWith("1/foodexp");
  }

  @Test
  void rareAndNewCategoriesAreLumped() throws IOException {
    Path rows =
        write("rows.csv", "y,g", 60, i -> i < 50 ? 1 + i % 2 + ",k" + i % 2 : "7,rare" + i % 3);
    Path model = fit(rows, "y ~ lump(g, 5)", "--taus", "0.5", "--se", "none");
    assertThat(
            predicted(
                model, write("new.csv", "g", 3, List.of("k1", "rare1", "unseen")::get), "q0.5"))
        .containsExactly(new double[] {2, 7, 7}, within(1e-9));
  }

  /**
   * The response is made of java.time's parts, so the fit is exact only if the formula's are the
   * same.
   */
  @Test
  void thePartsOfATimeAreLubridates() throws IOException {
    Path rows =
        write(
            "rows.csv",
            "y,at",
            300,
            i -> {
              LocalDateTime at = LocalDateTime.of(1965, 1, 1, 0, 0).plusMinutes(104_729L * i);
              return at.getYear()
                  + 2 * at.getMonthValue()
                  + 3 * (at.getDayOfWeek().getValue() % 7 + 1)
                  + 4 * at.getDayOfYear()
                  + 5 * at.getHour()
                  + ","
                  + at
                  + ":00";
            });
    Path model =
        fit(
            rows,
            "y ~ year(at) + month(at) + wday(at) + yday(at) + hour(at)",
            "--taus",
            "0.01,0.99",
            "--se",
            "none");
    assertThat(
            Run.column(model.resolve("coefficients.csv"), "estimate").stream()
                .mapToDouble(Double::parseDouble)
                .toArray())
        .containsExactly(new double[] {0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5}, within(1e-6));
  }

  /**
   * After the fit, station s drifts by s. One margin for all would leave the last station
   * uncovered.
   */
  @Test
  void aModelByGroupIsCalibratedWithinEachGroup() throws IOException {
    Random random = new Random(1);
    Path model =
        fit(
            write("early.csv", "y,s", 600, i -> random.nextGaussian() + "," + i % 4),
            "y ~ 1",
            "--by",
            "s",
            "--taus",
            "0.1,0.9",
            "--se",
            "none");
    Path later = write("later.csv", "y,s", 600, i -> i % 3 + random.nextGaussian() + "," + i % 3);
    assertThat(
            Run.ok(
                    "conformalize",
                    "--model",
                    model,
                    "--input",
                    later,
                    "--coverage",
                    0.8,
                    "--side",
                    "upper",
                    "--output",
                    folder.resolve("calibrated"))
                .err())
        .contains("1 group");
    double[] y = Run.column(later, "y").stream().mapToDouble(Double::parseDouble).toArray();
    // Of 200 rows, the bound is the ⌈0.8 × 201⌉-th.
    assertThat(
            Arrays.stream(
                    predicted(
                        folder.resolve("calibrated"),
                        write("new.csv", "s", 3, i -> "" + i),
                        "upper0.8",
                        "--interval",
                        0.8))
                .sorted()
                .toArray())
        .containsExactly(
            IntStream.range(0, 3)
                .mapToDouble(
                    s ->
                        IntStream.range(0, 200)
                            .mapToDouble(i -> y[3 * i + s])
                            .sorted()
                            .toArray()[160])
                .toArray(),
            within(1e-9));
  }
}
