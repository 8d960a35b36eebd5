package dev.qrp.app.study;

import dev.qrp.common.Text;
import dev.qrp.numeric.Normal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/**
 * A design of {@link BiasStudy}. No constant was tuned on one that is set aside.
 *
 * @param truth the coefficient of x at each level
 */
record BiasCase(
    String name,
    boolean aside,
    String formula,
    Map<String, String> flags,
    DoubleUnaryOperator truth,
    Function<Random, Map<String, double[]>> rows) {

  /** The same design on its first rows. */
  BiasCase first(int count, boolean setAside) {
    return new BiasCase(
        Text.format("%s: the first %,d rows", name, count),
        setAside,
        formula,
        flags,
        truth,
        rows.andThen(
            columns -> {
              columns.replaceAll((column, values) -> Arrays.copyOf(values, count));
              return columns;
            }));
  }

  /** With a share of the responses rounded to a step. */
  BiasCase heaped(double share, double step, boolean setAside) {
    return new BiasCase(
        Text.format("%s: %.0f%% rounded to %s", name, 100 * share, Text.plain(step)),
        setAside,
        formula,
        flags,
        truth,
        random -> {
          Map<String, double[]> columns = rows.apply(random);
          double[] y = columns.get("y");
          Arrays.setAll(y, i -> random.nextDouble() < share ? step * Math.rint(y[i] / step) : y[i]);
          return columns;
        });
  }

  /** One design of each kind, with few rows or with ties. */
  static List<BiasCase> ordinary() {
    List<BiasCase> cases = new ArrayList<>();
    for (BiasCase design :
        List.of(
            panel("a shift alone", false, 10, Map.of(), Normal::quantile, tau -> 1, 0),
            censored(false, 0.3, false),
            censored(false, 0.3, true),
            instrumented("a strong dose", true, 0.5))) {
      cases.addAll(
          List.of(
              design.first(150, false),
              design.first(600, true),
              design.heaped(1, 0.5, false),
              design.heaped(0.4, 1, true)));
    }
    return cases;
  }

  static double[] column(int rows, IntToDoubleFunction value) {
    return IntStream.range(0, rows).mapToDouble(value).toArray();
  }

  private static double logit(double tau) {
    return Math.log(tau / (1 - tau)) / 1.8;
  }

  private static double exponential(double tau) {
    return -Math.log1p(-tau) - 1;
  }

  static List<BiasCase> panels() {
    List<BiasCase> cases = new ArrayList<>();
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
              BiasCase::logit,
              tau -> 0.5 + Math.max(0, logit(tau)),
              0));
    }
    cases.add(
        panel(
            "only the upper tail moves, moments",
            false,
            100,
            Map.of("method", "moments"),
            BiasCase::logit,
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
              BiasCase::exponential,
              tau -> 1 + exponential(tau) / 4,
              0.6));
    }
    cases.add(
        panel(
            "a shift alone, with AR(0.6) noise",
            true,
            7,
            Map.of(),
            BiasCase::exponential,
            tau -> 0.2,
            0.6));
    return cases;
  }

  /** 5,000 rows, whose effects are correlated with x. */
  private static BiasCase panel(
      String name,
      boolean aside,
      int length,
      Map<String, String> flags,
      DoubleUnaryOperator noise,
      DoubleUnaryOperator slope,
      double memory) {
    int rows = 5000 / length * length;
    return new BiasCase(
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

  static List<BiasCase> censoring() {
    List<BiasCase> cases = new ArrayList<>();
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
  private static BiasCase censored(boolean aside, double share, boolean atRandom) {
    int rows = aside ? 12_000 : 3000;
    DoubleUnaryOperator noise = aside ? BiasCase::exponential : Normal::quantile;
    DoubleUnaryOperator slope = tau -> 1 + noise.applyAsDouble(tau) / 4;
    return new BiasCase(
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

  static List<BiasCase> instruments() {
    return List.of(
        instrumented("a chosen treatment, strong", false, 1),
        instrumented("a chosen treatment, middling", false, 0.25),
        instrumented("a chosen treatment, weak", false, 0.08),
        instrumented("a dose with three instruments, strong", true, 0.5),
        instrumented("a dose with three instruments, middling", true, 0.18),
        instrumented("a dose with three instruments, weak", true, 0.03));
  }

  private static BiasCase instrumented(String name, boolean dose, double strength) {
    int rows = 3000;
    DoubleUnaryOperator noise = dose ? BiasCase::logit : Normal::quantile;
    DoubleUnaryOperator slope = tau -> 1 + noise.applyAsDouble(tau) / 4;
    return new BiasCase(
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
