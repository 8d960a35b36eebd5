package dev.qrp.app.pyspark;

import dev.qrp.app.bridge.Call;
import dev.qrp.app.bridge.Descriptions;
import dev.qrp.app.bridge.Reply;
import dev.qrp.ml.GroupedQuantileRegression;
import dev.qrp.ml.Parameters;
import dev.qrp.ml.QuantilePredictor;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionEvaluator;
import dev.qrp.options.Option;
import dev.qrp.options.Options;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.SparkSession;

/**
 * Spark ML's estimators, models and evaluators, which PySpark needs when it saves or loads a
 * pipeline.
 */
final class Stages {
  private static final String ESTIMATOR = "QuantileRegression";
  private static final String GROUPED_ESTIMATOR = "GroupedQuantileRegression";

  private Stages() {}

  static Params build(Call call) {
    if (call.held().isPresent()) {
      return QuantilePredictor.of(call.model());
    }
    String uid = call.get("stage").path("uid").asText();
    Params stage =
        switch (call.get("stage").path("type").asText()) {
          case ESTIMATOR -> new QuantileRegression(uid);
          case GROUPED_ESTIMATOR -> new GroupedQuantileRegression(uid);
          default -> new QuantileRegressionEvaluator(uid);
        };
    Parameters.setAll(stage, call.settings());
    return stage;
  }

  /** Of an estimator or an evaluator. */
  static Reply describe(Params stage) {
    return Reply.of(
        List.of(
            Descriptions.of(
                stage.uid(),
                Parameters.settings(stage),
                Stream.of(stage.params())
                    .<Option<?>>map(parameter -> Options.named(parameter.name()))
                    .toList())));
  }

  static Reply load(SparkSession spark, String type, String path) {
    return describe(
        switch (type) {
          case ESTIMATOR -> QuantileRegression.read().session(spark).load(path);
          case GROUPED_ESTIMATOR -> GroupedQuantileRegression.read().session(spark).load(path);
          default -> QuantileRegressionEvaluator.read().session(spark).load(path);
        });
  }

  static Reply save(Call call) throws IOException {
    MLWriter writer = ((MLWritable) build(call)).write().session(call.engine().spark());
    (call.get("overwrite").asBoolean() ? writer.overwrite() : writer).save(call.text("path"));
    return new Reply();
  }
}
