package dev.qrp.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.qrp.local.LocalModel;
import dev.qrp.numeric.Floats;
import dev.qrp.testing.Csv;
import dev.qrp.testing.Spark;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A group or a category is the same whatever its type. */
class SameValueTest {
  private final SparkSession spark = Spark.local();

  private Dataset<Row> rows(String group) {
    return spark
        .range(0, 120, 1, 2)
        .selectExpr("cast(10 * (id % 3) as double) as y", "1 as one", group + " as g");
  }

  private static GroupedQuantileRegression byGroup() {
    return new GroupedQuantileRegression()
        .setFormula("y ~ 1")
        .setGroupCols("g")
        .setQuantileProbabilities(new double[] {0.5})
        .setStandardErrors("none");
  }

  private static void predictsExactly(Dataset<Row> scored) {
    assertThat(scored.filter("prediction = y").count()).isEqualTo(120);
  }

  @Test
  void spellingsOfANumberAgree() {
    Dataset<Row> fitted = rows("array(7D, 0.1D, 0.0005D)[id % 3]");
    GroupedQuantileRegressionModel groups = byGroup().fit(fitted);
    QuantileRegressionModel factor =
        new QuantileRegression()
            .setFormula("y ~ g")
            .setQuantileProbabilities(new double[] {0.5})
            .setStandardErrors("none")
            .fit(rows("array('7', '0.1', '5e-4')[id % 3]"));
    for (String type : List.of("decimal(9,4)", "float")) {
      Dataset<Row> others = fitted.withColumn("g", functions.col("g").cast(type));
      predictsExactly(groups.transform(others));
      predictsExactly(factor.transform(others));
    }
    assertThat(groups.group("0.00050").summary().rows()).isEqualTo(40);
  }

  @Test
  void groupsFollowTheirCollation() {
    assumeFalse(spark.version().startsWith("3."));
    Dataset<Row> rows = rows("collate(concat(if(id % 2 = 0, 'a', 'A'), id % 3), 'UTF8_LCASE')");
    GroupedQuantileRegressionModel model = byGroup().fit(rows);
    assertThat(model.summary().groups()).isEqualTo(3);
    predictsExactly(model.transform(rows));
    assertThat(model.transform(rows).schema().apply("g").dataType())
        .isEqualTo(rows.schema().apply("g").dataType());
  }

  @Test
  void aPipelineByGroupSurvivesBeingSavedOverItself(@TempDir Path folder) throws IOException {
    String path = folder + "/pipeline";
    Dataset<Row> rows = rows("id % 3");
    new Pipeline().setStages(new PipelineStage[] {byGroup()}).fit(rows).save(path);
    PipelineModel.load(path).write().overwrite().save(path);
    predictsExactly(PipelineModel.load(path).transform(rows));
  }

  @Test
  void aFloatIsItsShortestDecimalExceptToAnOldModel() {
    Random random = new Random(1);
    for (int attempt = 0; attempt < 10_000; attempt++) {
      double decimal = Double.parseDouble(random.nextInt(1_000_000) + "e-" + random.nextInt(14));
      assertThat(Floats.widened((float) decimal)).isEqualTo(decimal);
    }
    LocalModel old =
        LocalModel.load(
            Csv.root().resolve("spark-core-module/src/test/resources/models/format-1/minus-id"));
    Function<Object, double[]> at =
        value ->
            old.quantiles(
                old.predictors().stream().collect(Collectors.toMap(name -> name, name -> value)));
    assertThat(at.apply(0.2f)).isEqualTo(at.apply((double) 0.2f)).isNotEqualTo(at.apply(0.2));
  }
}
