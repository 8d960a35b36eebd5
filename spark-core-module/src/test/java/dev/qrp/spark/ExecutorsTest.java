package dev.qrp.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.ml.Coefficient;
import dev.qrp.ml.FitSummary;
import dev.qrp.ml.GroupedQuantileRegression;
import dev.qrp.ml.GroupedQuantileRegressionModel;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Target;
import dev.qrp.source.Source;
import dev.qrp.testing.Csv;
import dev.qrp.testing.Spark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;

/** On two separate executor JVMs, with Kryo refusing any class that is not registered. */
class ExecutorsTest {
  private static final double[] TAUS = {0.1, 0.25, 0.5, 0.75, 0.9};
  private static final String WAGES =
      "log(wage) ~ education + ethnicity + smsa + region + parttime + bs(experience, df = 8)";

  private static double[] column(
      QuantileRegressionModel model, ToDoubleFunction<Coefficient> cell) {
    return model.coefficients().rows().stream().mapToDouble(cell).toArray();
  }

  /** Kills an executor when each of the stages first starts. */
  private static QuantileRegressionModel fitAndKill(
      Dataset<Row> rows, QuantileRegression estimator, String... stages) {
    List<String> waiting = new ArrayList<>(List.of(stages));
    QuantileRegressionModel model =
        Spark.fit(
            Source.of(rows),
            estimator,
            stage -> {
              if (waiting.removeIf(stage::contains)) {
                // The executors are this JVM's own children. The oldest holds cached rows.
                ProcessHandle executor =
                    ProcessHandle.current()
                        .children()
                        .filter(child -> child.info().command().orElse("").endsWith("java"))
                        .min(
                            Comparator.comparing(
                                child -> child.info().startInstant().orElseThrow()))
                        .orElseThrow();
                executor.destroyForcibly();
                executor.onExit().join();
              }
            });
    assertThat(waiting).isEmpty();
    return model;
  }

  private static void assertSurvives(
      Dataset<Row> rows, QuantileRegression estimator, String... stages) {
    QuantileRegressionModel calm = estimator.fit(rows);
    QuantileRegressionModel troubled = fitAndKill(rows, estimator, stages);
    assertThat(troubled.summary().levels()).allMatch(FitSummary.Level::optimal);
    assertThat(column(troubled, Coefficient::estimate))
        .containsExactly(column(calm, Coefficient::estimate), within(1e-9));
    assertThat(column(troubled, Coefficient::stdError))
        .containsExactly(column(calm, Coefficient::stdError), within(1e-9));
  }

  @Test
  void aKilledExecutorCostsOnlyTime() throws IOException {
    Files.createDirectories(Path.of(System.getenv("SPARK_HOME"), "jars"));
    SparkSession spark =
        Spark.on(
            "local-cluster[2,1,1024]",
            Map.of(
                "spark.serializer",
                "org.apache.spark.serializer.KryoSerializer",
                "spark.kryo.registrator",
                Registrator.class.getName(),
                "spark.kryo.registrationRequired",
                "true",
                "spark.executor.extraClassPath",
                System.getProperty("java.class.path"),
                "spark.scheduler.minRegisteredResourcesRatio",
                "1",
                "spark.executor.extraJavaOptions",
                "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
                "spark.cores.max",
                "2"));
    try {
      Dataset<Row> wages =
          spark
              .read()
              .option("header", true)
              .schema(
                  "wage double, education int, experience int, ethnicity string, smsa string,"
                      + " region string, parttime string")
              .csv(Csv.root().resolve("examples/data/cps1988.csv").toString())
              .repartition(4, functions.col("experience"));
      QuantileRegression estimator =
          new QuantileRegression()
              .setFormula(WAGES)
              .setQuantileProbabilities(TAUS)
              .setShards(20)
              .setIndependent(true);
      QuantileRegressionModel calm = estimator.fit(wages);
      assertThat(calm.summary().levels().stream().mapToDouble(FitSummary.Level::loss).toArray())
          .containsExactly(
              Csv.resource("reference/cps1988.csv").where("term", "education").numbers("loss"),
              within(1e-6));
      assertThat(calm.evaluate(wages).rows().get(2).coverage()).isCloseTo(0.5, within(0.005));
      assertThat(
              calm.curve(Target.at(wages).contrast("smsa", "yes", "no").average())
                  .rows()
                  .get(2)
                  .estimate())
          .isCloseTo(0.175, within(0.002));
      assertThat(calm.evaluate(wages, "experience").rows()).hasSize(10 * TAUS.length);
      assertThat(calm.curve(Target.at(wages).average().sampled()).rows().get(2).stdError())
          .isGreaterThan(calm.curve(Target.at(wages).average()).rows().get(2).stdError());
      assertThat(calm.transform(wages).filter("prediction > 4").count()).isGreaterThan(27_000);

      QuantileRegressionModel selected =
          new QuantileRegression()
              .setFormula("log(wage) ~ ethnicity + smsa * region + s(experience, df = 8)")
              .setQuantileProbabilities(0.5)
              .setLasso("cv")
              .setFolds(2)
              .setLambdas(0.01)
              .setFocus("ethnicity")
              .setStandardErrors("window")
              .fit(wages);
      assertThat(selected.summary().levels()).allMatch(FitSummary.Level::optimal);
      assertThat(selected.coefficients().rows().get(1).lower()).isPositive();

      assertThat(calm.marginal(Target.at(wages), 0.5).rows().get(0).estimate())
          .isCloseTo(Math.log(522), within(0.05));
      // The cities are too large for a task, and the country is not.
      spark.conf().set(GroupFitting.TASK_BYTES, "60k");
      GroupedQuantileRegressionModel medians =
          new GroupedQuantileRegression()
              .setFormula("wage ~ 1")
              .setGroupCols("smsa")
              .setQuantileProbabilities(0.5)
              .setStandardErrors("none")
              .fit(wages.filter("experience < 20"));
      assertThat(Spark.numbers(medians.coefficientTable(), "estimate"))
          .containsExactly(
              Spark.numbers(
                  wages
                      .filter("experience < 20")
                      .groupBy("smsa")
                      .agg(functions.median(functions.col("wage")).as("median"))
                      .orderBy("smsa"),
                  "median"),
              within(1.0));

      QuantileRegressionModel troubled =
          fitAndKill(wages, estimator, "numbering", "refining", "refitting");
      assertThat(troubled.summary().rows()).isEqualTo(28_155);
      assertThat(troubled.summary().levels()).allMatch(FitSummary.Level::optimal);
      assertThat(column(troubled, Coefficient::estimate))
          .containsExactly(column(calm, Coefficient::estimate), within(1e-9));
      assertThat(column(troubled, Coefficient::stdError))
          .containsExactly(column(calm, Coefficient::stdError), within(1e-9));

      Dataset<Row> log =
          spark
              .range(0, 120_000, 1, 4)
              .selectExpr(
                  "pmod(hash(id, 1), 9000) as user",
                  "pmod(hash(id, 2), 3) as arm",
                  "pmod(hash(id, 3), 40) as ms",
                  "ms + rand(1) as time",
                  "id % 5 > 0 as event");
      QuantileRegression counted =
          new QuantileRegression()
              .setFormula("ms ~ factor(arm)")
              .setQuantileProbabilities(0.3)
              .setRoundedTo(1);
      assertSurvives(log, counted.setClusterCol("user"), "reading the data", "sampling");
      assertSurvives(
          log.groupBy("arm", "ms").count(),
          counted.setClusterCol("").setCountCol("count"),
          "counting the distinct");
      assertSurvives(
          log,
          new QuantileRegression()
              .setFormula("Surv(time, event) ~ arm")
              .setQuantileProbabilities(0.05)
              .setStandardErrors("none"),
          "fits");

      // Group g has ten parts that sum to g + 1. Its last digits depend on their order of arrival.
      Dataset<Row> sums =
          spark
              .range(0, 99_990, 1, 7)
              .selectExpr("id % 9999 as g", "(id % 9999 + 1) * (1 + (id div 9999)) / 55d as part")
              .groupBy("g")
              .agg(functions.sum("part").as("y"));
      QuantileRegression median =
          new QuantileRegression().setFormula("y ~ 1").setQuantileProbabilities(0.5);
      spark.conf().set("spark.sql.adaptive.enabled", false);
      QuantileRegressionModel ofSums = fitAndKill(sums, median, "shard");
      assertThat(ofSums.summary().levels().get(0).optimal()).isTrue();
      assertThat(ofSums.summary().levels().get(0).loss())
          .isCloseTo(4999 * 5000 / 2.0, within(1e-4));
    } finally {
      spark.stop();
    }
  }
}
