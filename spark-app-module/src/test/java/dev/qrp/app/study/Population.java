package dev.qrp.app.study;

import dev.qrp.data.Cells;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Estimator;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Hashing;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/**
 * A million rows whose true coefficients are known: those that minimise their check loss, whether
 * or not the model is right. A sample draws rows, or whole clusters, with replacement.
 *
 * @param starts where each cluster starts, and the end; empty without clusters
 */
record Population(Frame rows, ModelSpec spec, int[] starts) {
  static final int SIZE = 1_000_000;

  /** The noise that breaks the ties of real responses, in interquartile ranges. */
  private static final double NOISE = 0.05;

  /** The columns "w" and "cluster", where they exist, are the weights and the clusters. */
  static Population of(Map<String, Cells> columns, String formula) {
    Map<String, Kind> kinds = new HashMap<>();
    columns.forEach(
        (name, cells) -> kinds.put(name, cells.labels().length > 0 ? Kind.TEXT : Kind.NUMBER));
    int size = columns.get("y").values().length;
    boolean clustered = columns.containsKey("cluster");
    double[] keys = clustered ? columns.get("cluster").values() : new double[0];
    return new Population(
        Samples.frame(size, columns),
        new ModelSpec(
            Formula.parse("y ~ " + formula, List.of()),
            kinds,
            columns.containsKey("w") ? "w" : "",
            clustered ? "cluster" : ""),
        IntStream.rangeClosed(0, clustered ? size : -1)
            .filter(i -> i == 0 || i == size || keys[i] != keys[i - 1])
            .toArray());
  }

  /**
   * A file's rows, repeated with a little noise in the response. The weights' name may be empty.
   */
  static Population read(
      Path file, String response, DoubleUnaryOperator scale, String weights, String formula) {
    Map<String, List<String>> text = cells(file);
    int count = text.get(response).size();
    double[] values =
        text.get(response).stream().mapToDouble(Double::parseDouble).map(scale).toArray();
    double[] sorted = Arrays.stream(values).sorted().toArray();
    double noise = NOISE * (sorted[3 * count / 4] - sorted[count / 4]);
    int size = SIZE / count * count;
    SplittableRandom random = new SplittableRandom(1);
    Map<String, Cells> columns = new HashMap<>();
    columns.put(
        "y",
        Cells.numbers(
            IntStream.range(0, size)
                .mapToDouble(i -> values[i % count] + noise * random.nextGaussian())
                .toArray()));
    List<String> used = List.of(formula.split("\\W+"));
    text.forEach(
        (name, cells) -> {
          if (used.contains(name) || name.equals(weights)) {
            Cells own = typed(cells);
            double[] repeated =
                IntStream.range(0, size).mapToDouble(i -> own.values()[i % count]).toArray();
            columns.put(
                name.equals(weights) ? "w" : name,
                own.labels().length > 0
                    ? Cells.coded(repeated, own.labels())
                    : Cells.numbers(repeated));
          }
        });
    return of(columns, formula);
  }

  static Cells typed(List<String> cells) {
    return cells.stream().allMatch(cell -> cell.matches("[-+.eE0-9]+"))
        ? Cells.numbers(cells.stream().mapToDouble(Double::parseDouble).toArray())
        : Cells.text(cells);
  }

  static Map<String, List<String>> cells(Path file) {
    try (InputStream bytes = Files.newInputStream(file)) {
      InputStream plain = file.toString().endsWith(".gz") ? new GZIPInputStream(bytes) : bytes;
      List<List<String>> lines =
          new String(plain.readAllBytes(), StandardCharsets.UTF_8)
              .lines()
              .map(
                  line ->
                      Stream.of(line.split(",(?=(?:[^\"]*\"[^\"]*\")*[^\"]*$)", -1))
                          .map(cell -> cell.replace("\"", ""))
                          .toList())
              .toList();
      return IntStream.range(0, lines.get(0).size())
          .boxed()
          .collect(
              Collectors.toMap(
                  lines.get(0)::get,
                  j -> lines.stream().skip(1).map(line -> line.get(j)).toList()));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  Fit truth(double[] taus) {
    return Estimator.fit(
        LocalTable.of(rows, 2), spec, Settings.of(taus).with(FitMethod.EXACT, 0, ErrorMethod.NONE));
  }

  Frame sample(int size, long seed) {
    SplittableRandom random = new SplittableRandom(Hashing.mix(seed, size));
    if (starts.length == 0) {
      return rows.select(random.ints(size, 0, rows.rows()).toArray());
    }
    int[] drawn =
        random
            .ints(
                Math.round((double) size * (starts.length - 1) / rows.rows()), 0, starts.length - 1)
            .toArray();
    return rows.select(
            Arrays.stream(drawn)
                .flatMap(unit -> IntStream.range(starts[unit], starts[unit + 1]))
                .toArray())
        .with(
            Field.cluster("cluster"),
            Cells.numbers(
                IntStream.range(0, drawn.length)
                    .boxed()
                    .flatMapToDouble(
                        at ->
                            DoubleStream.generate(() -> at)
                                .limit(starts[drawn[at] + 1] - starts[drawn[at]]))
                    .toArray()));
  }
}
