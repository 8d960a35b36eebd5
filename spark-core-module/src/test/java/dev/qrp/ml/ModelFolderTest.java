package dev.qrp.ml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.common.InputException;
import dev.qrp.testing.Csv;
import dev.qrp.testing.Spark;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.Transformer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Saved models open in every later release. A fixture is never written again. */
class ModelFolderTest {
  private static final Path FIXTURES =
      Csv.root().resolve("spark-core-module/src/test/resources/models");

  private final SparkSession spark = Spark.local();

  private Dataset<Row> points() {
    return Spark.example(spark, "cps1988.csv")
        .limit(3)
        .selectExpr("*", "wage as y", "education as x", "experience as id");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "format-1/series",
        "format-1/clustered",
        "format-1/minus-id",
        "format-1/projection",
        "format-2/terms",
        "format-3/penalties",
        "format-4/terms",
        "format-5/terms",
        "format-6/terms",
        "format-7/terms"
      })
  void aReleasedModelGivesWhatItGaveWhenSaved(String name, @TempDir Path folder)
      throws IOException {
    QuantileRegressionModel model =
        QuantileRegressionModel.load(FIXTURES.resolve(name).resolve("model").toString());
    givesSavedNumbers(model, name, points());
    assertThat(model.curve(Target.atTypicalRow()).rows())
        .hasSameSizeAs(model.getQuantileProbabilities());

    model.save(folder + "/again");
    givesSavedNumbers(QuantileRegressionModel.load(folder + "/again"), name, points());
  }

  @ParameterizedTest
  @ValueSource(strings = {"panel", "limits", "survival", "instruments"})
  void eachKindOfFitKeepsItsNumbers(String kind) {
    Path folder = FIXTURES.resolve("format-5/" + kind);
    QuantileRegressionModel model = QuantileRegressionModel.load(folder + "/model");
    for (String column : List.of("estimate", "std_error", "band_lower")) {
      assertThat(Spark.numbers(model.coefficientTable(), column))
          .containsExactly(
              Csv.read(folder.resolve("coefficients.csv")).numbers(column), within(1e-9));
    }
    assertThat(model.diagnostics().rows().stream().mapToDouble(Diagnostic::value).toArray())
        .containsExactly(
            Csv.read(folder.resolve("diagnostics.csv")).numbers("value"), within(1e-9));
    assertThat(Spark.numbers(model.withQuantiles(points(), "q", 0.5).orderBy("wage"), "q0.5"))
        .containsExactly(Csv.read(folder.resolve("predictions.csv")).numbers("q0.5"), within(1e-9));
  }

  @Test
  void aSavedLassoKeepsItsPathAndItsFocus() {
    Path folder = FIXTURES.resolve("format-3/penalties");
    QuantileRegressionModel model = QuantileRegressionModel.load(folder + "/model");
    assertThat(Spark.numbers(model.path().toDataset(spark), "cv_loss"))
        .containsExactly(Csv.read(folder.resolve("path.csv")).numbers("cv_loss"));
    assertThat(model.penalties().rows())
        .extracting(Penalty::term)
        .containsOnly("lasso", "s(experience, df = 8, shape = \"concave\")");
    assertThat(model.coefficients().rows().stream().filter(row -> row.stdError() > 0))
        .extracting(Coefficient::term)
        .containsOnly("education");
    assertThat(model.getFocus()).containsExactly("education");
  }

  @Test
  void aReleasedPipelineGivesWhatItGaveWhenSaved() {
    Path folder = FIXTURES.resolve("format-1/pipeline");
    Transformer[] stages = PipelineModel.load(folder + "/fitted").stages();
    givesSavedNumbers(
        (QuantileRegressionModel) stages[1], "format-1/pipeline", stages[0].transform(points()));
    PipelineStage unfitted = Pipeline.load(folder + "/stages").getStages()[1];
    assertThat(((QuantileRegression) unfitted).getQuantileProbabilities())
        .containsExactly(0.1, 0.3, 0.5, 0.7, 0.9);
  }

  private void givesSavedNumbers(QuantileRegressionModel model, String name, Dataset<Row> points) {
    assertThat(model.getConfidenceLevel()).isEqualTo(0.9);
    assertThat(model.summary().rows()).isEqualTo(28_155);
    Dataset<Row> curve = model.curve(Target.at(points)).toDataset(spark);
    Csv saved = Csv.read(FIXTURES.resolve(name).resolve("curve.csv"));
    for (String column : saved.names()) {
      assertThat(Spark.numbers(curve, column))
          .as(column)
          .containsExactly(saved.numbers(column), within(1e-9));
    }
    Path file = FIXTURES.resolve(name).resolve("predictions.csv");
    if (Files.exists(file)) {
      Dataset<Row> predicted = model.withQuantiles(points, "q", 0.1, 0.42, 0.9);
      for (String column : Csv.read(file).names()) {
        assertThat(Spark.numbers(predicted, column))
            .containsExactly(Csv.read(file).numbers(column), within(1e-9));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "data/fit.json.gz, cut",
    "data/fit.json.gz, flip",
    "data/covariance.bin.gz, cut",
    "data/covariance.bin.gz, flip",
    "data/covariance.bin.gz, delete",
    "metadata/part-00000, cut",
    "metadata/part-00000, delete"
  })
  void damageIsReported(String name, String damage, @TempDir Path folder) throws IOException {
    Path file = copy(folder).resolve(name);
    byte[] bytes = Files.readAllBytes(file);
    bytes[bytes.length / 2] ^= 1;
    Files.write(file, damage.equals("cut") ? Arrays.copyOf(bytes, bytes.length / 2) : bytes);
    if (damage.equals("delete")) {
      Files.delete(file);
    }
    assertThatThrownBy(() -> QuantileRegressionModel.load(folder + "/model"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("damaged or incomplete");
  }

  @Test
  void aNewerFormatIsReported(@TempDir Path folder) throws IOException {
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(copy(folder).resolve("data/fit.json.gz")))) {
      out.write("{\"formatVersion\": 99}".getBytes(UTF_8));
    }
    assertThatThrownBy(() -> QuantileRegressionModel.load(folder + "/model"))
        .hasMessageContaining("Use a newer qrp");
  }

  @Test
  void aFileThatCannotBeReadIsNotCalledDamaged(@TempDir Path folder) throws IOException {
    Path file = copy(folder).resolve("data/covariance.bin.gz");
    Files.delete(file);
    Files.createSymbolicLink(file, file);
    assertThatThrownBy(() -> QuantileRegressionModel.load(folder + "/model"))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContaining("could not be read");
  }

  private static Path copy(Path folder) throws IOException {
    QuantileRegressionModel.load(FIXTURES.resolve("format-1/series/model").toString())
        .save(folder + "/model");
    return folder.resolve("model");
  }
}
