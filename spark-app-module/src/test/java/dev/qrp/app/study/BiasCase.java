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
import java.util.stream.Stream;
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

  /** Independent copies of the design, end to end, up to a million rows. */
  private BiasCase million() {
    return new BiasCase(
        name.replaceFirst(", [\\d,]+ rows$", ""),
        true,
        formula,
        flags,
        truth,
        random -> {
          List<Map<String, double[]>> copies = new ArrayList<>(List.of(rows.apply(random)));
          int size = copies.get(0).get("y").length;
          while (copies.size() * size < 1_000_000) {
            copies.add(rows.apply(random));
          }
          Map<String, double[]> columns = new TreeMap<>();
          copies
              .get(0)
              .keySet()
              .forEach(
                  key ->
                      columns.put(
                          key,
                          column(
                              copies.size() * size,
                              i ->
                                  copies.get(i / size).get(key)[i % size]
                                      + (key.equals("unit") ? i - i % size : 0))));
          return columns;
        });
  }

  private static List<BiasCase> ofEachKind(int censoredRows) {
    return List.of(
        panel("a shift alone", false, 10, Map.of(), Normal::quantile, tau -> 1, 0),
        censored(false, 0.3, false, censoredRows),
        censored(false, 0.3, true, censoredRows),
        InstrumentCase.single("a strong dose", true, 0.5));
  }

  /**
   * One design of each kind on a million rows, with and without ties. So many rows show how
   * rounding bends a quantile, unless x moves the response by whole steps.
   */
  static List<BiasCase> large() {
    return ofEachKind(1_000_000).stream()
        .flatMap(
            design -> {
              BiasCase tied =
                  (design.formula.contains("|") ? design : inWholeSteps(design.flags.isEmpty()))
                      .million();
              return Stream.of(
                  design.million(), tied.heaped(1, 0.5, true), tied.heaped(0.4, 1, true));
            })
        .toList();
  }

  private static BiasCase inWholeSteps(boolean atRandom) {
    int rows = 10_000;
    return new BiasCase(
        atRandom ? "censored at random, x in whole steps" : "a cap, x in whole steps",
        true,
        atRandom ? "Surv(y, seen) ~ x" : "y ~ x",
        atRandom ? Map.of() : Map.of("censoredAbove", "limit"),
        tau -> 1,
        random -> {
          double[] x = column(rows, i -> random.nextInt(3));
          double[] y = column(rows, i -> x[i] + random.nextGaussian());
          double[] limit = column(rows, i -> atRandom ? x[i] + 1 + 2 * random.nextGaussian() : 3);
          return new TreeMap<>(
              Map.of(
                  "x",
                  x,
                  "limit",
                  limit,
                  "seen",
                  column(rows, i -> y[i] <= limit[i] ? 1 : 0),
                  "y",
                  column(rows, i -> Math.min(y[i], limit[i]))));
        });
  }

  /** One design of each kind, with few rows or with ties. */
  static List<BiasCase> ordinary() {
    List<BiasCase> cases = new ArrayList<>();
    for (BiasCase design : ofEachKind(3000)) {
      cases.addAll(
          List.of(
              design.first(100, true),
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

  static double logit(double tau) {
    return Math.log(tau / (1 - tau)) / 1.8;
  }

  static double exponential(double tau) {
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
              length > 8,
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
              length > 12,
              length,
              Map.of(),
              BiasCase::exponential,
              tau -> 1 + exponential(tau) / 4,
              0.6));
    }
    cases.add(
        panel(
            "only the lower tail moves, with AR(0.3) noise",
            true,
            14,
            Map.of(),
            Normal::quantile,
            tau -> 1 + Math.min(0, logit(tau)) / 2,
            0.3));
    cases.add(
        panel(
            "skewed to the left",
            true,
            6,
            Map.of(),
            tau -> -exponential(1 - tau),
            tau -> 1 - exponential(1 - tau) / 3,
            0));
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
    return censored(aside, share, atRandom, aside ? 12_000 : 3000);
  }

  private static BiasCase censored(boolean aside, double share, boolean atRandom, int rows) {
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
}
