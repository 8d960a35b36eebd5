package dev.qrp.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.testing.Csv;
import dev.qrp.testing.Spark;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QuantileRegressionTest {
  private final SparkSession spark = Spark.local();
  private final Dataset<Row> engel = Spark.example(spark, "engel.csv");

  @Test
  void featuresInAPipelineSaveLoadAndEqualQuantreg(@TempDir Path folder) throws IOException {
    Csv expected = Csv.resource("reference/engel.csv").where("term", "income");
    Pipeline pipeline =
        new Pipeline()
            .setStages(
                new PipelineStage[] {
                  new VectorAssembler()
                      .setInputCols(new String[] {"income"})
                      .setOutputCol("features"),
                  new QuantileRegression()
                      .setLabelCol("foodexp")
                      .setQuantileProbabilities(expected.numbers("tau"))
                      .setStandardErrors("ker")
                      .setPredictionCol("median")
                });
    pipeline.save(folder + "/stages");
    Pipeline.load(folder + "/stages").fit(engel).save(folder + "/fitted");
    PipelineModel loaded = PipelineModel.load(folder + "/fitted");
    Dataset<Row> table =
        ((QuantileRegressionModel) loaded.stages()[1]).coefficientTable().filter("term = 'income'");
    assertThat(Spark.numbers(table, "estimate"))
        .containsExactly(expected.numbers("estimate"), within(1e-10));
    assertThat(Spark.numbers(table, "std_error"))
        .containsExactly(expected.numbers("se_ker"), within(1e-8));
    Row first = loaded.transform(engel).first();
    double[] median = Csv.resource("reference/engel.csv").where("tau", "0.5").numbers("estimate");
    assertThat(first.<Double>getAs("median"))
        .isCloseTo(median[0] + median[1] * first.<Double>getAs("income"), within(1e-8))
        .isEqualTo(first.<Vector>getAs("quantiles").apply(2));
  }

  @Test
  void aCrossValidatorPicksTheModelWithThePredictor() {
    QuantileRegression estimator = new QuantileRegression().setQuantileProbabilities(0.25, 0.75);
    CrossValidatorModel chosen =
        new CrossValidator()
            .setEstimator(estimator)
            .setEvaluator(new QuantileRegressionEvaluator())
            .setNumFolds(2)
            .setEstimatorParamMaps(
                Stream.of("log(foodexp) ~ 1", "log(foodexp) ~ log(income)")
                    .map(formula -> ParamMap.empty().put(estimator.formula(), formula))
                    .toArray(ParamMap[]::new))
            .fit(engel);
    QuantileRegressionModel best = (QuantileRegressionModel) chosen.bestModel();
    assertThat(best.terms()).containsExactly("(Intercept)", "log(income)");
    assertThat(new QuantileRegressionEvaluator().evaluate(best.transform(engel)))
        .isCloseTo(
            best.summary().levels().stream().mapToDouble(FitSummary.Level::loss).sum() / 2 / 235,
            within(1e-12));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "cast(id as byte); 1",
        "cast(id as short); 1",
        "cast(id as int); 1",
        "id; 1",
        "cast(id as float); 1",
        "cast(id / 100 as decimal(9, 2)); 100",
        "date_add(date'2024-01-01', cast(id as int)); 1",
        "timestamp_seconds(1700000000 + 2 * id); 0.5",
        "timestampadd(second, cast(4 * id as int), timestamp_ntz'2024-01-01 00:00:00'); 0.25",
        "id >= 10; 10"
      })
  void everyTypeAndNameIsRead(String expression, double slope) {
    Dataset<Row> rows =
        spark
            .range(20)
            .select(
                functions.expr(expression).as("é. `x"),
                functions.expr(expression.contains(">") ? "id div 10 * 10" : "id").as("y"));
    QuantileRegressionModel model =
        new QuantileRegression().setFormula("Y ~ .").setQuantileProbabilities(0.5).fit(rows);
    assertThat(model.coefficients().rows().get(1).estimate()).isCloseTo(slope, within(1e-9));
    assertThat(Spark.numbers(model.transform(rows), "prediction"))
        .containsExactly(Spark.numbers(rows, "y"), within(1e-6));
  }

  @Test
  void predictionCopesWithWhatNewDataHave() {
    QuantileRegressionModel model =
        new QuantileRegression()
            .setFormula("y ~ bs(x, df = 4) + g")
            .setQuantileProbabilities(0.2, 0.4, 0.5, 0.6, 0.8)
            .fit(
                spark
                    .range(1000)
                    .selectExpr(
                        "cast(id % 10 as double) as x",
                        "if(id % 20 < 10, 'a', 'b') as g",
                        "2 * (id % 10) + (id div 20) / 49 as y"));
    Dataset<Row> fresh =
        spark.sql(
            "select * from values ('extra', 'b', 3), ('', 'c', 3), ('', 'a', null), ('', 'a', 20)"
                + " as t(note, g, x)");
    assertThat(Spark.numbers(model.withQuantiles(fresh, "q", 0.3), "q0.3"))
        .satisfies(
            values -> {
              assertThat(values[0]).isCloseTo(6.3, within(0.03));
              assertThat(List.of(values[1], values[2])).containsOnly(Double.NaN);
            });
    assertThat(Spark.numbers(model.withExceedance(fresh, "risk", 6.3), "risk")[0])
        .isCloseTo(0.7, within(0.03));
    assertThat(model.predictionWarnings(fresh))
        .satisfiesExactly(
            line -> assertThat(line).contains("2 rows", "row 2", "\"c\""),
            line -> assertThat(line).contains("straight line", "1 row"));
    assertThatThrownBy(() -> model.withQuantiles(fresh, "q", 1e-9))
        .hasMessageContaining("further out than");
    assertThatThrownBy(() -> model.transform(fresh.withColumnRenamed("note", "Prediction")))
        .hasMessageContaining("already has a column");
    assertThatThrownBy(() -> model.transform(fresh.withColumn("x", functions.lit("three"))))
        .hasMessageContaining("type string");
    assertThat(model.setHandleInvalid("skip").transform(fresh).count()).isEqualTo(2);
    assertThatThrownBy(() -> model.setHandleInvalid("error").transform(fresh).collectAsList())
        .hasStackTraceContaining("never saw");
  }

  @Test
  void sparseFeaturesWithoutAnInterceptGiveEachGroupsMedian() {
    Dataset<Row> rows =
        spark.createDataFrame(
            IntStream.range(0, 90)
                .mapToObj(
                    i ->
                        RowFactory.create(
                            (double) i, Vectors.sparse(10, new int[] {i % 10}, new double[] {1})))
                .toList(),
            new StructType()
                .add("label", DataTypes.DoubleType)
                .add("v", SQLDataTypes.VectorType()));
    QuantileRegressionModel model =
        new QuantileRegression()
            .setFeaturesCol("v")
            .setFitIntercept(false)
            .setAggregationDepth(3)
            .setQuantileProbabilities(0.5)
            .fit(rows);
    assertThat(Spark.numbers(model.coefficientTable(), "estimate"))
        .containsExactly(IntStream.range(40, 50).asDoubleStream().toArray(), within(1e-9));
    // Absolute deviations sum to 200 in each of the ten groups, and to 45² about the overall
    // median.
    assertThat(
            new QuantileRegressionEvaluator()
                .setMetricName("pseudoR1")
                .evaluate(model.transform(rows)))
        .isCloseTo(1 - 2000 / 2025.0, within(1e-9));
  }
}
