package dev.qrp.app.study;

import dev.qrp.app.io.Sessions;
import dev.qrp.app.simulate.Errors;
import dev.qrp.app.simulate.Simulation;
import dev.qrp.common.Text;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.QuantileTreatmentEffects;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.RFormula;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/**
 * Times the Dataset API beside what Spark itself offers, in one session on two cores. The arguments
 * are a scratch folder, and perhaps the names of some cases, which are then only printed.
 */
public final class TableBenchmark {
  private static final int RUNS = 3;
  private static final double ENOUGH_SECONDS = 18;
  private static final double WARMING_SHARE = 0.1;
  private static final long SEED = 2027;
  private static final long MILLION = 1_000_000;
  private static final String CURVES = "y ~ g + log(v) + s * ns(age, df = 6)";

  private final Path scratch;
  private final SparkSession spark = Sessions.open("local[2]", Map.of(), "off", false);
  private final BenchmarkTables tables = new BenchmarkTables(spark, SEED);
  private final MarkdownTable table =
      new MarkdownTable("Case", "qrp, s", "Passes", "Beside it", "That, s", "Times as fast");

  /** Some work on a table, which returns its passes if it is a fit. */
  private interface Work extends Function<Dataset<Row>, String> {}

  private record Timed(double seconds, String passes) {}

  private TableBenchmark(Path scratch) {
    this.scratch = scratch;
  }

  public static void main(String[] arguments) throws IOException {
    TableBenchmark benchmark = new TableBenchmark(Path.of(arguments[0]));
    Map<String, Runnable> cases = new LinkedHashMap<>();
    cases.put("log", benchmark::log);
    cases.put("linear", benchmark::linear);
    cases.put("splines", benchmark::splines);
    cases.put("transform", benchmark::transform);
    cases.put("lasso", benchmark::lasso);
    cases.put("kinds", benchmark::kinds);
    List<String> chosen = Stream.of(arguments).skip(1).toList();
    (chosen.isEmpty() ? cases.keySet() : chosen).forEach(name -> cases.get(name).run());
    if (chosen.isEmpty()) {
      benchmark.table.writeTo("evidence/benchmarks.md", "tables");
    }
    benchmark.spark.stop();
  }

  private void log() {
    Dataset<Row> rows = stored("log", tables.log(30 * MILLION));
    Timed peer =
        time(
            rows,
            own ->
                nothing(
                    own.groupBy("arm", "page")
                        .agg(functions.expr("percentile(ms, array(0.5, 0.9, 0.99))"))
                        .collect()));
    Supplier<QuantileRegression> model =
        () -> model("ms ~ arm * page").setQuantileProbabilities(0.5, 0.9, 0.99);
    row(
        "A log of 3 × 10⁷ rows, `ms ~ arm * page` at three levels",
        time(rows, fit(model.get())),
        "`percentile` by group",
        peer);
    row(
        "The same, rounded and clustered by user",
        time(rows, fit(model.get().setRoundedTo(1).setClusterCol("user"))),
        "The same",
        peer);
    QuantileTreatmentEffects effects =
        new QuantileTreatmentEffects()
            .setFormula("ms ~ arm")
            .setQuantileProbabilities(0.5, 0.9, 0.99)
            .setSegments("page")
            .setClusterCol("user");
    row(
        "`qte` on that log, by page and clustered by user",
        time(rows, own -> nothing(effects.fit(own))),
        "The same",
        peer);
    row(
        "The same, rounded",
        time(rows, own -> nothing(effects.setRoundedTo(1).fit(own))),
        "The same",
        peer);
  }

  private void linear() {
    Simulation simulation = new Simulation(Simulation.Shape.LINEAR, Errors.SKEWED, 10, SEED);
    Dataset<Row> rows = stored("linear", simulation.dataset(spark, 20 * MILLION));
    VectorAssembler assembler =
        new VectorAssembler()
            .setInputCols(simulation.columns().stream().skip(1).toArray(String[]::new))
            .setOutputCol("features");
    row(
        "2 × 10⁷ rows, 10 predictors and 19 levels, with bands",
        time(rows, fit(model("y ~ ."))),
        "MLlib's least squares, with errors",
        time(
            rows,
            own ->
                nothing(
                    leastSquares()
                        .fit(assembler.transform(own))
                        .summary()
                        .coefficientStandardErrors())));
  }

  private void splines() {
    Dataset<Row> rows = stored("people", tables.people(MILLION, 0)).cache();
    row(
        "Splines and factors, 10⁶ cached rows",
        time(rows, fit(model(CURVES))),
        "`RFormula` and the same",
        time(
            rows,
            own ->
                nothing(
                    ((LinearRegressionModel) pipeline(own).stages()[1])
                        .summary()
                        .coefficientStandardErrors())));
    rows.unpersist(true);
  }

  private void transform() {
    Dataset<Row> rows = stored("people", tables.people(MILLION, 0)).cache();
    QuantileRegressionModel model = model(CURVES).setStandardErrors("none").fit(rows);
    PipelineModel peer = pipeline(rows);
    row(
        "`transform` on those rows",
        time(rows, scoring(own -> model.transform(own).select("prediction", "quantiles"))),
        "That model's `transform`",
        time(rows, scoring(own -> peer.transform(powers(own)).select("prediction"))));
    rows.unpersist(true);
  }

  private void lasso() {
    Dataset<Row> rows = stored("wide", tables.people(MILLION, 71)).cache();
    row(
        "`--lasso cv` at the median, with 71 more columns",
        time(
            rows,
            fit(
                model("y ~ . - v - age + log(v) + s * ns(age, df = 6)")
                    .setQuantileProbabilities(0.5)
                    .setLasso("cv"))),
        "The splines and factors, without errors",
        time(rows, fit(model(CURVES).setStandardErrors("none"))));
    rows.unpersist(true);
  }

  private void kinds() {
    Timed plain = kind(Simulation.Shape.LINEAR, "");
    row("10⁶ rows, 4 predictors and 19 levels", plain, "", plain);
    row("A panel", kind(Simulation.Shape.PANEL, ""), "That plain fit", plain);
    row("A cap", kind(Simulation.Shape.LINEAR, "3"), "The same", plain);
    row("Survival times", kind(Simulation.Shape.SURVIVAL, ""), "The same", plain);
    row("An instrument", kind(Simulation.Shape.INSTRUMENTED, ""), "The same", plain);
  }

  private Timed kind(Simulation.Shape shape, String cap) {
    Simulation simulation = new Simulation(shape, Errors.SKEWED, 4, SEED);
    return time(
        stored(shape.name(), simulation.dataset(spark, MILLION)),
        fit(model(simulation.formula()).setCensoredAbove(cap)));
  }

  private static QuantileRegression model(String formula) {
    return new QuantileRegression().setFormula(formula);
  }

  private static LinearRegression leastSquares() {
    return new LinearRegression().setSolver("normal").setLabelCol("y");
  }

  /** MLlib has no splines, so a polynomial gives it as many columns. */
  private static Dataset<Row> powers(Dataset<Row> rows) {
    return rows.selectExpr("*", "ln(v) as l", "(age - 48) / 30 as a", "if(s = 'm', 1d, 0d) as t")
        .selectExpr("*", "a * a as a2", "a * a * a as a3")
        .selectExpr("*", "a2 * a2 as a4", "a2 * a3 as a5", "a3 * a3 as a6")
        .selectExpr(
            "*",
            "t * a as b",
            "t * a2 as b2",
            "t * a3 as b3",
            "t * a4 as b4",
            "t * a5 as b5",
            "t * a6 as b6");
  }

  private static PipelineModel pipeline(Dataset<Row> rows) {
    RFormula formula =
        new RFormula()
            .setFormula("y ~ g + l + s + a + a2 + a3 + a4 + a5 + a6 + b + b2 + b3 + b4 + b5 + b6");
    return new Pipeline()
        .setStages(new PipelineStage[] {formula, leastSquares()})
        .fit(powers(rows));
  }

  private static Work fit(QuantileRegression estimator) {
    return rows -> {
      QuantileRegressionModel model = estimator.fit(rows);
      nothing(model.coefficients().rows());
      return Integer.toString(model.summary().passes());
    };
  }

  private static Work scoring(UnaryOperator<Dataset<Row>> transform) {
    return rows -> {
      transform.apply(rows).write().format("noop").mode("overwrite").save();
      return "";
    };
  }

  private static String nothing(Object result) {
    return result == null ? "failed" : "";
  }

  private Dataset<Row> stored(String name, Dataset<Row> rows) {
    Path path = scratch.resolve(name + SEED);
    if (!Files.exists(path)) {
      rows.write().parquet(path.toString());
    }
    return spark.read().parquet(path.toString());
  }

  /** The median of up to three runs, after one on a sample that lets Java compile. */
  private static Timed time(Dataset<Row> rows, Work work) {
    String passes = work.apply(rows.sample(WARMING_SHARE, 1));
    List<Double> seconds = new ArrayList<>();
    while (seconds.size() < RUNS
        && seconds.stream().mapToDouble(Double::doubleValue).sum() < ENOUGH_SECONDS) {
      long start = System.nanoTime();
      passes = work.apply(rows);
      seconds.add((System.nanoTime() - start) / 1e9);
    }
    Collections.sort(seconds);
    return new Timed(seconds.get((seconds.size() - 1) / 2), passes);
  }

  private void row(String title, Timed own, String name, Timed peer) {
    table.row(
        title,
        Text.format("%.3g", own.seconds),
        own.passes,
        name,
        name.isEmpty() ? "" : Text.format("%.3g", peer.seconds),
        name.isEmpty() ? "" : SpeedBenchmark.ratio(peer.seconds / own.seconds));
  }
}
