package dev.qrp.app.bridge;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qrp.app.cli.FitFolder;
import dev.qrp.app.io.Engine;
import dev.qrp.app.io.output.Output;
import dev.qrp.app.report.GroupReport;
import dev.qrp.app.report.Overview;
import dev.qrp.data.Field;
import dev.qrp.formula.ModelSpec;
import dev.qrp.ml.GroupedQuantileRegression;
import dev.qrp.ml.GroupedQuantileRegressionModel;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantilePredictor;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionEvaluator;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.spark.Location;
import java.io.IOException;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** Estimators, models and evaluators as JSON: their type, uid and parameters. */
final class Stages {
  private static final String ESTIMATOR = "QuantileRegression";
  private static final String MODEL = "QuantileRegressionModel";
  private static final String GROUPED_ESTIMATOR = "GroupedQuantileRegression";
  private static final String GROUPED_MODEL = "GroupedQuantileRegressionModel";
  private static final int FEWEST_DRAWS = 100;

  private Stages() {}

  /** Only a model needs the object that holds its fit. */
  static Params build(JsonNode spec, @Nullable Params held) {
    String uid = spec.path("uid").asText();
    Params stage =
        switch (spec.path("type").asText()) {
          case ESTIMATOR -> new QuantileRegression(uid);
          case MODEL -> Internals.model(uid, (QuantileRegressionModel) requireNonNull(held));
          case GROUPED_ESTIMATOR -> new GroupedQuantileRegression(uid);
          case GROUPED_MODEL ->
              Internals.model(uid, (GroupedQuantileRegressionModel) requireNonNull(held));
          default -> new QuantileRegressionEvaluator(uid);
        };
    for (Param<?> parameter : stage.params()) {
      restore(stage, parameter, spec);
    }
    return stage;
  }

  static ObjectNode describe(Params stage) {
    ObjectNode spec = Json.MAPPER.createObjectNode().put("uid", stage.uid());
    ObjectNode given = spec.putObject("given");
    ObjectNode defaults = spec.putObject("defaults");
    for (Param<?> parameter : stage.params()) {
      defaults.putPOJO(parameter.name(), stage.getDefault(parameter).get());
      if (stage.isSet(parameter)) {
        given.putPOJO(parameter.name(), stage.getOrDefault(parameter));
      }
    }
    if (stage instanceof QuantilePredictor model) {
      addColumns(spec, model);
    }
    if (stage instanceof QuantileRegressionModel model) {
      addFacts(spec, model);
    } else if (stage instanceof GroupedQuantileRegressionModel model) {
      spec.putPOJO("summary", model.summary())
          .put("text", model.summary().formula() + "\n" + GroupReport.overview(model));
    }
    return spec;
  }

  static Params load(Engine engine, String type, String path) throws IOException {
    if (type.equals(MODEL)) {
      Location given = engine.location(path);
      Location model = FitFolder.modelIn(given);
      return Internals.load(
          model,
          model.equals(given) ? path : model.toString(),
          engine.localBytes(model.path()),
          engine::spark);
    }
    SparkSession spark = engine.spark();
    return switch (type) {
      case ESTIMATOR -> QuantileRegression.read().session(spark).load(path);

      case GROUPED_ESTIMATOR -> GroupedQuantileRegression.read().session(spark).load(path);
      case GROUPED_MODEL ->
          GroupedQuantileRegressionModel.read().session(spark).load(modelPath(spark, path));
      default -> QuantileRegressionEvaluator.read().session(spark).load(path);
    };
  }

  private static String modelPath(SparkSession spark, String path) throws IOException {
    Location given = Location.of(spark, path);
    Location model = FitFolder.modelIn(given);
    return model.equals(given) ? path : model.path().toString();
  }

  static void save(Engine engine, Params stage, String path, boolean overwrite) throws IOException {
    if (stage instanceof QuantileRegressionModel model && engine.isLocal(Location.pathOf(path))) {
      Output.replacing(engine, path, overwrite).write(staging -> Internals.save(model, staging));
      return;
    }
    MLWriter writer = ((MLWritable) stage).write().session(engine.spark());
    (overwrite ? writer.overwrite() : writer).save(path);
  }

  private static void addColumns(ObjectNode spec, QuantilePredictor model) {
    ModelSpec columns = Internals.spec(model);
    spec.putPOJO("levels", model.levels())
        .putPOJO("kinds", columns.kinds())
        .putPOJO("predictors", columns.formula().scored())
        .put("weights", columns.weights())
        .put("rawNumbers", columns.rawNumbers())
        .putPOJO("dependence", columns.dependence().stream().map(Field::name).toList());
  }

  /** What Python can then say of a model without a call. */
  private static void addFacts(ObjectNode spec, QuantileRegressionModel model) {

    // An overview has no bands, so it needs no more paths than the fewest allowed.
    QuantileRegressionModel quick =
        model.copy(ParamMap.empty()).setConfidenceLevel(0.5).setDraws(FEWEST_DRAWS);
    Overview overview = Overview.of(model, quick.coefficients().rows());
    spec.putPOJO("summary", model.summary())
        .putPOJO("terms", model.terms())
        .putPOJO("overview", overview)
        .put("text", String.join("\n", overview.lines()).stripTrailing());
  }

  private static <T> void restore(Params stage, Param<T> parameter, JsonNode spec) {
    JsonNode byDefault = spec.path("defaults").get(parameter.name());
    JsonNode given = spec.path("given").get(parameter.name());
    if (byDefault != null) {
      stage.setDefault(parameter, decode(parameter, byDefault));
    }
    if (given != null) {
      stage.set(parameter, decode(parameter, given));
    }
  }

  @SuppressWarnings("unchecked") // Each test establishes T.
  private static <T> T decode(Param<T> parameter, JsonNode value) {
    // Spark's own decoding refuses a bare NaN, which should get the parameter's own message.
    if (parameter instanceof DoubleArrayParam) {
      return (T) Json.numbers(value);
    } else if (parameter instanceof DoubleParam) {
      return (T) Double.valueOf(value.asDouble());
    }
    return parameter.jsonDecode(value.toString());
  }
}
