package dev.qrp.app.study;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.app.io.Sessions;
import dev.qrp.common.Text;
import dev.qrp.ml.Functional;
import dev.qrp.ml.GroupedQuantileRegression;
import dev.qrp.ml.Hypothesis;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Target;
import dev.qrp.options.Options;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Times each feature through the command, a Dataset, PySpark and pandas, on a small and a large
 * table. A cell is a multiple of the first row, the plainest fit through the same interface. The
 * arguments are a scratch folder and a Python that has qrp.
 */
public final class FeatureBenchmark {
  private static final long SEED = 38;
  private static final int[] SIZES = {3000, 300_000};
  private static final int POINTS = 100;
  private static final double LIMIT = 1500;

  private static final String CURVES = "y ~ g + log(v) + s * ns(age, df = 6)";
  private static final String ALL = "y ~ . - v - age + log(v) + s * ns(age, df = 6)";

  /** The model of which the questions are asked. */
  private static final String ASKED = "y ~ s + log(v) + ns(age, df = 4)";

  /** The options are by their names in Java and Python. */
  private record FitCase(String title, String formula, Map<String, Object> options) {}

  private static final List<FitCase> FITS =
      List.of(
          new FitCase("Two slopes, in seconds", "y ~ v + age", Map.of()),
          new FitCase("Splines and factors", CURVES, Map.of()),
          new FitCase("`--method average`", CURVES, Map.of("method", "average")),
          new FitCase("`s()`", "y ~ s + s(age)", Map.of()),
          new FitCase("A shape", "y ~ bs(log(v), df = 6, shape = 'increasing')", Map.of()),
          new FitCase("`--lasso auto`", ALL, Map.of("lasso", "auto")),
          new FitCase(
              "`--lasso cv`, one level", ALL, Map.of("lasso", "cv", "quantileProbabilities", 0.5)),
          new FitCase("12 groups", "y ~ v + age", Map.of("groupCols", "g")));

  /** The model, other rows than its own, and a few of those. */
  private record Subject(QuantileRegressionModel model, Dataset<Row> rows, Dataset<Row> points) {}

  /**
   * In the command, @rows, @points and @out stand for paths. scripts/peers/features.py has the same
   * calls by their titles.
   */
  private record Question(String title, String command, Consumer<Subject> call) {}

  private static final List<Question> QUESTIONS =
      List.of(
          new Question(
              "`predict`",
              "predict --input @rows --output @out --overwrite",
              on ->
                  on.model
                      .withQuantiles(on.rows, "q")
                      .write()
                      .format("noop")
                      .mode("overwrite")
                      .save()),
          new Question("`evaluate`", "evaluate --input @rows", on -> on.model.evaluate(on.rows)),
          new Question(
              "`conformalize`",
              "conformalize --input @rows --coverage 0.9 --output @out --overwrite",
              on -> on.model.conformalize(on.rows, 0.9)),
          new Question(
              "`curve --average`",
              "curve --at @rows --average --sampled",
              on -> on.model.curve(Target.at(on.rows).average().sampled())),
          new Question(
              "`marginal`", "marginal --at @rows", on -> on.model.marginal(Target.at(on.rows))),
          new Question(
              "`decompose`",
              "decompose --input @rows --group s=f,m --formula y~v+age",
              on ->
                  new QuantileRegression()
                      .setFormula("y ~ v + age")
                      .decompose(on.rows, "s", "f", "m")),
          new Question(
              "`crossings`", "crossings --at @rows", on -> on.model.crossings(Target.at(on.rows))),
          new Question("`curve`", "curve --at @points", on -> on.model.curve(Target.at(on.points))),
          new Question(
              "`cdf`",
              "cdf --at @points --y 0,1,2",
              on -> on.model.cdf(Target.at(on.points), 0, 1, 2)),
          new Question(
              "`functional`",
              "functional --at @points --name huber",
              on -> on.model.functional(Target.at(on.points), Functional.HUBER)),
          new Question(
              "`partial`", "partial --at @points", on -> on.model.partiallyLinear(on.points)),
          new Question(
              "`test`",
              "test --term age --null constant",
              on -> on.model.test("age", Hypothesis.CONSTANT)),
          new Question("`vcov`", "vcov", on -> on.model.vcov(List.of())),
          new Question(
              "`kernel`",
              "kernel --loadings 1,0,0,0,0,0,0",
              on -> on.model.kernel(1, 0, 0, 0, 0, 0, 0)),
          new Question(
              "`export`",
              "export --dialect spark --from rows",
              on -> on.model.sql("rows", "spark", new double[0])));

  private final Path scratch;

  /** By title, the seconds through each interface and size in turn. */
  private final Map<String, List<Double>> seconds = new LinkedHashMap<>();

  private FeatureBenchmark(Path scratch) {
    this.scratch = scratch;
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    FeatureBenchmark benchmark = new FeatureBenchmark(Path.of(arguments[0]));
    SparkSession spark = Sessions.open("local[2]", Map.of(), "off", false);
    benchmark.write(spark);
    benchmark.datasets(spark, SIZES[0]);
    benchmark.seconds.clear();
    for (int size : SIZES) {
      benchmark.datasets(spark, size);
    }
    spark.stop();
    for (String library : List.of("pyspark", "pandas")) {
      benchmark.python(arguments[1], library);
    }
    for (int size : SIZES) {
      benchmark.commands(size);
    }
    benchmark.table().writeTo("evidence/benchmarks.md", "features");
  }

  private Path path(String name, int size) {
    return scratch.resolve(name + size);
  }

  private void write(SparkSession spark) {
    for (int size : SIZES) {
      new BenchmarkTables(spark, SEED)
          .people(size, 10)
          .write()
          .parquet(path("fitted", size).toString());
      new BenchmarkTables(spark, SEED + 1)
          .people(size, 10)
          .write()
          .parquet(path("rows", size).toString());
      new BenchmarkTables(spark, SEED + 2)
          .people(POINTS, 10)
          .write()
          .parquet(path("points", size).toString());
    }
  }

  private void record(String title, double time) {
    System.err.println(Text.format("%s: %.2f s", title, time));
    seconds.computeIfAbsent(title, unseen -> new ArrayList<>()).add(time);
  }

  private void time(String title, Runnable work) {
    long start = System.nanoTime();
    work.run();
    record(title, (System.nanoTime() - start) / 1e9);
  }

  private void datasets(SparkSession spark, int size) {
    Function<String, Dataset<Row>> read = name -> spark.read().parquet(path(name, size).toString());
    Dataset<Row> fitted = read.apply("fitted");
    FITS.forEach(each -> time(each.title, () -> fit(each, fitted)));
    Subject subject =
        new Subject(
            new QuantileRegression().setFormula(ASKED).fit(fitted),
            read.apply("rows"),
            read.apply("points"));
    QUESTIONS.forEach(each -> time(each.title, () -> each.call.accept(subject)));
  }

  private static void fit(FitCase each, Dataset<Row> rows) {
    if (each.options.get("groupCols") instanceof String column) {
      new GroupedQuantileRegression()
          .setFormula(each.formula)
          .setGroupCols(column)
          .fit(rows)
          .coefficientTable()
          .collect();
      return;
    }
    QuantileRegression estimator = new QuantileRegression().setFormula(each.formula);
    each.options.forEach(
        (name, value) ->
            estimator.set(name, value instanceof Double level ? new double[] {level} : value));
    estimator.fit(rows).coefficients();
  }

  private void python(String python, String library) throws IOException, InterruptedException {
    ObjectMapper json = new ObjectMapper();
    Measured run =
        Measured.run(
            LIMIT,
            Map.of(),
            python,
            Measured.ROOT.resolve("scripts/peers/features.py"),
            library,
            scratch,
            json.writeValueAsString(Map.of("sizes", SIZES, "fits", FITS, "asked", ASKED)));
    json.readTree(run.output())
        .forEach(timed -> record(timed.get(0).asText(), timed.get(1).asDouble()));
  }

  private void commands(int size) throws IOException, InterruptedException {
    Path model = scratch.resolve("model");
    for (FitCase each : FITS) {
      String[] flags =
          each.options.entrySet().stream()
              .map(
                  option ->
                      (option.getKey().equals("groupCols")
                              ? "--by"
                              : Options.named(option.getKey()).flag().split(" ", -1)[0])
                          + "="
                          + option.getValue())
              .toArray(String[]::new);
      record(
          each.title,
          run(
              Commands.fit(
                  path("fitted", size),
                  each.formula,
                  scratch.resolve("fit" + FITS.indexOf(each)),
                  flags)));
    }
    run(Commands.fit(path("fitted", size), ASKED, model));
    for (Question each : QUESTIONS) {
      List<Object> call = new ArrayList<>(List.of(Commands.QRP));
      for (String word : each.command.split(" ", -1)) {
        call.add(
            word.equals("@out")
                ? scratch.resolve("out" + QUESTIONS.indexOf(each))
                : word.startsWith("@") ? path(word.substring(1), size) : word);
      }
      call.addAll(
          each.command.startsWith("decompose")
              ? List.of("--quiet")
              : List.of("--quiet", "--model", model));
      record(each.title, run(call));
    }
  }

  @CanIgnoreReturnValue
  private static double run(List<Object> command) throws IOException, InterruptedException {
    Measured run = Measured.run(LIMIT, Map.of(), command.toArray());
    if (run.failed()) {
      throw new IllegalStateException("this failed: " + command);
    }
    return run.seconds();
  }

  private MarkdownTable table() {
    MarkdownTable table = new MarkdownTable("Feature", "Dataset", "PySpark", "pandas", "Command");
    List<Double> baseline = seconds.get(FITS.get(0).title);
    seconds.forEach(
        (title, times) -> {
          IntFunction<String> cell =
              at ->
                  Text.format(
                      "%.2f",
                      times.get(at) / (title.equals(FITS.get(0).title) ? 1 : baseline.get(at)));
          table.row(
              title,
              IntStream.range(0, times.size() / 2)
                  .mapToObj(way -> cell.apply(2 * way) + " / " + cell.apply(2 * way + 1)));
        });
    return table;
  }
}
