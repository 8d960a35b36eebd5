package dev.qrp.app.bridge;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantilePredictor;
import dev.qrp.model.Columns;
import dev.qrp.options.Options;
import dev.qrp.spark.Batch;
import dev.qrp.spark.LocalSource;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.ml.Transformer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/** The calls that one model and a model by group both answer. */
final class Predicting {
  private Predicting() {}

  static Reply answer(Call call, QuantilePredictor model) {
    return switch (call.name()) {
      case "predictionWarnings" -> Reply.of(Internals.predictionWarnings(model, call.data()));
      case "transform" ->
          call.sent() instanceof LocalSource
              ? transformed(call, model)
              : scored(call, ((Transformer) model)::transform);
      case "withQuantiles" ->
          added(call, model, Internals.quantiles(model, call.text("prefix"), call.numbers("taus")));
      case "withInterval" ->
          added(call, model, Internals.intervals(model, call.numbers("coverages")));
      case "withExceedance" ->
          added(
              call,
              model,
              Internals.exceedance(model, call.text("column"), call.get("threshold").asDouble()));
      case "conformalize" -> {
        QuantilePredictor calibrated =
            Internals.conformalize(
                model, call.data(), call.text("side"), call.numbers("coverages"));
        yield Reply.described(calibrated)
            .withWarnings(Warning.messages(Internals.fit(calibrated).calibration().warnings()));
      }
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
            call.isUploaded()
                ? PandasFrames.added(
                    requireNonNull(call.sent()).dataset(), call.get("columns"), scoring)
                : scoring.apply(call.data().dataset()));
  }

  private static Reply added(Call call, QuantilePredictor model, Columns columns) {
    if (!(call.sent() instanceof LocalSource rows)) {
      return scored(call, dataset -> Internals.append(model, dataset, columns));
    }
    // Python drops the rows that are to be skipped, since it has their index.
    boolean skips = model.getHandleInvalid().equalsIgnoreCase("skip");
    if (skips) {
      Internals.set(model, Options.INVALID, "keep");
    }
    Progress notes = Progress.silent();
    LocalSource scored = (LocalSource) Internals.score(model, rows, List.of(columns), notes);
    List<Batch> batches = scored.batches();
    return Reply.of(columns.names())
        .with("skips", skips)
        .withWarnings(notes.messages())
        .withNumbers(
            IntStream.range(rows.schema().size(), scored.schema().size())
                .boxed()
                .flatMap(
                    column -> batches.stream().map(batch -> (double[]) batch.columns()[column]))
                .toList());
  }

  /** All levels' quantiles, of which Python makes the two columns. */
  private static Reply transformed(Call call, QuantilePredictor model) {
    StructType schema = ((Transformer) model).transformSchema(call.data().schema());
    return added(call, model, Internals.quantiles(model, "\t", new double[0]))
        .with("median", Internals.median(model))
        .with(
            "metadata",
            Json.read(
                model.getQuantilesCol().isEmpty()
                    ? "{}"
                    : schema.apply(model.getQuantilesCol()).metadata().json()));
  }
}
