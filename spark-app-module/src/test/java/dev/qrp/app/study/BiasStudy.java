package dev.qrp.app.study;

import dev.qrp.common.Text;
import dev.qrp.ml.Coefficient;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.model.Particulars;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.Normal;
import dev.qrp.options.Options;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/**
 * Coverage and warnings for panels, censored responses and instruments. It rewrites the tables of
 * docs/evidence/bias-studies.md. The arguments are the replications, and a pattern for the names of
 * the designs.
 */
public final class BiasStudy {
  private static final double[] TAUS = {0.1, 0.25, 0.5, 0.75, 0.9};

  /**
   * No constant was tuned on one that is set aside. The truth is the coefficient of x at each
   * level.
   */
  private record Case(
      String name,
      boolean aside,
      String formula,
      Map<String, String> flags,
      DoubleUnaryOperator truth,
      Function<Random, Map<String, double[]>> rows) {}

  private record Trial(
      boolean covers, boolean warns, boolean finds, boolean setCovers, int levels) {}

  private BiasStudy() {}

  public static void main(String[] arguments) throws IOException {
    int count = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 200;
    Pattern wanted = Pattern.compile(arguments.length > 1 ? arguments[1] : "");
    for (Map.Entry<String, List<Case>> part :
        List.of(
            Map.entry("panels", panels()),
            Map.entry("censoring", censoring()),
            Map.entry("instruments", instruments()))) {
      boolean sets = part.getKey().equals("instruments");
      MarkdownTable table =
          new MarkdownTable(
              "Design",
              "Set aside",
              "Band covers, %",
              "Fit warns, %",
              "Misses unwarned, %",
              "Finds the effect, %",
              sets ? "Set covers, %" : "Levels with errors");
      for (Case design :
          part.getValue().stream()
              .filter(each -> wanted.matcher(part.getKey() + " " + each.name).find())
              .toList()) {
        List<Trial> trials =
            IntStream.range(0, count).parallel().mapToObj(seed -> trial(design, seed)).toList();
        Function<Predicate<Trial>, String> rate =
            test -> Text.format("%.1f", 100.0 * trials.stream().filter(test).count() / count);
        table.row(
            design.name,
            design.aside ? "yes" : "",
            rate.apply(Trial::covers),
            rate.apply(Trial::warns),
            rate.apply(trial -> !trial.covers && !trial.warns),
            rate.apply(Trial::finds),
            sets
                ? rate.apply(Trial::setCovers)
                : Text.format(
                    "%.1f", trials.stream().mapToInt(Trial::levels).average().orElseThrow()));
      }
      if (part.getValue().stream()
          .allMatch(each -> wanted.matcher(part.getKey() + " " + each.name).find())) {
        table.writeTo("evidence/bias-studies.md", part.getKey());
      }
    }
  }

  private static Trial trial(Case design, int seed) {
    Map<String, double[]> columns =
        design.rows.apply(new Random(Hashing.mix(design.name.hashCode(), seed)));

    QuantileRegression estimator =
        new QuantileRegression()
            .setFormula(design.formula)
            .setQuantileProbabilities(TAUS)
            .setDraws(500)
            .setSeed(seed);
    design.flags.forEach(
        (name, value) ->
            Internals.set(
                estimator, Options.named(name), name.equals("jackknife") ? (Object) true : value));
    QuantileRegressionModel model = Samples.fit(columns, estimator);
    List<Coefficient> path =
        model.coefficients().rows().stream()
            .filter(row -> row.term().equals("x") && row.stdError() > 0)
            .toList();
    Particulars found = Internals.fit(model).particulars();
    double median = design.truth.applyAsDouble(0.5);
    return new Trial(
        path.stream()
            .allMatch(
                row ->
                    row.bandLower() <= design.truth.applyAsDouble(row.tau())
                        && design.truth.applyAsDouble(row.tau()) <= row.bandUpper()),
        Internals.warnings(model).stream()
            .anyMatch(
                warning ->
                    warning.kind().doubtsCoverage()
                        && (warning.terms().isEmpty() || warning.terms().contains("x"))),
        path.stream().anyMatch(row -> row.bandLower() > 0),
        found.measure("set-lower").filter(lower -> lower[2] <= median).isPresent()
            && found.measure("set-upper").orElseThrow()[2] >= median,
        path.size());
  }

  private static double[] column(int rows, IntToDoubleFunction value) {
    return IntStream.range(0, rows).mapToDouble(value).toArray();
  }

  private static double logit(double tau) {
    return Math.log(tau / (1 - tau)) / 1.8;
  }

  private static double exponential(double tau) {
    return -Math.log1p(-tau) - 1;
  }

  private static List<Case> panels() {
    List<Case> cases = new ArrayList<>();
    for (int length : new int[] {5, 10, 30, 100}) {
      cases.add(
          panel(
              "location-scale",
              false,
              length,
              Map.of(),
              Normal::quantile,
              tau -> 1 + Normal.quantile(tau) / 2,
              0));
    }
    cases.add(panel("a shift alone", false, 5, Map.of(), Normal::quantile, tau -> 1, 0));
    cases.add(
        panel(
            "location-scale, jackknife",
            false,
            30,
            Map.of("jackknife", ""),
            Normal::quantile,
            tau -> 1 + Normal.quantile(tau) / 2,
            0));
    for (int length : new int[] {5, 10, 30}) {
      cases.add(
          panel(
              "location-scale, moments and jackknife",
              false,
              length,
              Map.of("jackknife", "", "method", "moments"),
              Normal::quantile,
              tau -> 1 + Normal.quantile(tau) / 2,
              0));
    }
    for (int length : new int[] {8, 25, 100}) {
      cases.add(
          panel(
              "only the upper tail moves",
              true,
              length,
              Map.of(),
              BiasStudy::logit,
              tau -> 0.5 + Math.max(0, logit(tau)),
              0));
    }
    cases.add(
        panel(
            "only the upper tail moves, moments",
            false,
            100,
            Map.of("method", "moments"),
            BiasStudy::logit,
            tau -> 0.5 + Math.max(0, logit(tau)),
            0));
    cases.add(
        panel(
            "a skewed effect, moments and jackknife",
            false,
            40,
            Map.of("jackknife", "", "method", "moments"),
            Normal::quantile,
            tau -> 1 + exponential(tau) / 2,
            0));
    for (int length : new int[] {12, 60}) {
      cases.add(
          panel(
              "skewed, with AR(0.6) noise",
              true,
              length,
              Map.of(),
              BiasStudy::exponential,
              tau -> 1 + exponential(tau) / 4,
              0.6));
    }
    cases.add(
        panel(
            "a shift alone, with AR(0.6) noise",
            true,
            7,
            Map.of(),
            BiasStudy::exponential,
            tau -> 0.2,
            0.6));
    return cases;
  }

  /** 5,000 rows, whose effects are correlated with x. */
  private static Case panel(
      String name,
      boolean aside,
      int length,
      Map<String, String> flags,
      DoubleUnaryOperator noise,
      DoubleUnaryOperator slope,
      double memory) {
    int rows = 5000 / length * length;
    return new Case(
        length + " rows a unit, " + name,
        aside,
        "y ~ x | unit",
        flags,
        slope,
        random -> {
          double[] effects = column(rows / length, unit -> random.nextGaussian());
          double[] x =
              column(rows, i -> 2 * random.nextDouble() + (effects[i / length] > 0 ? 0.5 : 0));
          double[] ranks = column(rows, i -> random.nextGaussian());
          for (int i = 0; i < rows; i++) {
            ranks[i] =
                i % length == 0
                    ? ranks[i]
                    : memory * ranks[i - 1] + Math.sqrt(1 - memory * memory) * ranks[i];
          }
          return new TreeMap<>(
              Map.of(
                  "x",
                  x,
                  "unit",
                  column(rows, i -> Math.floorDiv(i, length)),
                  "y",
                  column(
                      rows,
                      i ->
                          effects[i / length]
                              + noise.applyAsDouble(Normal.cdf(ranks[i]))
                              + x[i] * slope.applyAsDouble(Normal.cdf(ranks[i])))));
        });
  }

  private static List<Case> censoring() {
    List<Case> cases = new ArrayList<>();
    for (boolean aside : new boolean[] {false, true}) {
      for (double share : aside ? new double[] {0.2, 0.45} : new double[] {0.1, 0.3, 0.6}) {
        for (boolean atRandom : new boolean[] {false, true}) {
          cases.add(censored(aside, share, atRandom));
        }
      }
    }
    return cases;
  }

  /**
   * The designs set aside have skewed noise, a second predictor, a floor in place of a cap, and
   * censoring that depends on x.
   */
  private static Case censored(boolean aside, double share, boolean atRandom) {
    int rows = aside ? 12_000 : 3000;
    DoubleUnaryOperator noise = aside ? BiasStudy::exponential : Normal::quantile;
    DoubleUnaryOperator slope = tau -> 1 + noise.applyAsDouble(tau) / 4;
    return new Case(
        Text.format(
            "%.0f%% %s, %,d rows",
            100 * share, atRandom ? "at random" : aside ? "at a floor" : "at a cap", rows),
        aside,
        (atRandom ? "Surv(y, seen)" : "y") + (aside ? " ~ x + w" : " ~ x"),
        atRandom ? Map.of() : Map.of(aside ? "censoredBelow" : "censoredAbove", "limit"),
        slope,
        random -> {
          double[] x = column(rows, i -> 2 * random.nextDouble());
          double[] w = column(rows, i -> aside ? random.nextGaussian() : 0);
          double[] y =
              column(
                  rows,
                  i -> {
                    double rank = random.nextDouble();
                    return w[i] / 2 + noise.applyAsDouble(rank) + x[i] * slope.applyAsDouble(rank);
                  });
          double[] spread =
              column(rows, i -> atRandom ? 2 * random.nextGaussian() + (aside ? x[i] : 0) : 0);
          double shift =
              new Percentile()
                  .evaluate(
                      column(rows, i -> y[i] - spread[i]),
                      100 * (aside && !atRandom ? share : 1 - share));
          double[] limit = column(rows, i -> shift + spread[i]);
          return new TreeMap<>(
              Map.of(
                  "x",
                  x,
                  "w",
                  w,
                  "limit",
                  limit,
                  "seen",
                  column(rows, i -> y[i] <= limit[i] ? 1 : 0),
                  "y",
                  atRandom ? column(rows, i -> Math.min(y[i], limit[i])) : y));
        });
  }

  private static List<Case> instruments() {
    return List.of(
        instrumented("a chosen treatment, strong", false, 1),
        instrumented("a chosen treatment, middling", false, 0.25),
        instrumented("a chosen treatment, weak", false, 0.08),
        instrumented("a dose with three instruments, strong", true, 0.5),
        instrumented("a dose with three instruments, middling", true, 0.18),
        instrumented("a dose with three instruments, weak", true, 0.03));
  }

  private static Case instrumented(String name, boolean dose, double strength) {
    int rows = 3000;
    DoubleUnaryOperator noise = dose ? BiasStudy::logit : Normal::quantile;
    DoubleUnaryOperator slope = tau -> 1 + noise.applyAsDouble(tau) / 4;
    return new Case(
        name,
        dose && !name.endsWith("middling"),
        dose ? "y ~ w | x ~ a + b + c" : "y ~ w | x ~ a",
        Map.of(),
        slope,
        random -> {
          Map<String, double[]> columns = new TreeMap<>();
          List.of("rank", "w", "a", "b", "c")
              .forEach(column -> columns.put(column, column(rows, i -> random.nextGaussian())));
          double[] rank = columns.get("rank");
          double[] x =
              column(
                  rows,
                  i ->
                      strength
                              * (columns.get("a")[i]
                                  + (dose ? columns.get("b")[i] + columns.get("c")[i] : 0))
                          + rank[i]
                          + random.nextGaussian());
          Arrays.setAll(x, i -> dose ? 3 * Normal.cdf(x[i] / 2) : x[i] > 0 ? 1 : 0);
          columns.put("x", x);
          columns.put(
              "y",
              column(
                  rows,
                  i ->
                      columns.get("w")[i]
                          + noise.applyAsDouble(Normal.cdf(rank[i]))
                          + x[i] * slope.applyAsDouble(Normal.cdf(rank[i]))));
          return columns;
        });
  }
}
