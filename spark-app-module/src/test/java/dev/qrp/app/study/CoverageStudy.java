package dev.qrp.app.study;

import dev.qrp.app.simulate.Errors;
import dev.qrp.app.simulate.Simulation;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.options.ErrorMethod;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Coverage of 95% intervals and bands, and size and power of 5% tests, on known truths.
 *
 * <p>Without arguments it rewrites the tables of docs/evidence/calibration.md. With a number of
 * replications and a pattern for the cells' names, it only prints.
 */
public final class CoverageStudy {
  static final List<String> COVERED =
      List.of(
          "coefficient",
          "coefficient band",
          "curve",
          "curve band",
          "derivative",
          "derivative band",
          "cdf",
          "cdf band",
          "functional");
  static final List<String> NULLS = List.of("zero", "constant", "dominance");

  private CoverageStudy() {}

  record Cell(
      Simulation.Shape shape, Errors errors, int predictors, int rows, ErrorMethod se, String df) {
    static Cell of(Simulation.Shape shape, Errors errors) {
      return new Cell(
          shape, errors, Simulation.usualPredictors(shape, 5000), 5000, ErrorMethod.AUTO, "auto");
    }

    Cell with(ErrorMethod newSe, String newDf) {
      return new Cell(shape, errors, predictors, rows, newSe, newDf);
    }

    int replications() {
      return predictors >= 40 ? 30 : 100;
    }

    String name() {
      return Names.word(shape)
          + (predictors >= 40 ? " (41 columns)" : "")
          + ", "
          + Names.word(errors)
          + (se == ErrorMethod.AUTO ? "" : ", `--se " + Names.word(se) + "`")
          + (df.equals("auto") ? "" : ", `df = " + df + "`");
    }
  }

  static Map<String, Double> rates(Cell cell, IntStream seeds, double coverage) {
    return seeds
        .parallel()
        .mapToObj(seed -> Replication.run(cell, seed, coverage))
        .toList()
        .stream()
        .flatMap(outcomes -> outcomes.entrySet().stream())
        .collect(
            Collectors.groupingBy(
                Map.Entry::getKey, Collectors.averagingDouble(Map.Entry::getValue)));
  }

  public static void main(String[] arguments) throws IOException {
    List<Cell> cells = new ArrayList<>();
    for (Simulation.Shape shape :
        EnumSet.range(Simulation.Shape.LINEAR, Simulation.Shape.CLUSTERED)) {
      Stream.of(Errors.values()).forEach(errors -> cells.add(Cell.of(shape, errors)));
    }
    cells.add(
        new Cell(Simulation.Shape.LINEAR, Errors.SKEWED, 40, 10_000, ErrorMethod.AUTO, "auto"));
    Cell linear = Cell.of(Simulation.Shape.LINEAR, Errors.SKEWED);
    Cell smooth = Cell.of(Simulation.Shape.NONPARAMETRIC, Errors.SKEWED);
    List<Cell> rivals =
        List.of(
            linear.with(ErrorMethod.KER, "auto"),
            linear.with(ErrorMethod.NID, "auto"),
            smooth.with(ErrorMethod.KER, "auto"),
            smooth.with(ErrorMethod.NID, "auto"),
            smooth.with(ErrorMethod.AUTO, "7"),
            smooth.with(ErrorMethod.AUTO, "25"));
    Map<Cell, Map<String, Double>> results = new LinkedHashMap<>();
    MarkdownTable coverage =
        new MarkdownTable(
            "Design, errors",
            "Coefficient",
            "band",
            "Curve",
            "band",
            "Derivative",
            "band",
            "CDF",
            "band",
            "Functional",
            "Curve, worst level");
    for (Cell cell :
        Stream.concat(cells.stream(), rivals.stream())
            .filter(cell -> arguments.length < 2 || cell.name().matches(arguments[1]))
            .toList()) {
      int replications =
          arguments.length > 0 ? Integer.parseInt(arguments[0]) : cell.replications();
      Map<String, Double> rates = rates(cell, IntStream.range(0, replications), 0.95);
      results.put(cell, rates);
      String worst =
          IntStream.range(0, 19)
              .mapToObj(k -> "curve at " + k)
              .max(Comparator.comparingDouble(name -> Math.abs(rates.get(name) - 0.95)))
              .orElseThrow();
      coverage.row(
          cell.name(),
          Stream.concat(COVERED.stream(), Stream.of(worst))
              .map(name -> covered(rates, name, cell.replications())));
    }
    MarkdownTable tests =
        new MarkdownTable(
            "Design, errors",
            "Zero",
            "Constant",
            "Dominance",
            "Power: zero",
            "constant",
            "dominance");
    results.forEach(
        (cell, rates) ->
            tests.row(
                cell.name(),
                Stream.concat(
                    NULLS.stream()
                        .map(
                            name ->
                                MarkdownTable.rate(
                                        rates.get(name + " ks"), 0.03, 0.07, cell.replications())
                                    + " / "
                                    + MarkdownTable.rate(
                                        rates.get(name + " cvm"), 0.03, 0.07, cell.replications())),
                    NULLS.stream()
                        .map(
                            name ->
                                Text.format(
                                    "%.0f / %.0f",
                                    100 * rates.get(name + " power ks"),
                                    100 * rates.get(name + " power cvm"))))));
    if (arguments.length == 0) {
      coverage.writeTo("evidence/calibration.md", "coverage");
      tests.writeTo("evidence/calibration.md", "tests");
    }
  }

  private static String covered(Map<String, Double> rates, String name, int replications) {
    double rate = rates.getOrDefault(name, Double.NaN);
    return name.endsWith("band")
        ? MarkdownTable.rate(rate, 0.925, 0.98, replications)
        : MarkdownTable.rate(rate, 0.94, 0.965, 3 * replications);
  }
}
