package dev.qrp.app.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.app.report.Dots;
import dev.qrp.app.report.Report;
import dev.qrp.app.report.Sheet;
import dev.qrp.app.report.TableModel;
import dev.qrp.assessment.FitCheck;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantileRegressionModel;
import java.util.ArrayList;
import java.util.List;

/** The calls for what a fitted model holds, and for its report. */
final class ModelCalls {
  private final Call call;
  private final QuantileRegressionModel model;
  private final Progress notes = Progress.silent();

  ModelCalls(Call call, QuantileRegressionModel model) {
    this.call = call;
    this.model = model;
  }

  Reply answer() {
    return switch (call.name()) {
      case "coefficients" -> Reply.table(model.coefficients());
      case "penalties" -> Reply.table(model.penalties());
      case "diagnostics" -> Reply.table(model.diagnostics());
      case "effects" -> Reply.table(Internals.effects(model));
      case "path" -> Reply.table(model.path());
      case "calibration" -> Reply.table(model.calibration());
      case "tableModel" -> Reply.of(TableModel.of(call.text("name"), model));
      case "dots" -> Reply.of(Dots.of(model, call.data()));
      case "files" -> Reply.of(Bridge.packed(List.of(model)));
      case "sql" ->
          Reply.of(
              Internals.sql(
                  model,
                  call.text("table"),
                  call.text("dialect"),
                  call.text("prefix"),
                  call.numbers("taus"),
                  call.numbers("thresholds"),
                  call.numbers("coverages")));
      case "plot" ->
          Reply.of(Sheet.of(model, call.texts("terms"), notes)).withWarnings(notes.messages());

      case "report" -> report();
      default -> Predicting.answer(call, model);
    };
  }

  private Reply report() {
    JsonNode carried = call.get("check");
    FitCheck check =
        carried.isObject()
            ? Json.MAPPER.convertValue(carried, CarriedCheck.class).restored()
            : new FitCheck(0, List.of(), 0);
    List<String> warnings = new ArrayList<>(Warning.messages(Report.warnings(model, check)));
    if (!carried.isObject()) {
      warnings.add(
          "a saved model has no rows, so this report has no check of fit. The model's evaluate,"
              + " with by, makes one.");
    }
    String html =
        Report.html(model, model.coefficients().rows(), check, warnings, call.text("code"), notes);
    return Reply.of(html).withWarnings(notes.messages());
  }
}
