package dev.qrp.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.testing.Csv;
import dev.qrp.testing.Spark;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Timestamp;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocalModelTest {
  private static final Path FIXTURES =
      Csv.root().resolve("spark-core-module/src/test/resources/models");

  private final SparkSession spark = Spark.local();

  @ParameterizedTest
  @ValueSource(strings = {"format-1/projection", "format-3/penalties", "format-2/terms"})
  void threadsInAJvmWithoutSparkGetTheNumbersOfTransform(String name, @TempDir Path folder)
      throws Exception {
    String classPath =
        Stream.of(
                LocalModel.class,
                ScoringProgram.class,
                ObjectMapper.class,
                Class.forName("com.fasterxml.jackson.core.JsonParser"),
                Class.forName("com.fasterxml.jackson.annotation.JsonValue"))
            .map(
                type ->
                    Path.of(
                            URI.create(
                                type.getProtectionDomain()
                                    .getCodeSource()
                                    .getLocation()
                                    .toString()))
                        .toString())
            .collect(Collectors.joining(File.pathSeparator));
    Path output = folder.resolve("output");
    Process program =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx64m",
                "-cp",
                classPath,
                ScoringProgram.class.getName(),
                FIXTURES.resolve(name).toString(),
                Csv.root().resolve("examples/data/cps1988.csv").toString())
            .redirectOutput(output.toFile())
            .redirectError(folder.resolve("errors").toFile())
            .start();

    QuantileRegressionModel model = QuantileRegressionModel.load(FIXTURES.resolve(name) + "/model");
    Dataset<Row> rows = Spark.example(spark, "cps1988.csv").limit(ScoringProgram.ROWS);
    String expected =
        model
            .withQuantiles(model.transform(rows), "q", ScoringProgram.LEVELS)
            .collectAsList()
            .stream()
            .map(
                row ->
                    Arrays.toString(row.<Vector>getAs("quantiles").toArray())
                        + List.<Double>of(row.getAs("q0.1"), row.getAs("q0.42"), row.getAs("q0.9")))
            .collect(Collectors.joining());

    assertThat(program.waitFor()).as(Files.readString(folder.resolve("errors"))).isZero();
    List<String> lines = Files.readAllLines(output);
    assertThat(lines.subList(0, ScoringProgram.THREADS)).containsOnly(expected);
    assertThat(lines.get(ScoringProgram.THREADS)).startsWith("the row has no column");
  }

  @Test
  void everyKindOfColumnIsReadAsSparkReadsIt(@TempDir Path folder) throws IOException {
    Dataset<Row> rows =
        new VectorAssembler()
            .setInputCols(new String[] {"u", "zero"})
            .setOutputCol("v")
            .transform(
                spark
                    .range(200)
                    .selectExpr(
                        "id",
                        "sin(id) as y",
                        "cos(id) as u",
                        "id % 2 as zero",
                        "id % 3 = 0 as b",
                        "string(id % 5) as g",
                        "date_from_unix_date(int(18000 + id % 17)) as d",
                        "timestamp_micros(1600000000123456 + id * id * 7777777) as t"));
    QuantileRegressionModel model =
        new QuantileRegression()
            .setFormula("y ~ v + b + g + d + t + I(d > \"2019-04-20\")")
            .setQuantileProbabilities(0.49, 0.5, 0.51)
            .fit(rows)
            .setRearrange(false);
    model.save(folder + "/saved");
    LocalModel local = LocalModel.load(folder.resolve("saved"));
    assertThat(local.predictors()).containsExactly("v", "b", "g", "d", "t");
    for (Row row : model.transform(rows).collectAsList()) {
      long id = row.getAs("id");
      Map<String, Object> values =
          Map.of(
              "V",
              row.<Vector>getAs("v").toArray(),
              "b",
              row.getAs("b"),
              "g",
              id % 5,
              "d",
              LocalDate.ofEpochDay(18000 + id % 17),
              "t",
              row.<Timestamp>getAs("t").toInstant());
      assertThat(local.quantiles(values)).isEqualTo(row.<Vector>getAs("quantiles").toArray());
    }
  }

  @Test
  void aRowThatCannotBePredictedIsRefusedWithItsReason() {
    LocalModel model = LocalModel.load(FIXTURES.resolve("format-1/projection"));
    Map<String, Object> row =
        new HashMap<>(Map.of("region", "west", "education", 12, "experience", 70));
    assertThat(model.extrapolates(row)).isTrue();
    assertThat(model.tryQuantiles(row)).isPresent();
    row.put("region", "north");
    assertThatThrownBy(() -> model.quantiles(row))
        .hasMessageContaining("\"north\", which the model never saw");
    assertThat(model.tryQuantiles(row)).isEmpty();
    row.put("region", null);
    assertThatThrownBy(() -> model.quantiles(row))
        .hasMessageContaining("\"region\" has a missing value");
    row.put("education", "12");
    assertThatThrownBy(() -> model.tryQuantiles(row))
        .hasMessageContaining("needs the kind \"number\"");
    assertThatThrownBy(() -> model.atLevels(0.99)).hasMessageContaining("outside the fitted range");
    assertThatThrownBy(() -> LocalModel.load(FIXTURES.resolve("absent")))
        .hasMessageContaining("there is no model");
  }
}
