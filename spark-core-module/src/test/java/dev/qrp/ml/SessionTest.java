package dev.qrp.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.testing.Spark;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;

/** A model sees the rows that Spark shows to its user. */
class SessionTest {
  private static QuantileRegression median() {
    return new QuantileRegression()
        .setQuantileProbabilities(new double[] {0.5})
        .setStandardErrors("none");
  }

  @Test
  void aFitOnAnotherThreadObeysTheSessionsSettings() {
    SparkSession spark = Spark.local().newSession();
    spark.conf().set("spark.sql.legacy.timeParserPolicy", "LEGACY");
    Dataset<Row> rows =
        spark
            .range(5)
            .selectExpr("concat('1/1/7', id) as text")
            .repartition(2)
            .selectExpr("year(to_date(text, 'M/d/yy')) as y");
    QuantileRegressionModel model =
        CompletableFuture.supplyAsync(
                () -> {
                  SparkSession.clearActiveSession();
                  return median().setFormula("y ~ 1").fit(rows);
                })
            .join();
    assertThat(model.coefficients().rows().get(0).estimate()).isEqualTo(1972);
  }

  @Test
  void featuresInAnotherOrderAreRefused() {
    Dataset<Row> rows =
        Spark.local().range(30).selectExpr("id as a", "id % 7 as b", "id + sin(id) as label");
    VectorAssembler assembler = new VectorAssembler().setOutputCol("features");
    QuantileRegressionModel model =
        median().fit(assembler.setInputCols(new String[] {"a", "b"}).transform(rows));
    assertThat(model.transform(assembler.transform(rows)).count()).isEqualTo(30);
    assertThatThrownBy(
            () -> model.transform(assembler.setInputCols(new String[] {"b", "a"}).transform(rows)))
        .hasMessageContaining("entry 1 of column \"features\" is \"b\"");
  }

  @Test
  void aRowThatAJoinRemovesIsNoError() {
    SparkSession spark = Spark.local();
    QuantileRegressionModel model =
        median().setFormula("y ~ x").fit(spark.range(9).selectExpr("id as x", "2 * id as y"));
    Dataset<Row> joined =
        spark
            .range(4)
            .selectExpr("id", "if(id = 0, null, id) as x")
            .join(spark.range(1, 4).repartition(2), "id");
    assertThat(
            model
                .setHandleInvalid("error")
                .transform(joined)
                .filter("prediction > 3")
                .selectExpr("sum(prediction)")
                .first()
                .getDouble(0))
        .isCloseTo(10, within(1e-9));
  }

  @Test
  void partsOfATimeFollowTheSessionsZone() {
    SparkSession spark = Spark.local().newSession();
    spark.conf().set("spark.sql.session.timeZone", "Asia/Kolkata");
    Dataset<Row> rows =
        spark
            .range(50)
            .selectExpr("timestamp_seconds(id * 7000) as at")
            .selectExpr("at", "hour(at) as y");
    QuantileRegressionModel model = median().setFormula("y ~ hour(at)").fit(rows);
    for (String time : List.of("at", "cast(at as timestamp_ntz) as at")) {
      assertThat(
              model
                  .transform(rows.selectExpr(time, "y"))
                  .filter("abs(prediction - y) < 1e-9")
                  .count())
          .isEqualTo(50);
    }
  }

  @Test
  void scoringByGroupLeavesOtherColumnsAlone() {
    Dataset<Row> rows =
        Spark.local()
            .range(20)
            .selectExpr(
                "id % 2 as g",
                "id as y",
                "cast(x'ff41' as string) as bytes",
                "date '1582-10-10' as day",
                "interval '14' month as months",
                "named_struct('a.b', array(cast(x'fe' as string), null), 'm', map(date"
                    + " '1582-10-09', timestamp '1582-10-08 01:00:00')) as nested");
    Dataset<Row> scored =
        new GroupedQuantileRegression()
            .setFormula("y ~ 1")
            .setGroupCols("g")
            .setStandardErrors("none")
            .fit(rows)
            .transform(rows);
    assertThat(scored.drop("prediction", "quantiles").schema().catalogString())
        .isEqualTo(rows.schema().catalogString());
    String[] exact = {
      "hex(bytes)",
      "unix_date(day)",
      "cast(months as int)",
      "hex(nested.`a.b`[0])",
      "to_json(nested.m)"
    };
    assertThat(scored.selectExpr(exact).distinct().collectAsList())
        .containsExactly(rows.selectExpr(exact).first());
  }

  @Test
  void theRowsOfTheFitCannotCalibrateIt() {
    Dataset<Row> rows =
        Spark.local().range(1200).selectExpr("id", "sin(id) as x", "cos(3 * id) as y");
    QuantileRegressionModel model =
        new QuantileRegression()
            .setFormula("y ~ x")
            .setStandardErrors("none")
            .fit(rows.filter("id < 600"));
    assertThatThrownBy(() -> model.conformalize(rows.filter("id < 150"), 0.8))
        .hasMessageContaining("used in the fit");
    assertThat(model.conformalize(rows.filter("id >= 600"), 0.8).calibration().warnings())
        .isEmpty();
  }
}
