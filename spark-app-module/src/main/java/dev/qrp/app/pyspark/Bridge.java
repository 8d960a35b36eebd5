package dev.qrp.app.pyspark;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.app.bridge.Call;
import dev.qrp.app.bridge.Calls;
import dev.qrp.app.bridge.Json;
import dev.qrp.app.bridge.Reply;
import dev.qrp.app.io.Engine;
import dev.qrp.common.Progress;
import dev.qrp.ml.QuantilePredictor;
import dev.qrp.service.CarriedModel;
import dev.qrp.service.Model;
import dev.qrp.service.PredictRequest;
import dev.qrp.source.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * Where the calls of PySpark and sparklyr arrive: directly, or by {@link Relay} over Spark Connect.
 */
public final class Bridge {
  private Bridge() {}

  /**
   * A reply, with the objects that JSON cannot hold.
   *
   * @param held the models or the stage that the call made
   * @param rows a Dataset that has not been computed
   */
  public record Answered(String json, List<?> held, @Nullable Dataset<Row> rows) {
    /** For sparklyr, which cannot open a list. */
    public @Nullable Object first() {
      return held.isEmpty() ? null : held.get(0);
    }
  }

  /** The last argument is a model of the service, or a stage of Spark ML. */
  public static Answered answer(
      SparkSession spark, String json, @Nullable Dataset<Row> sent, @Nullable Object held) {
    JsonNode request = Json.read(json);
    List<Params> built = new ArrayList<>();
    try (Running running = Running.start(spark.sparkContext(), request.path("id").asText())) {
      Reply reply =
          Calls.answer(
              () -> {
                Call call =
                    new Call(
                        Engine.of(spark),
                        request,
                        Optional.ofNullable(sent)
                            .map(
                                rows ->
                                    Source.of(
                                        request.has("columns")
                                            ? PandasFrames.restored(rows, request.path("columns"))
                                            : rows)),
                        Optional.ofNullable(
                            held instanceof QuantilePredictor stage
                                ? stage.held()
                                : held instanceof Model model ? model : null),
                        running::announce,
                        Progress.silent());
                return switch (call.name()) {
                  case "progress" -> Reply.of(Running.stageOf(call.text("of")));
                  case "cancel" -> {
                    Running.cancel(call.text("of"));
                    yield new Reply();
                  }
                  case "build" -> Reply.of(built.add(Stages.build(call)));
                  case "describe" ->
                      call.held().isEmpty()
                          ? Stages.describe((Params) requireNonNull(held))
                          : Calls.dispatch(call);
                  case "load" ->
                      request.has("byGroup")
                          ? Calls.dispatch(call)
                          : Stages.load(spark, call.text("type"), call.text("path"));
                  case "save" -> Stages.save(call);
                  case "predict" -> predict(call, requireNonNull(sent));
                  default -> Calls.dispatch(call);
                };
              });
      return new Answered(
          reply.json(),
          built.isEmpty() ? reply.models() : built,
          reply.rows().map(Source::dataset).orElse(null));
    }
  }

  /** It is lazy, so that a stream can be scored. */
  private static Reply predict(Call call, Dataset<Row> sent) {
    UnaryOperator<Dataset<Row>> scoring =
        rows -> call.object("arguments", PredictRequest.class).lazily(call.model(), rows);
    return Reply.rows(
        Source.of(
            call.request().has("columns")
                ? PandasFrames.added(sent, call.get("columns"), scoring)
                : scoring.apply(sent)));
  }

  public static Model unpacked(String fit, String covariance) {
    return CarriedModel.unpacked(fit, covariance);
  }
}
