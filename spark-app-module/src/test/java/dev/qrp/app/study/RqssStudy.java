package dev.qrp.app.study;

import dev.qrp.common.Text;
import dev.qrp.data.Cells;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Estimator;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.model.Fit;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The held-out loss of s(x) on real data, beside that of quantreg's rqss. The argument is the
 * data's folder.
 */
public final class RqssStudy {
  private static final int TRAINING_ROWS = 2000;
  private static final int MOST_ROWS = 22_000;
  private static final int SPLITS = 3;

  private record Case(
      String name, Path file, String response, boolean inLogs, List<String> variables) {}

  private RqssStudy() {}

  public static void main(String[] arguments) throws IOException, InterruptedException {
    Path folder = Path.of(arguments[0]);
    MarkdownTable table =
        new MarkdownTable(
            "Data",
            "Level",
            "Against `rqss` by AIC",
            "Against `rqss` by SIC",
            "Against straight lines");
    for (Case real :
        List.of(
            new Case(
                "cps1988",
                Measured.ROOT.resolve("examples/data/cps1988.csv"),
                "wage",
                true,
                List.of("experience", "education")),
            new Case(
                "india", folder.resolve("india.csv.gz"), "cheight", false, List.of("cage", "mbmi")),
            new Case(
                "pension",
                folder.resolve("pension.csv.gz"),
                "net_tfa",
                false,
                List.of("inc", "age")),
            new Case(
                "protein", folder.resolve("protein.csv.gz"), "RMSD", false, List.of("F3", "F4")))) {
      Map<String, List<String>> text = Population.cells(real.file);
      for (double tau : new double[] {0.1, 0.5, 0.9}) {
        double[] losses = new double[4];
        for (int split = 0; split < SPLITS; split++) {
          Arithmetic.add(losses, losses(real, rows(real, text, split), tau));
        }
        table.row(
            "`" + real.name + "`: " + String.join(", ", real.variables),
            Stream.concat(
                Stream.of(Text.plain(tau)),
                Arrays.stream(losses)
                    .skip(1)
                    .mapToObj(other -> Text.format("%.3f", losses[0] / other))));
      }
    }
    table.writeTo("evidence/penalty-studies.md", "rqss");
  }

  /**
   * In random order. rqss cannot predict beyond its rows, so held-out rows stay within their range.
   */
  private static Frame rows(Case real, Map<String, List<String>> text, int split) {
    int[] order =
        IntStream.range(0, text.get(real.response).size())
            .boxed()
            .sorted(Comparator.comparingLong(i -> Hashing.mix(i, split)))
            .limit(MOST_ROWS)
            .mapToInt(Integer::intValue)
            .toArray();
    Function<String, DoubleStream> column =
        name -> Arrays.stream(order).mapToDouble(i -> Double.parseDouble(text.get(name).get(i)));
    Map<String, Cells> columns = new HashMap<>();
    columns.put(
        "y",
        Cells.numbers(
            column.apply(real.response).map(y -> real.inLogs ? Math.log(y) : y).toArray()));
    for (String name : real.variables) {
      double least = column.apply(name).limit(TRAINING_ROWS).min().orElseThrow();
      double greatest = column.apply(name).limit(TRAINING_ROWS).max().orElseThrow();
      columns.put(
          name,
          Cells.numbers(
              column.apply(name).map(x -> x < least || x > greatest ? Double.NaN : x).toArray()));
    }
    return Frame.of(0, order.length, columns)
        .complete(real.variables.stream().map(Field::variable).toList());
  }

  /** Of s(x), of rqss by each criterion, and of a linear model. */
  private static double[] losses(Case real, Frame rows, double tau)
      throws IOException, InterruptedException {
    List<String> names = Stream.concat(Stream.of("y"), real.variables.stream()).toList();
    Path file = Files.createTempFile("qrp", ".csv");
    Files.write(
        file,
        Stream.concat(
                Stream.of("held," + String.join(",", names)),
                IntStream.range(0, rows.rows())
                    .mapToObj(
                        i ->
                            (i < TRAINING_ROWS ? 0 : 1)
                                + names.stream()
                                    .map(name -> "," + rows.numbers(name)[i])
                                    .collect(Collectors.joining())))
            .toList());
    Measured peer =
        Measured.run(
            300, Map.of(), "Rscript", Measured.ROOT.resolve("scripts/peers/rqss.R"), file, tau);
    Files.delete(file);
    return new double[] {
      heldOutLoss(real, rows, tau, "s(%s)"),
      peer.field(0),
      peer.field(1),
      heldOutLoss(real, rows, tau, "%s")
    };
  }

  private static double heldOutLoss(Case real, Frame rows, double tau, String term) {
    Formula formula =
        Formula.parse(
            "y ~ "
                + real.variables.stream().map(term::formatted).collect(Collectors.joining(" + ")),
            List.of());
    Fit fit =
        Estimator.fit(
            LocalTable.of(rows.select(IntStream.range(0, TRAINING_ROWS).toArray()), 1),
            new ModelSpec(
                formula,
                formula.variables().stream()
                    .collect(Collectors.toMap(name -> name, name -> Kind.NUMBER)),
                "",
                ""),
            Settings.of(tau).with(FitMethod.EXACT, 0, ErrorMethod.NONE));
    double[][] fitted = Predictor.of(fit, fit.taus(), false).quantiles(rows);
    return IntStream.range(TRAINING_ROWS, rows.rows())
        .mapToDouble(i -> rows.numbers("y")[i] - fitted[i][0])
        .map(residual -> residual * (residual < 0 ? tau - 1 : tau))
        .average()
        .orElseThrow();
  }
}
