package dev.qrp.app.bridge;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.InputException;
import dev.qrp.ml.QuantilePredictor;
import java.util.function.UnaryOperator;
import org.apache.spark.ml.Transformer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The calls that one model and a model by group both answer. */
final class Predicting {
  private Predicting() {}

  static Reply answer(Call call, QuantilePredictor model) {
    return switch (call.name()) {
      case "predictionWarnings" -> Reply.of(model.predictionWarnings(call.data()));
      case "transform" -> scored(call, ((Transformer) model)::transform);
      case "withQuantiles" ->
          scored(
              call, rows -> model.withQuantiles(rows, call.text("prefix"), call.numbers("taus")));
      case "withInterval" ->
          scored(call, rows -> model.withInterval(rows, call.numbers("coverages")));
      case "withExceedance" ->
          scored(
              call,
              rows ->
                  model.withExceedance(
                      rows, call.text("column"), call.get("threshold").asDouble()));
      default -> throw unknown(call.name());
    };
  }

  static InputException unknown(String name) {
    return InputException.of(
        "the jar on Spark does not know the call %s. Use the one that came with this Python"
            + " package.",
        name);
  }

  private static Reply scored(Call call, UnaryOperator<Dataset<Row>> scoring) {
    return new Reply()
        .withRows(
            call.isFromPandas()
                ? PandasFrames.added(requireNonNull(call.sent()), call.get("columns"), scoring)
                : scoring.apply(call.data()));
  }
}
