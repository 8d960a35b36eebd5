package dev.qrp.app.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.app.report.Report;
import dev.qrp.assessment.FitCheck;
import dev.qrp.common.Progress;
import dev.qrp.ml.GroupedQuantileRegression;
import dev.qrp.ml.GroupedQuantileRegressionModel;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionModel;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

/** Fits as the command does: with its progress, and a check of each fit on the cached rows. */
final class Fitting {
  private Fitting() {}

  static Reply fit(Call call, Consumer<String> listener) {
    List<QuantileRegression> estimators =
        Json.items(call.get("estimators"))
            .map(spec -> (QuantileRegression) Stages.build(spec, null))
            .toList();
    Progress notes = Progress.silent();
    IdentityHashMap<QuantileRegressionModel, FitCheck> checks = new IdentityHashMap<>();
    List<QuantileRegressionModel> models =
        Internals.fitAll(
            call.data(),
            estimators,
            listener,
            (model, rows) -> {
              listener.accept("checking the fit");
              checks.put(
                  model,
                  call.get("check").asBoolean(true)
                      ? Report.check(model, rows, notes)
                      : new FitCheck(0, List.of(), 0));
            });
    List<JsonNode> described = new ArrayList<>();
    List<String> warnings = new ArrayList<>(notes.messages());
    List<String> facts = new ArrayList<>();
    for (QuantileRegressionModel model : models) {
      FitCheck check = Objects.requireNonNull(checks.get(model));
      described.add(Stages.describe(model).putPOJO("check", CarriedCheck.of(check)));
      Report.warnings(model, check)
          .forEach(each -> (each.kind().isNote() ? facts : warnings).add(each.message()));
    }
    return Reply.of(described).withStages(models).withWarnings(warnings).with("notes", facts);
  }

  static Reply fitGroups(Call call, Consumer<String> listener) {
    GroupedQuantileRegressionModel model =
        Internals.fit(call.data(), (GroupedQuantileRegression) call.stage(), false, listener);
    return Reply.described(model).withWarnings(model.summary().warnings());
  }
}
