package dev.qrp.app.bridge;

import static java.util.Objects.requireNonNull;

import dev.qrp.app.cli.Mistakes;
import dev.qrp.app.io.Engine;
import dev.qrp.app.questions.ModelColumns;
import dev.qrp.app.report.ModelTable;
import dev.qrp.app.report.TableModel;
import dev.qrp.common.Progress;
import dev.qrp.format.PackedFit;
import dev.qrp.formula.Formula;
import dev.qrp.ml.GroupedQuantileRegressionModel;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionEvaluator;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.spark.Source;
import java.io.IOException;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.FSError;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * Where every call arrives: directly from classic PySpark, by {@link Relay} over Connect, and by
 * {@link Pipe} without Spark.
 */
public final class Bridge {
  private Bridge() {}

  /**
   * {@link Call} explains the arguments. A failure is a reply too, so Python sees no Java trace.
   */
  public static Reply answer(
      SparkSession spark, String request, @Nullable Dataset<Row> sent, @Nullable Params held) {
    Call call =
        new Call(Engine.of(spark), Json.read(request), sent == null ? null : Source.of(sent), held);
    try (Running running = Running.start(spark.sparkContext(), call.text("id"))) {
      return answer(call, running::announce);
    }
  }

  /** The listener hears of each stage. */
  static Reply answer(Call call, Consumer<String> listener) {
    try {
      return dispatch(call, listener);
    } catch (Exception | VirtualMachineError | LinkageError | FSError failure) {
      return failed(failure);
    }
  }

  /**
   * A model from its saved files in Base64. Prediction sends only the first, which has the fit and
   * any effects.
   */
  public static QuantileRegressionModel unpacked(String fit, String covariance) {
    Base64.Decoder base64 = Base64.getDecoder();
    return Internals.model(
        "qrp",
        new PackedFit(
                base64.decode(fit.substring(0, fit.indexOf(' '))),
                base64.decode(covariance),
                base64.decode(fit.substring(fit.indexOf(' ') + 1)))
            .unpack());
  }

  /** The two files of each model among some stages. */
  public static List<String> packed(List<Params> stages) {
    Base64.Encoder base64 = Base64.getEncoder();
    return stages.stream()
        .filter(QuantileRegressionModel.class::isInstance)
        .map(model -> PackedFit.of(Internals.whole((QuantileRegressionModel) model)))
        .flatMap(
            files ->
                Stream.of(
                    base64.encodeToString(files.fit())
                        + " "
                        + base64.encodeToString(files.effects()),
                    base64.encodeToString(files.covariance())))
        .toList();
  }

  private static Reply dispatch(Call call, Consumer<String> listener) throws IOException {
    return switch (call.name()) {
      case "progress" -> Reply.of(Running.stageOf(call.text("of")));
      case "cancel" -> {
        Running.cancel(call.text("of"));
        yield new Reply();
      }
      case "mentions" -> Reply.of(Formula.mentions(call.text("formula")));
      case "reads" ->
          Reply.of(
              ModelColumns.toFit(List.of((QuantileRegression) call.stage()), List.of())
                  .mentioned()
                  .toList());
      case "build" -> new Reply().withStages(List.of(call.stage()));
      case "describe" -> Reply.described(requireNonNull(call.held()));
      case "load" ->
          Reply.described(Stages.load(call.engine(), call.text("type"), call.text("path")));
      case "save" -> {
        Stages.save(
            call.engine(), call.stage(), call.text("path"), call.get("overwrite").asBoolean());
        yield new Reply();
      }
      case "fit" -> Fitting.fit(call, listener);
      case "fitGroups" -> Fitting.fitGroups(call, listener);
      case "ask" -> Asking.answer(call, listener);
      case "plan" ->
          Reply.of(
              Internals.plan(
                  (QuantileRegression) call.stage(),
                  call.data(),
                  call.get("rows").asLong(),
                  call.get("tolerance").asDouble(),
                  call.get("failure").asDouble()));
      case "metric" -> {
        Progress notes = Progress.silent();
        double value =
            Internals.evaluate((QuantileRegressionEvaluator) call.stage(), call.data(), notes);
        yield Reply.of(value).withWarnings(notes.messages());
      }
      case "table" ->
          Reply.of(
              Json.MAPPER
                  .convertValue(call.get("arguments"), ModelTable.class)
                  .of(
                      Json.items(call.get("models"))
                          .map(model -> Json.MAPPER.convertValue(model, TableModel.class))
                          .toList()));
      case "isLargerBetter" ->
          Reply.of(((QuantileRegressionEvaluator) call.stage()).isLargerBetter());
      default -> ofModel(call);
    };
  }

  private static Reply ofModel(Call call) {
    Params model = call.stage();
    return model instanceof GroupedQuantileRegressionModel grouped
        ? GroupedCalls.answer(call, grouped)
        : new ModelCalls(call, (QuantileRegressionModel) model).answer();
  }

  /** The error is the name of Python's exception. */
  static Reply failed(Throwable failure) {
    Optional<String> mistake = Mistakes.describe(failure);
    Throwable root = ExceptionUtils.getRootCause(failure);
    Reply reply = new Reply().with("trace", ExceptionUtils.getStackTrace(failure));
    if (mistake.isPresent()) {
      return reply
          .with("error", Mistakes.isFullDisk(failure) ? "OSError" : "ValueError")
          .with("message", mistake.get());
    } else if (root instanceof OutOfMemoryError) {
      return reply
          .with("error", "MemoryError")
          .with(
              "message",
              "out of memory. Raise QRP_HEAP, or Spark's memory on a cluster; plan() estimates the"
                  + " need.");
    } else if (String.valueOf(root.getMessage()).contains("ClassNotFound with classloader")) {
      return reply
          .with("error", "RuntimeError")
          .with(
              "message",
              "Spark cannot read a task's result with a jar that was added to a running session."
                  + " Start Spark with --jars and qrp's jar.");
    }
    return reply
        .with("error", root instanceof IOException ? "OSError" : "RuntimeError")
        .with("message", root.toString().lines().findFirst().orElse(""));
  }
}
