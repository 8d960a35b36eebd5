package dev.qrp.app.bridge;

import dev.qrp.app.report.GroupReport;
import dev.qrp.common.Progress;
import dev.qrp.ml.GroupedQuantileRegressionModel;

/** The calls to a model by group. */
final class GroupedCalls {
  private GroupedCalls() {}

  static Reply answer(Call call, GroupedQuantileRegressionModel model) {
    return switch (call.name()) {
      case "groups" -> new Reply().withRows(model.groups());
      case "coefficients" -> new Reply().withRows(model.coefficientTable());
      case "calibration" -> new Reply().withRows(model.calibration());
      case "group" ->
          Reply.described(
              model.group(
                  Json.items(call.get("values"))
                      .map(value -> value.isNull() ? null : value.asText())
                      .toArray()));
      case "report" -> report(call, model);
      default -> Predicting.answer(call, model);
    };
  }

  private static Reply report(Call call, GroupedQuantileRegressionModel model) {
    Progress notes = Progress.silent();
    return Reply.of(GroupReport.html(model, model.summary().warnings(), call.text("code"), notes))
        .withWarnings(notes.messages());
  }
}
