package dev.qrp.app.study;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.app.simulate.Errors;
import dev.qrp.app.simulate.Simulation;
import dev.qrp.common.Progress;
import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.matrix.Block;
import dev.qrp.options.Checks;
import dev.qrp.terms.Description;
import dev.qrp.terms.Design;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The data of one row of the benchmark. */
enum BenchmarkCase {
  PROCESS("Solver: 10⁶ rows, 20 columns, 99 levels", 1_000_000, 20, "0.01:0.99:0.01"),
  MEDIAN("Solver: the same data, the median alone", 1_000_000, 20, "0.5:0.5:1"),
  SPARSE(
      "Solver: 10⁶ rows, 200 columns of splines and factors, 19 levels",
      1_000_000,
      200,
      "0.05:0.95:0.05"),
  WAGES("Solver: the wage model, 91 levels", 28_155, 16, "0.05:0.95:0.01"),
  DIAMONDS(
      "Solver: the prices of 53,940 diamonds, three factors, 99 levels",
      53_940,
      21,
      "0.01:0.99:0.01"),
  WIDE("Solver: 10⁵ rows, 200 dense columns, 9 levels", 100_000, 200, "0.1:0.9:0.1"),
  ERRORS("Fit and errors: 10⁶ rows, 20 columns, 19 levels", 1_000_000, 20, "0.05:0.95:0.05"),
  COMMAND(
      "`scripts/qrp fit` on two cores: 5 × 10⁶ rows, 20 columns, 99 levels",
      5_000_000,
      20,
      "0.01:0.99:0.01");

  final String title;

  final int rows;
  final int columns;
  final String levels;

  BenchmarkCase(String title, int rows, int columns, String levels) {
    this.title = title;

    this.rows = rows;
    this.columns = columns;
    this.levels = levels;
  }

  double[] taus() {
    double[] range = Stream.of(levels.split(":")).mapToDouble(Double::parseDouble).toArray();
    return Checks.levels(
        IntStream.rangeClosed(0, (int) Math.round((range[1] - range[0]) / range[2]))
            .mapToDouble(k -> range[0] + k * range[2])
            .toArray());
  }

  Simulation simulation() {
    return new Simulation(
        Simulation.Shape.LINEAR, Errors.SKEWED, this == SPARSE ? 4 : columns - 1, 1);
  }

  ModelSpec spec() {
    if (this == WAGES) {
      return real(
          "log(wage) ~ education + ethnicity + smsa + region + parttime + bs(experience, df = 8)",
          "ethnicity",
          "smsa",
          "region",
          "parttime");
    } else if (this == DIAMONDS) {
      return real(
          "price ~ carat + depth + table + cut + color + clarity", "cut", "color", "clarity");
    }
    return Samples.spec(
        simulation(),
        this == SPARSE
            ? "y ~ bs(x1, df = 50) + bs(x2, df = 50) + factor(x3) + factor(x4)"
            : simulation().formula());
  }

  private static ModelSpec real(String text, String... factors) {
    Formula formula = Formula.parse(text, List.of());
    Map<String, Kind> kinds = new HashMap<>();
    formula
        .variables()
        .forEach(
            name -> kinds.put(name, List.of(factors).contains(name) ? Kind.TEXT : Kind.NUMBER));
    return new ModelSpec(formula, kinds, "", "");
  }

  private List<String> csv() throws IOException {
    if (this == WAGES) {
      return Files.readAllLines(Measured.ROOT.resolve("examples/data/cps1988.csv"));
    }
    try (BufferedReader output =
        new ProcessBuilder("Rscript", "-e", "write.csv(ggplot2::diamonds, row.names = FALSE)")
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start()
            .inputReader(UTF_8)) {
      return output.lines().toList();
    }
  }

  Table table() throws IOException {
    if (this == WAGES || this == DIAMONDS) {
      List<List<String>> lines =
          csv().stream().map(line -> List.of(line.replace("\"", "").split(","))).toList();
      Map<String, Cells> cells = new HashMap<>();
      spec()
          .kinds()
          .forEach(
              (name, kind) -> {
                List<String> values =
                    lines.stream()
                        .skip(1)
                        .map(line -> line.get(lines.get(0).indexOf(name)))
                        .toList();
                cells.put(
                    name,
                    kind == Kind.TEXT
                        ? Cells.text(values)
                        : Cells.numbers(
                            values.stream().mapToDouble(Double::parseDouble).toArray()));
              });
      return LocalTable.of(Frame.of(0, rows, cells), 1);
    }
    Table table = Samples.draw(simulation(), rows);
    return this != SPARSE
        ? table
        : table.map(
            frame ->
                frame
                    .with("x3", levels(frame.numbers("x3"), 51))
                    .with("x4", levels(frame.numbers("x4"), 50)));
  }

  /** The design and the response, as every solver gets them. */
  Block block() throws IOException {
    LocalTable table = (LocalTable) table();
    Design design = Description.of(table, spec(), true, Map.of(), Progress.silent()).design();
    return Block.stack(table.partitions().get(0).stream().map(design::block).toList());
  }

  private static Cells levels(double[] uniform, int count) {
    return Cells.numbers(Arrays.stream(uniform).map(value -> Math.floor(value * count)).toArray());
  }
}
