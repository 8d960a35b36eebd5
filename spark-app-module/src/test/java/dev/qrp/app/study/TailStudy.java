package dev.qrp.app.study;

import dev.qrp.common.Text;
import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Estimator;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.model.Fit;
import dev.qrp.model.Outputs;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.numeric.Logits;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.service.NumberList;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.commons.math3.distribution.UniformRealDistribution;
import org.apache.commons.math3.stat.inference.KolmogorovSmirnovTest;

/** How far out the pooled shape holds on real rows that the fit never saw. */
public final class TailStudy {
  private static final int SPLITS = 5;
  private static final double TAIL = 0.001;

  /** A group counts as a main one from this share of the rows. */
  private static final double MAIN = 0.1;

  private record Model(String file, String formula, String groups) {}

  private static final List<Model> MODELS =
      List.of(
          new Model(
              "populations/census1980.csv.gz",
              "logwk ~ factor(educ) + black + exper + I(exper^2)",
              "educ"),
          new Model(
              "populations/census1990.csv.gz",
              "logwk ~ factor(educ) + black + exper + I(exper^2)",
              "educ"),
          new Model(
              "populations/census2000.csv.gz",
              "logwk ~ factor(educ) + black + exper + I(exper^2)",
              "educ"),
          new Model("populations/pension.csv.gz", "net_tfa ~ .", "marr"),
          new Model(
              "data/cps1988.csv",
              "log(wage) ~ education + ethnicity + smsa + region + parttime + ns(experience, df ="
                  + " 5)",
              "region"),
          new Model("data/india.csv.gz", "cheight ~ csex * ns(cage, df = 8)", "csex"),
          new Model("studies/nlswork.csv.gz", "ln_wage ~ ttl_exp + tenure + union", "union"));

  private TailStudy() {}

  public static void main(String[] arguments) throws IOException {
    MarkdownTable table =
        new MarkdownTable(
            "Data",
            "Model",
            "Rows",
            "Below 0.001",
            "Above 0.999",
            "Groups",
            "Worst distance of ranks");
    for (Model model : MODELS) {
      Map<String, Cells> columns = new TreeMap<>();
      Map<String, Kind> kinds = new HashMap<>();
      Population.cells(Path.of(arguments[0], model.file))
          .forEach(
              (name, cells) -> {
                columns.put(
                    name,
                    cells.stream()
                            .allMatch(cell -> cell.matches("NA|") || NumberList.isNumber(cell))
                        ? Cells.numbers(
                            cells.stream()
                                .mapToDouble(cell -> NumberUtils.toDouble(cell, Double.NaN))
                                .toArray())
                        : Cells.text(cells));
                kinds.put(name, columns.get(name).labels().length > 0 ? Kind.TEXT : Kind.NUMBER);
              });
      ModelSpec spec =
          new ModelSpec(Formula.parse(model.formula, List.copyOf(columns.keySet())), kinds, "", "");
      Frame rows =
          spec.complete(Frame.of(0, columns.values().iterator().next().values().length, columns));
      double[][] ranks =
          IntStream.range(0, SPLITS)
              .parallel()
              .mapToObj(seed -> heldOutRanks(rows, spec, seed))
              .toArray(double[][]::new);
      double[] all =
          Arrays.stream(Arithmetic.joined(List.of(ranks))).filter(Double::isFinite).toArray();
      double[] groups = rows.numbers(model.groups);
      double worst =
          Arrays.stream(groups)
              .distinct()
              .mapToObj(value -> IntList.where(groups.length, i -> groups[i] == value))
              .filter(members -> members.length >= MAIN * groups.length)
              .mapToDouble(
                  members ->
                      new KolmogorovSmirnovTest()
                          .kolmogorovSmirnovStatistic(
                              new UniformRealDistribution(),
                              Stream.of(ranks)
                                  .flatMapToDouble(
                                      own -> Arrays.stream(members).mapToDouble(i -> own[i]))
                                  .filter(Double::isFinite)
                                  .toArray()))
              .max()
              .orElseThrow();
      table.row(
          "`" + model.file.replaceAll(".*/|\\..*", "") + "`",
          Stream.of(
              "`" + model.formula + "`",
              Text.format("%,d", rows.rows()),
              Text.format(
                  "%.2f",
                  Arrays.stream(all).filter(rank -> rank < TAIL).count() / (TAIL * all.length)),
              Text.format(
                  "%.2f",
                  Arrays.stream(all).filter(rank -> rank > 1 - TAIL).count() / (TAIL * all.length)),
              "`" + model.groups + "`",
              Text.format("%.3f", worst)));
    }
    table.writeTo("evidence/shapes.md", "held-out");
  }

  /** Each row's rank under a fit to the other half of the rows. */
  private static double[] heldOutRanks(Frame rows, ModelSpec spec, long seed) {
    int[] halves = new SplittableRandom(seed).ints(rows.rows(), 0, 2).toArray();
    double[] ranks = new double[rows.rows()];
    for (int half : new int[] {0, 1}) {
      Fit fit =
          Estimator.fit(
              LocalTable.of(rows.select(IntList.where(halves.length, i -> halves[i] != half)), 1),
              spec,
              Settings.DEFAULTS.with(Options.ERRORS, "none"));
      int[] held = IntList.where(halves.length, i -> halves[i] == half);
      double[][] logits =
          Predictor.of(
                  fit,
                  new Outputs(
                      new double[0],
                      new double[0],
                      true,
                      List.of(new Outputs.Threshold(spec.response(), null)),
                      0))
              .quantiles(rows.select(held));
      IntStream.range(0, held.length)
          .forEach(
              at ->
                  ranks[held[at]] =
                      logits[at].length == 0 ? Double.NaN : Logits.probability(logits[at][0]));
    }
    return ranks;
  }
}
