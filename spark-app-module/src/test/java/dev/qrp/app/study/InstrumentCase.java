package dev.qrp.app.study;

import static dev.qrp.app.study.BiasCase.column;

import dev.qrp.numeric.Normal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;

/** The designs of {@link BiasStudy} that have instruments. */
final class InstrumentCase {
  private InstrumentCase() {}

  static List<BiasCase> all() {
    return List.of(
        single("a chosen treatment, strong", false, 1),
        single("a chosen treatment, middling", false, 0.25),
        single("a chosen treatment, weak", false, 0.08),
        single("a dose with three instruments, strong", true, 0.5),
        single("a dose with three instruments, middling", true, 0.18),
        single("a dose with three instruments, weak", true, 0.03),
        twoEndogenous("two endogenous, strong", false, 3000, 0.7),
        twoEndogenous("two endogenous, one weakly moved", false, 3000, 0.06),
        twoEndogenous("two endogenous, 800 rows", true, 800, 0.7),
        twoEndogenous("two endogenous, middling", true, 3000, 0.15),
        inPanel("a panel of 40 rows a unit, strong", false, 40, 0.8),
        inPanel("a panel of 8 rows a unit, strong", false, 8, 0.8),
        inPanel("a panel of 15 rows a unit, strong", true, 15, 1.2),
        inPanel("a panel of 20 rows a unit, weak", true, 20, 0.08));
  }

  static BiasCase single(String name, boolean dose, double strength) {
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

  private static Map<String, double[]> normals(Random random, int rows, String... names) {
    Map<String, double[]> columns = new TreeMap<>();
    Stream.of(names).forEach(name -> columns.put(name, column(rows, i -> random.nextGaussian())));
    return columns;
  }

  /** The strength is that of x's own instrument. */
  private static BiasCase twoEndogenous(String name, boolean aside, int rows, double strength) {
    DoubleUnaryOperator slope = tau -> 1 + Normal.quantile(tau) / 4;
    return new BiasCase(
        name,
        aside,
        "y ~ w | x + e ~ a + b",
        Map.of(),
        slope,
        random -> {
          Map<String, double[]> columns = normals(random, rows, "rank", "w", "a", "b");
          double[] rank = columns.get("rank");
          double[] b = columns.get("b");
          double[] x =
              column(
                  rows,
                  i ->
                      3
                          * Normal.cdf(
                              (strength * columns.get("a")[i]
                                      + b[i] / 2
                                      + rank[i]
                                      + random.nextGaussian())
                                  / 2));
          double[] e = column(rows, i -> b[i] - rank[i] / 2 + random.nextGaussian());
          columns.putAll(
              Map.of(
                  "x",
                  x,
                  "e",
                  e,
                  "y",
                  column(
                      rows,
                      i ->
                          columns.get("w")[i]
                              + e[i]
                              + rank[i]
                              + x[i] * slope.applyAsDouble(Normal.cdf(rank[i])))));
          return columns;
        });
  }

  /** The instrument is valid only within units. */
  private static BiasCase inPanel(String name, boolean aside, int length, double strength) {
    int rows = 3000;
    DoubleUnaryOperator slope = tau -> 1 + Normal.quantile(tau) / 4;
    return new BiasCase(
        name,
        aside,
        "y ~ w | unit | x ~ a",
        Map.of(),
        slope,
        random -> {
          Map<String, double[]> columns = normals(random, rows, "rank", "w", "effect");
          double[] rank = columns.get("rank");
          double[] a = column(rows, i -> columns.get("effect")[i / length] + random.nextGaussian());
          double[] x =
              column(
                  rows,
                  i -> 3 * Normal.cdf((strength * a[i] + rank[i] + random.nextGaussian()) / 2));
          columns.putAll(
              Map.of(
                  "a",
                  a,
                  "x",
                  x,
                  "unit",
                  column(rows, i -> Math.floorDiv(i, length)),
                  "y",
                  column(
                      rows,
                      i ->
                          columns.get("effect")[i / length]
                              + columns.get("w")[i]
                              + rank[i]
                              + x[i] * slope.applyAsDouble(Normal.cdf(rank[i])))));
          return columns;
        });
  }
}
