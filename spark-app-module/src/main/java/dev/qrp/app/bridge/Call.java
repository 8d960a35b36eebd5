package dev.qrp.app.bridge;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.app.io.Engine;
import dev.qrp.spark.LocalSource;
import dev.qrp.spark.Source;
import java.util.List;
import org.apache.spark.ml.param.Params;
import org.jspecify.annotations.Nullable;

/**
 * One request from Python.
 *
 * @param request has the {@code call}, its arguments by name, and the {@code stage} that is called
 * @param sent the DataFrame among the arguments
 * @param held the Java object that Python holds for the stage; for a model, it has the fit
 */
record Call(Engine engine, JsonNode request, @Nullable Source sent, @Nullable Params held) {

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

  /** Whether the data are a pandas frame that was put on Spark. */
  boolean isUploaded() {
    return request.has("columns") && !(sent instanceof LocalSource);
  }

  Source data() {
    return isUploaded()
        ? Source.of(PandasFrames.restored(requireNonNull(sent).dataset(), get("columns")))
        : requireNonNull(sent);
  }
}
