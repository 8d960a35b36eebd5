package dev.qrp.app.study;

import dev.qrp.data.Cells;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.numeric.Normal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A model on one side of a threshold at which the default standard errors change their method.
 *
 * @param source a file in the folder of the real data, or {@link #SIMULATED}
 * @param rows drawn from it without replacement
 * @param weights a column, or empty; likewise the cluster
 */
record ShortcutCase(
    String threshold,
    String source,
    int rows,
    String formula,
    String weights,
    String cluster,
    double[] taus) {
  static final String SIMULATED = "simulated";

  private static final int SIMULATED_COLUMNS = 135;
  private static final String WAGES = "data/cps1988.csv";
  private static final String INDIA = "data/india.csv.gz";
  private static final String CENSUS = "populations/census2000.csv.gz";
  private static final String PROTEIN = "populations/protein.csv.gz";
  private static final String WOMEN = "studies/nlswork.csv.gz";
  private static final double[] TAILS = {0.001, 0.004, 0.02, 0.5, 0.98, 0.996, 0.999};
  private static final double[] THREE = {0.01, 0.5, 0.99};

  static List<ShortcutCase> all() {
    String curves = "log(wage) ~ ethnicity * ns(experience, df = 5) + education";
    String growth = "cheight ~ csex * ns(cage, df = 8)";
    String mincer = "logwk ~ educ + black + bs(exper, df = 6)";
    String career = "ln_wage ~ ns(ttl_exp, df = 5) + year";
    String smooth = "cheight ~ csex + s(cage, by = csex, shape = \"increasing\")";
    return List.of(
        of("Rows: all are held", WAGES, 9500, curves, TAILS),
        of("Rows: far ones are sampled", WAGES, 10_500, curves, TAILS),
        of("Rows: far ones are sampled", WAGES, 28_155, curves, TAILS),
        of("Rows: far ones are sampled", INDIA, 37_623, growth, TAILS),
        of("Rows: all are held", CENSUS, 9500, mincer, TAILS).weighted("perwt"),
        of("Rows: far ones are sampled", CENSUS, 97_397, mincer, TAILS).weighted("perwt"),
        of("Rows: all are held", INDIA, 9000, smooth, 0.004, 0.1, 0.5, 0.9, 0.996),
        of("Rows: far ones are sampled", INDIA, 37_623, smooth, THREE),
        of("Rows: far ones are sampled", PROTEIN, 45_730, "RMSD ~ s(F3) + F4", THREE),
        of("Replicates: 400", WAGES, 3000, "log(wage) ~ education + experience", TAILS),
        of("Replicates: 100, with a control variate", PROTEIN, 45_730, tensor(4), TAILS),
        of("Replicates: 100, without one", PROTEIN, 45_730, tensor(5), TAILS),
        of("Replicates: two for each column", PROTEIN, 35_000, tensor(7), 0.01, 0.99),
        of("Columns: no smoothed start", SIMULATED, 2500, linear(120), 0.03, 0.3),
        of("Columns: a smoothed start", SIMULATED, 2500, linear(135), 0.03, 0.3),
        of("Levels: no brackets", WAGES, 28_155, curves, grid(15)),
        of("Levels: brackets", WAGES, 28_155, curves, grid(17)),
        of("Bundles: one for each cluster", WOMEN, 2600, career, TAILS).clustered("idcode"),
        of("Bundles: clusters share them", WOMEN, 28_534, career, TAILS).clustered("idcode"),
        of("Bundles: clusters share them", WOMEN, 28_534, "ln_wage ~ s(ttl_exp)", THREE)
            .clustered("idcode")
            .weighted("year"),
        of("Bundles: under 512", SIMULATED, 20_000, linear(40), grid(499)),
        of("`auto`: a thin window", SIMULATED, 60_000, linear(2), 0.05, 0.5, 0.95),
        of("`auto`: a full window", SIMULATED, 150_000, linear(2), 0.05, 0.5, 0.95),
        of("`auto`: a thin window", CENSUS, 97_397, "logwk ~ exper", 0.3, 0.5).weighted("perwt"),
        of("`auto`: a full window", SIMULATED, 400_000, "y ~ ns(u, df = 2)", 0.1, 0.9),
        of("`auto`: refits are affordable", SIMULATED, 30_000, "y ~ factor(k) + x1", grid(11)),
        of("`auto`: refits are costly", SIMULATED, 30_000, "y ~ factor(k) + x1", grid(19)),
        of("`auto`: refits are costly", PROTEIN, 20_000, tensor(7), grid(81)),
        of("`auto`: refits are costly", INDIA, 37_623, smooth, grid(19)),
        of("`auto`: refits are costly", SIMULATED, 8000, linear(80), grid(49)));
  }

  static ShortcutCase of(
      String threshold, String source, int rows, String formula, double... taus) {
    return new ShortcutCase(threshold, source, rows, formula, "", "", taus);
  }

  ShortcutCase weighted(String column) {
    return new ShortcutCase(threshold, source, rows, formula, column, cluster, taus);
  }

  ShortcutCase clustered(String column) {
    return new ShortcutCase(threshold, source, rows, formula, weights, column, taus);
  }

  private static String tensor(int df) {
    return "RMSD ~ ns(F3, df = %1$d) * ns(F4, df = %1$d)".formatted(df);
  }

  private static String linear(int predictors) {
    return IntStream.rangeClosed(1, predictors)
        .mapToObj(j -> "x" + j)
        .collect(Collectors.joining(" + ", "y ~ ", ""));
  }

  /** Evenly spaced levels, with 0.001, 0.02, 0.98 and 0.999 among them. */
  private static double[] grid(int levels) {
    return DoubleStream.concat(
            DoubleStream.of(0.001, 0.02, 0.98, 0.999),
            IntStream.range(0, levels - 4)
                .mapToDouble(k -> Math.rint(500 + 9000.0 * k / (levels - 5)) / 10_000))
        .sorted()
        .toArray();
  }

  String model() {
    return "`"
        + formula.replaceAll("x2 \\+ .* \\+ ", "… + ")
        + "`"
        + (weights.isEmpty() ? "" : ", weighted")
        + (cluster.isEmpty() ? "" : ", clustered");
  }

  Frame draw(Path folder) {
    Map<String, Cells> columns = source.equals(SIMULATED) ? simulated() : read(folder);
    Frame frame = Samples.frame(rows, columns);
    return cluster.isEmpty() ? frame : frame.with(Field.cluster(cluster), columns.get(cluster));
  }

  ModelSpec spec() {
    Map<String, Kind> kinds = new HashMap<>();
    for (String name : (formula + " " + weights).split("\\W+", -1)) {
      kinds.put(name, List.of("csex", "ethnicity").contains(name) ? Kind.TEXT : Kind.NUMBER);
    }
    return new ModelSpec(Formula.parse(formula, List.of()), kinds, weights, cluster);
  }

  private Map<String, Cells> read(Path folder) {
    Map<String, List<String>> text = Population.cells(folder.resolve(source));
    List<Integer> order =
        new ArrayList<>(
            IntStream.range(0, text.values().iterator().next().size()).boxed().toList());
    Collections.shuffle(order, new Random(1));
    Map<String, Cells> columns = new HashMap<>();
    text.forEach(
        (name, cells) ->
            columns.put(
                name, Population.typed(order.stream().limit(rows).map(cells::get).toList())));
    return columns;
  }

  /** Normal predictors, a uniform one and 120 categories. The noise is skewed, and grows with u. */
  private Map<String, Cells> simulated() {
    SplittableRandom random = new SplittableRandom(rows);
    double[] u = random.doubles(rows).toArray();
    double[] y =
        IntStream.range(0, rows)
            .mapToDouble(i -> (1 + u[i]) * Math.exp(random.nextGaussian() / 3))
            .toArray();
    Map<String, Cells> columns = new HashMap<>();
    columns.put("u", Cells.numbers(u));
    columns.put("y", Cells.numbers(y));
    columns.put("k", Cells.numbers(random.ints(rows, 0, 120).asDoubleStream().toArray()));
    for (int j = 1; j <= SIMULATED_COLUMNS && formula.contains("x" + j); j++) {
      columns.put("x" + j, Cells.numbers(random.doubles(rows).map(Normal::quantile).toArray()));
    }
    return columns;
  }
}
