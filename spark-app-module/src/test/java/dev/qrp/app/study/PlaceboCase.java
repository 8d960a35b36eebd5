package dev.qrp.app.study;

import dev.qrp.data.Cells;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Rounding;
import dev.qrp.numeric.Hashing;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A response as it is, with its ties, order and clusters, and a predictor d that is independent of
 * it by construction.
 *
 * @param columns y, and any of: other predictors, "cluster", "second" (another way of clusters) and
 *     "time"
 * @param step of the flag --rounded; 0 for none
 * @param rows the size of a sample, which is drawn with replacement; 0 to keep the rows as they are
 */
record PlaceboCase(
    String name,
    boolean setAside,
    Supplier<Map<String, Cells>> columns,
    String formula,
    Placebo placebo,
    double step,
    int rows) {
  /** How d is drawn. */
  enum Placebo {
    /** 0 or 1 for each row. */
    BY_ROW,
    /** Normal for each row. */
    CONTINUOUS,
    /** Normal for each cluster, plus the same for any second way. */
    BY_CLUSTER,
    /** As that for each half of a cluster, so that it varies beside the clusters' dummies. */
    WITHIN_CLUSTER,
    /** An AR(0.95) series over the times, plus a normal for any cluster. */
    IN_TIME
  }

  /** A third of the cases were set aside before any constant was chosen. */
  static List<PlaceboCase> all(Path shared) {
    Data data = (file, names) -> () -> read(shared.resolve(file + ".csv.gz"), names);
    Supplier<Map<String, Cells>> coarse =
        () ->
            with(
                data.of("populations/protein", "y=RMSD").get(),
                "y",
                y -> Math.rint(y / 0.44) * 0.44);
    return List.of(
        new PlaceboCase(
            "protein, in 14ths of its deviation",
            false,
            coarse,
            "y ~ d",
            Placebo.BY_ROW,
            0.44,
            1000),
        new PlaceboCase(
            "protein, in 14ths of its deviation",
            false,
            coarse,
            "y ~ d",
            Placebo.BY_ROW,
            0.44,
            20_000),
        new PlaceboCase(
            "protein, in 14ths of its deviation",
            false,
            coarse,
            "y ~ d",
            Placebo.CONTINUOUS,
            0.44,
            20_000),
        new PlaceboCase(
            "nmes, visits",
            false,
            data.of("studies/nmes", "y=visits"),
            "y ~ d",
            Placebo.BY_ROW,
            1,
            0),
        new PlaceboCase(
            "nmes, visits, with controls",
            false,
            data.of("studies/nmes", "y=visits chronic age"),
            "y ~ d + chronic + age",
            Placebo.BY_ROW,
            1,
            0),
        new PlaceboCase(
            "pension, assets",
            false,
            data.of("populations/pension", "y=net_tfa"),
            "y ~ d",
            Placebo.BY_ROW,
            0,
            0),
        new PlaceboCase(
            "census1990, log wages",
            false,
            data.of("populations/census1990", "y=logwk black"),
            "y ~ d + black",
            Placebo.BY_ROW,
            0,
            0),
        new PlaceboCase(
            "meltemp, tenths of degrees",
            false,
            data.of("studies/meltemp", "y=maxtemp"),
            "y ~ d",
            Placebo.BY_ROW,
            0.1,
            1_000_000),
        new PlaceboCase(
            "meltemp, by day",
            false,
            data.of("studies/meltemp", "y=maxtemp time=day"),
            "y ~ d",
            Placebo.IN_TIME,
            0,
            0),
        new PlaceboCase(
            "bike_hourly, rentals by hour",
            false,
            data.of("studies/bike_hourly", "y=cnt time=instant"),
            "y ~ d",
            Placebo.IN_TIME,
            1,
            0),
        new PlaceboCase(
            "caviar, returns of GM by day",
            false,
            data.of("studies/caviar", "y=GM time"),
            "y ~ d",
            Placebo.IN_TIME,
            0,
            0),
        new PlaceboCase("AR(0.9) noise", false, () -> noise(1000), "y ~ d", Placebo.IN_TIME, 0, 0),
        new PlaceboCase(
            "star, scores by school",
            false,
            data.of("studies/star", "y=score cluster=schoolidk"),
            "y ~ d",
            Placebo.BY_CLUSTER,
            1,
            0),
        new PlaceboCase(
            "surplus, with a dummy for each country",
            false,
            data.of("studies/surplus", "y=spl cluster=ctrycd"),
            "y ~ d + factor(cluster)",
            Placebo.WITHIN_CLUSTER,
            0,
            0),
        new PlaceboCase(
            "surplus, by country and year",
            false,
            data.of("studies/surplus", "y=spl cluster=ctrycd second=year"),
            "y ~ d",
            Placebo.BY_CLUSTER,
            0,
            0),
        new PlaceboCase(
            "surplus, by country and in time",
            false,
            data.of("studies/surplus", "y=spl cluster=ctrycd time=year"),
            "y ~ d",
            Placebo.IN_TIME,
            0,
            0),
        new PlaceboCase(
            "oregon, visits by household",
            true,
            data.of("studies/oregon", "y=doc_num_mod_12m cluster=household_id"),
            "y ~ d",
            Placebo.BY_CLUSTER,
            1,
            0),
        new PlaceboCase(
            "wagepan, hours",
            true,
            data.of("studies/wagepan", "y=hours"),
            "y ~ d",
            Placebo.BY_ROW,
            0,
            0),
        new PlaceboCase(
            "pension, ages",
            true,
            data.of("populations/pension", "y=age inc"),
            "y ~ d + inc",
            Placebo.CONTINUOUS,
            1,
            100_000),
        new PlaceboCase(
            "latencies in ms by user",
            true,
            PlaceboCase::latencies,
            "y ~ d",
            Placebo.BY_CLUSTER,
            1,
            0),
        new PlaceboCase(
            "caviar, sizes of the S&P 500's returns",
            true,
            data.of("studies/caviar", "y=SP500 time"),
            "abs(y) ~ d",
            Placebo.IN_TIME,
            0,
            0),
        new PlaceboCase(
            "bike_hourly, humidity by day",
            true,
            data.of("studies/bike_hourly", "y=hum time=dteday"),
            "y ~ d",
            Placebo.IN_TIME,
            0.01,
            0),
        new PlaceboCase(
            "nlswork, wages by woman",
            true,
            data.of("studies/nlswork", "y=ln_wage cluster=idcode tenure"),
            "y ~ d + tenure",
            Placebo.BY_CLUSTER,
            0,
            0),
        new PlaceboCase(
            "bike_hourly, rentals by day, in random order",
            true,
            data.of("studies/bike_hourly", "y=cnt cluster=dteday"),
            "y ~ d",
            Placebo.BY_CLUSTER,
            1,
            12_000),
        new PlaceboCase(
            "bike_hourly, wind by day and hour",
            true,
            data.of("studies/bike_hourly", "y=windspeed cluster=dteday second=hr"),
            "y ~ d",
            Placebo.BY_CLUSTER,
            0,
            0));
  }

  private interface Data {
    Supplier<Map<String, Cells>> of(String file, String names);
  }

  /** Each name is a column, or NAME=COLUMN. A time that the file lacks is the row's number. */
  static Map<String, Cells> read(Path file, String names) {
    Map<String, List<String>> text = Population.cells(file);
    Map<String, Cells> columns = new HashMap<>();
    int rows = text.values().iterator().next().size();
    for (String name : names.split(" ", -1)) {
      List<String> cells = text.get(name.substring(name.indexOf('=') + 1));
      columns.put(
          name.replaceFirst("=.*", ""),
          Cells.numbers(
              cells == null
                  ? IntStream.range(0, rows).asDoubleStream().toArray()
                  : cells.stream()
                      .mapToDouble(
                          cell ->
                              cell.isEmpty() || cell.equals("NA")
                                  ? Double.NaN
                                  : Double.parseDouble(cell))
                      .toArray()));
    }
    return columns;
  }

  private static Map<String, Cells> with(
      Map<String, Cells> columns, String name, DoubleUnaryOperator change) {
    columns.put(
        name, Cells.numbers(Arrays.stream(columns.get(name).values()).map(change).toArray()));
    return columns;
  }

  static Map<String, Cells> noise(int rows) {
    return Map.of(
        "y",
        Cells.numbers(series(rows, 0.9, new SplittableRandom(-1))),
        "time",
        Cells.numbers(IntStream.range(0, rows).asDoubleStream().toArray()));
  }

  private static Map<String, Cells> latencies() {
    SplittableRandom random = new SplittableRandom(-1);
    double[] users = series(40_000, 0, random);
    return Map.of(
        "cluster",
        Cells.numbers(IntStream.range(0, 800_000).map(i -> i / 20).asDoubleStream().toArray()),
        "y",
        Cells.numbers(
            IntStream.range(0, 800_000)
                .mapToDouble(
                    i ->
                        Math.rint(40 * Math.exp(0.3 * users[i / 20] + 0.4 * random.nextGaussian())))
                .toArray()));
  }

  private static double[] series(int length, double memory, SplittableRandom random) {
    double[] values = new double[length];
    Arrays.setAll(
        values,
        t ->
            t == 0
                ? random.nextGaussian()
                : memory * values[t - 1] + Math.sqrt(1 - memory * memory) * random.nextGaussian());
    return values;
  }

  /** The rows of one replication. */
  Frame draw(Map<String, Cells> loaded, long seed) {
    SplittableRandom random = new SplittableRandom(Hashing.mix(seed, name.hashCode()));
    int all = loaded.get("y").values().length;
    Map<Field, Cells> fields = new HashMap<>();
    loaded.forEach(
        (column, cells) ->
            Stream.of(Field.variable(column), field(column))
                .forEach(field -> fields.put(field, cells)));
    Frame whole = new Frame(0, all, fields);
    Frame frame = rows == 0 ? whole : whole.select(random.ints(rows, 0, all).toArray());
    double[] d = new double[frame.rows()];
    if (placebo == Placebo.BY_ROW || placebo == Placebo.CONTINUOUS) {
      Arrays.setAll(d, i -> placebo == Placebo.BY_ROW ? random.nextInt(2) : random.nextGaussian());
    }
    for (String way : List.of("cluster", "second", "time")) {
      if (loaded.containsKey(way)) {
        double[] values = frame.numbers(way);
        double[] keys =
            IntStream.range(0, d.length)
                .mapToDouble(
                    i ->
                        placebo == Placebo.WITHIN_CLUSTER
                            ? 2 * values[i] + (i >= 20 && values[i - 20] == values[i] ? 1 : 0)
                            : values[i])
                .toArray();
        double[] distinct = Arrays.stream(keys).sorted().distinct().toArray();
        double[] shocks = series(distinct.length, way.equals("time") ? 0.95 : 0, random);
        Arrays.setAll(d, i -> d[i] + shocks[Arrays.binarySearch(distinct, keys[i])]);
      }
    }
    return frame.with("d", Cells.numbers(d));
  }

  private static Field field(String column) {
    return column.equals("time")
        ? new Field(Field.Role.TIME, column)
        : column.equals("cluster") || column.equals("second")
            ? Field.cluster(column)
            : Field.variable(column);
  }

  ModelSpec spec(Set<String> names, boolean flagged) {
    Formula parsed = Formula.parse(formula, List.of());
    return new ModelSpec(
        parsed,
        parsed.variables().stream().collect(Collectors.toMap(each -> each, each -> Kind.NUMBER)),
        "",
        Stream.of("cluster", "second", "time")
            .filter(way -> flagged && names.contains(way))
            .map(PlaceboCase::field)
            .toList(),
        flagged && step > 0 ? new Rounding("y", step, 0, List.of()) : Rounding.NONE);
  }

  String flags(Set<String> names) {
    return Stream.of(
            step > 0 ? "`--rounded`" : "",
            names.contains("second")
                ? "`--cluster A,B`"
                : names.contains("cluster") ? "`--cluster`" : "",
            names.contains("time") ? "`--time`" : "")
        .filter(flag -> !flag.isEmpty())
        .collect(Collectors.joining(" "));
  }
}
