package dev.qrp.app.bridge;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * One request from Python.
 *
 * @param request has the {@code call}, its arguments by name, and the {@code stage} that is called
 * @param sent the DataFrame among the arguments
 * @param held the Java object that Python holds for the stage; for a model, it has the fit
 */
record Call(
    SparkSession spark, JsonNode request, @Nullable Dataset<Row> sent, @Nullable Params held) {

  String name() {
    return text("call");
  }

  JsonNode get(String argument) {
    return request.path(argument);
  }

  /** Empty if it is not given. */
  String text(String argument) {
    return request.hasNonNull(argument) ? get(argument).asText() : "";
  }

  List<String> texts(String argument) {
    return Json.texts(get(argument));
  }

  double[] numbers(String argument) {
    return Json.numbers(get(argument));
  }

  /** A new object, with the parameters that Python has now. */
  Params stage() {
    return Stages.build(get("stage"), held);
  }

  boolean hasData() {
    return sent != null;
  }

  boolean isFromPandas() {
    return request.has("columns");
  }

  Dataset<Row> data() {
    return isFromPandas()
        ? PandasFrames.restored(requireNonNull(sent), get("columns"))
        : requireNonNull(sent);
  }
}
