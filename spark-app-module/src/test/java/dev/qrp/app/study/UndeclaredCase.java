package dev.qrp.app.study;

import static dev.qrp.app.study.BiasCase.column;

import dev.qrp.common.Text;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;

/**
 * Plain fits whose rows are dependent without an option that says so, or whose term rests on few
 * units.
 */
final class UndeclaredCase {
  private UndeclaredCase() {}

  static List<BiasCase> all() {
    return List.of(
        inTime(0, false),
        inTime(0.9, false),
        inTime(0.7, true),
        inClusters(40, true, false),
        inClusters(40, false, false),
        inClusters(100, false, true),
        treated(1, 30, false),
        treated(2, 30, false),
        treated(4, 30, false),
        treated(1, 50, true),
        treated(3, 20, true),
        rare(1, false),
        rare(4, false),
        rare(2, true),
        rare(10, true),
        treatedPanel(2, false),
        treatedPanel(3, true),
        treatedPanel(6, true));
  }

  private static Map<String, double[]> rows(double[] x, double[] group, IntToDoubleFunction noise) {
    return new TreeMap<>(
        Map.of("x", x, "g", group, "y", column(x.length, i -> x[i] + noise.applyAsDouble(i))));
  }

  private static double[] series(Random random, int rows, double memory) {
    double[] values = column(rows, i -> random.nextGaussian());
    for (int i = 1; i < rows; i++) {
      values[i] = memory * values[i - 1] + Math.sqrt(1 - memory * memory) * values[i];
    }
    return values;
  }

  private static BiasCase inTime(double memory, boolean aside) {
    return new BiasCase(
        memory == 0 ? "2,000 independent rows" : "2,000 rows of AR(" + memory + ")",
        aside,
        "y ~ x",
        Map.of(),
        tau -> 1,
        random -> {
          double[] noise = series(random, 2000, memory);
          return rows(series(random, 2000, memory), new double[2000], i -> noise[i]);
        });
  }

  private static BiasCase inClusters(int count, boolean inOrder, boolean aside) {
    return new BiasCase(
        Text.format("%d clusters %s, which share x", count, inOrder ? "in order" : "shuffled"),
        aside,
        "y ~ x",
        Map.of(),
        tau -> 1,
        random -> {
          double[] shared = series(random, count, 0);
          double[] effects = series(random, count, 0);
          double[] group =
              column(2000, i -> inOrder ? Math.floorDiv(i * count, 2000) : random.nextInt(count));
          return rows(
              column(2000, i -> shared[(int) group[i]]),
              group,
              i -> effects[(int) group[i]] / 2 + random.nextGaussian());
        });
  }

  private static BiasCase treated(int count, int clusters, boolean aside) {
    return new BiasCase(
        Text.format("%d of %d declared clusters treated", count, clusters),
        aside,
        "y ~ x",
        Map.of("clusterCol", "g"),
        tau -> 1,
        random -> {
          double[] effects = series(random, clusters, 0);
          return rows(
              column(50 * clusters, i -> i % clusters < count ? 1 : 0),
              column(50 * clusters, i -> i % clusters),
              i -> effects[i % clusters] / 2 + random.nextGaussian());
        });
  }

  private static BiasCase rare(int count, boolean aside) {
    return new BiasCase(
        Text.format("a category with %d of 500 rows", count),
        aside,
        "y ~ x",
        Map.of(),
        tau -> 1,
        random ->
            rows(
                column(500, i -> i % 50 == 0 && i / 50 < count ? 1 : 0),
                new double[500],
                i -> random.nextGaussian()));
  }

  private static BiasCase treatedPanel(int count, boolean aside) {
    return new BiasCase(
        Text.format("a panel with %d of 40 units treated halfway", count),
        aside,
        "y ~ x | g",
        Map.of(),
        tau -> 1,
        random -> {
          double[] noise = series(random, 1600, 0.5);
          return rows(
              column(1600, i -> i / 40 < count && i % 40 >= 20 ? 1 : 0),
              column(1600, i -> Math.floorDiv(i, 40)),
              i -> noise[i]);
        });
  }
}
