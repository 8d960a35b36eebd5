package dev.qrp.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.local.LocalModel;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.source.Batch;
import dev.qrp.source.LocalSource;
import dev.qrp.source.Source;
import dev.qrp.spark.Registrator;
import dev.qrp.testing.Spark;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Panels, censoring and instruments give on Spark what they give in memory. Kryo refuses what is
 * not registered.
 */
class KindsOnSparkTest {
  private static final int ROWS = 3000;
  private static final double[] TAUS = {0.3, 0.6};
  private static final List<String> NAMES =
      List.of("unit", "x", "z", "d", "y", "capped", "time", "event", "w");
  private static LocalSource inMemory;
  private static SparkSession spark;
  private static Dataset<Row> rows;

  @BeforeAll
  static void draw() {
    spark =
        Spark.on(
            "local[2,3]",
            Map.of(
                "spark.serializer",
                "org.apache.spark.serializer.KryoSerializer",
                "spark.kryo.registrator",
                Registrator.class.getName(),
                "spark.kryo.classesToRegister",
                "org.apache.spark.sql.catalyst.expressions.GenericInternalRow",
                "spark.kryo.registrationRequired",
                "true"));
    Random random = new Random(1);
    double[][] cells = new double[ROWS][];
    for (int i = 0; i < ROWS; i++) {
      double x = random.nextGaussian();
      double z = random.nextGaussian();
      double error = random.nextGaussian();
      double d = z + 0.5 * error + random.nextGaussian();
      double y = x + d + error;
      double end = 2 + 3 * random.nextDouble();
      cells[i] =
          new double[] {
            i % 200,
            x,
            z,
            d,
            y,
            Math.min(y, 2),
            Math.min(y, end),
            y < end ? 1 : 0,
            1 + random.nextDouble()
          };
    }
    double[][] columns = Arithmetic.transpose(cells);
    StructType schema = new StructType();
    for (String name : NAMES) {
      schema = schema.add(name, "double");
    }
    Batch all = new Batch(ROWS, Stream.of(columns).toArray());
    inMemory = LocalSource.of(schema, List.of(consumer -> consumer.accept(all)), () -> spark);
    rows =
        spark.createDataFrame(
            Stream.of(cells)
                .map(row -> RowFactory.create(Arrays.stream(row).boxed().toArray()))
                .toList(),
            schema);
  }

  @AfterAll
  static void stop() {
    spark.stop();
  }

  private static QuantileRegression estimator(String formula) {
    return new QuantileRegression()
        .setFormula(formula)
        .setQuantileProbabilities(TAUS)
        .setWeightCol("w")
        .setClusterCol("unit");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "y ~ x + d | unit; exact; false",
        "y ~ x + d | unit; moments; true",
        "capped ~ x + d; exact; false",
        "Surv(time, event) ~ x + d; exact; false",
        "y ~ x | d ~ z; exact; false"
      })
  void aFitEqualsThatInMemoryAndSurvivesSaving(
      String formula, String method, boolean jackknife, @TempDir Path folder) throws IOException {
    QuantileRegression estimator =
        estimator(formula)
            .setMethod(method)
            .setJackknife(jackknife)
            .setCensoredAbove(formula.startsWith("capped") ? "2" : "");
    QuantileRegressionModel expected = Spark.fit(inMemory, estimator, stage -> {});
    QuantileRegressionModel fitted = estimator.fit(rows);
    fitted.save(folder + "/model");
    QuantileRegressionModel model = QuantileRegressionModel.load(folder + "/model");

    for (String column : List.of("estimate", "std_error", "band_lower")) {
      assertThat(Spark.numbers(model.coefficientTable(), column))
          .as(column)
          .doesNotContain(Double.NaN)
          .containsExactly(Spark.numbers(expected.coefficientTable(), column), within(1e-4));
    }
    assertThat(model.diagnostics().rows()).isEqualTo(fitted.diagnostics().rows());
    assertThat(Spark.numbers(model.transform(rows.limit(1)), "prediction"))
        .containsExactly(
            Spark.numbers(expected.transform(rows.limit(1)), "prediction"), within(1e-4));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "y ~ x + d | unit",
        "capped ~ x + d",
        "Surv(time, event) ~ x + d",
        "y ~ x | d ~ z"
      })
  void aGroupHasTheFitOfItsOwnRows(String formula, @TempDir Path folder) throws IOException {
    Dataset<Row> halves = rows.selectExpr("*", "unit < 100 as low");
    String cap = formula.startsWith("capped") ? "2" : "";
    new GroupedQuantileRegression()
        .setGroupCols("low")
        .setFormula(formula)
        .setQuantileProbabilities(TAUS)
        .setWeightCol("w")
        .setClusterCol("unit")
        .setCensoredAbove(cap)
        .fit(halves)
        .save(folder + "/model");
    Dataset<Row> own = halves.filter("low");
    assertThat(
            Spark.numbers(
                GroupedQuantileRegressionModel.load(folder + "/model").transform(own).orderBy("x"),
                "prediction"))
        .containsExactly(
            Spark.numbers(
                estimator(formula).setCensoredAbove(cap).fit(own).transform(own).orderBy("x"),
                "prediction"),
            within(1e-3));
  }

  /** The first group is censored so early that it has no upper level. */
  @Test
  void aLevelThatOneGroupLacksIsEmptyOnlyThere() {
    Dataset<Row> both =
        rows.selectExpr(
            "unit < 100 as late",
            "if(unit < 100, y, least(y, 0)) as t",
            "unit < 100 or y < 0 as seen");
    double[] upper =
        new GroupedQuantileRegression()
                .setGroupCols("late")
                .setFormula("Surv(t, seen) ~ 1")
                .setQuantileProbabilities(0.2, 0.8)
                .fit(both)
                .withQuantiles(both.dropDuplicates("late"), "q", 0.8)
                .orderBy("late")
                .collectAsList()
                .stream()
                .mapToDouble(row -> row.isNullAt(3) ? -99 : row.getDouble(3))
                .toArray();
    assertThat(upper[0]).isEqualTo(-99);
    assertThat(upper[1]).isCloseTo(0.8416 * Math.sqrt(5.25), within(0.25));
  }

  /** Sorted by x, which the formula leaves out, the rows are like their neighbours. */
  @Test
  void undeclaredDependenceIsAllowedFor() {
    QuantileRegression estimator =
        new QuantileRegression().setFormula("y ~ d").setQuantileProbabilities(TAUS);
    Dataset<Row> sorted = rows.orderBy("x");
    assertThat(estimator.fit(sorted).coefficients().rows().get(0).stdError())
        .isGreaterThan(
            3 * estimator.setIndependent(true).fit(sorted).coefficients().rows().get(0).stdError());
  }

  @Test
  void aPanelsEffectsStayOnSparkAndANewUnitFollowsTheRule(@TempDir Path folder) throws IOException {
    QuantileRegressionModel model = estimator("y ~ x + d | unit").fit(rows).setRearrange(false);
    assertThat(model.effects().columns()).containsExactly("unit", "tau", "effect", "rows");
    assertThat(model.effects().filter("rows = 15").count()).isEqualTo(400);
    assertThat(Spark.numbers(model.evaluate(rows).toDataset(spark), "coverage"))
        .containsExactly(TAUS, within(0.08));

    Dataset<Row> points = spark.range(2).selectExpr("7d + 900 * id as unit", "0d as x", "0d as d");
    double effect = model.effects().filter("unit = 7 and tau = 0.3").first().getDouble(2);
    assertThat(Spark.numbers(model.withQuantiles(points, "q", 0.3).filter("unit = 7"), "q0.3"))
        .containsExactly(new double[] {effect}, within(1e-12));
    assertThat(model.transform(points).filter("prediction is null").count()).isOne();
    assertThat(model.copy(new ParamMap()).setHandleInvalid("skip").transform(points).count())
        .isOne();
    model.save(folder + "/model");
    assertThat(
            LocalModel.load(folder.resolve("model"))
                .quantiles(Map.of("unit", 7, "x", 0, "d", 0))[0])
        .isCloseTo(effect, within(1e-12));
  }

  @Test
  void rowsInFilesMoveToSparkIfThisProcessHasNoRoom() {
    Source inFiles = new LocalSource(inMemory.schema(), inMemory.pieces(), () -> rows, 10L * ROWS);
    double heap = (double) Runtime.getRuntime().maxMemory();
    assertThat(inFiles.withRoomFor(0.99 * heap / ROWS)).isSameAs(inFiles);
    assertThat(inFiles.withRoomFor(1.01 * heap / ROWS)).isEqualTo(Source.of(rows));
  }
}
