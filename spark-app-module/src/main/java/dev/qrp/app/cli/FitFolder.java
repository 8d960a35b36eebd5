package dev.qrp.app.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qrp.app.io.output.CsvText;
import dev.qrp.app.io.output.FitEntries;
import dev.qrp.app.io.output.SavedModels;
import dev.qrp.app.io.output.TableOutput;
import dev.qrp.app.report.Overview;
import dev.qrp.app.report.Report;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.ml.Coefficient;
import dev.qrp.ml.Result;
import dev.qrp.service.FitRequest;
import dev.qrp.service.FitTables;
import dev.qrp.service.Model;
import dev.qrp.service.SingleModel;
import dev.qrp.storage.Location;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/** What {@code fit} writes and prints for one model. */
final class FitFolder {
  private final FitRequest.Fitted fitted;
  private final SingleModel model;
  private final Progress notes;
  private final Result<Coefficient> coefficients;

  FitFolder(FitRequest.Fitted fitted, Progress notes) {
    this.fitted = fitted;
    this.notes = notes;
    model = fitted.model();
    coefficients = notes.time("bands", () -> coefficients(fitted.model(), notes));
  }

  /** Trouble in the bands costs only the bands. */
  private static Result<Coefficient> coefficients(SingleModel model, Progress notes) {
    try {
      return model.coefficients();
    } catch (RuntimeException failure) {
      notes.warn(
          Warning.Kind.NO_ERRORS,
          "coefficients.csv has no standard errors or bands, which failed with %s.",
          failure);
      return FitTables.estimates(model);
    }
  }

  void write(Location folder, List<String> arguments) throws IOException {
    long start = System.nanoTime();
    SavedModels.save(model, folder.child("model"));
    CsvText.write(coefficients, folder.child("coefficients.csv"));
    if (model.hasPath()) {
      CsvText.write(model.path(), folder.child("path.csv"));
    }
    if (model.hasDiagnostics()) {
      CsvText.write(model.diagnostics(), folder.child("diagnostics.csv"));
    }
    if (model.hasEffects()) {
      TableOutput.writeParquet(
          model.effects(SparkSession::active), List.of("tau", "rows"), folder.child("effects"));
    }
    notes.record("save", start);
    folder
        .child("report.html")
        .write(
            notes.time(
                "report",
                () ->
                    Report.html(
                        fitted,
                        coefficients.rows(),
                        Warning.lines(warnings()),
                        ShownCall.of(arguments),
                        notes)));
    writeSummary(model, warnings(), notes, folder);
  }

  /** The fit.json of a model of either kind. */
  static void writeSummary(Model model, List<Warning> warnings, Progress notes, Location folder)
      throws IOException {
    ObjectMapper json = new ObjectMapper();
    ObjectNode summary = json.valueToTree(model.summary());
    if (model instanceof SingleModel one) {
      summary.set("penalties", json.valueToTree(one.penalties().rows()));
    }
    writeSummary(summary, warnings, notes, folder);
  }

  static void writeSummary(
      ObjectNode summary, List<Warning> warnings, Progress notes, Location folder)
      throws IOException {
    ObjectMapper json = new ObjectMapper();
    summary.set("warnings", json.valueToTree(Warning.messages(warnings)));
    summary.set("warningKinds", json.valueToTree(Warning.kinds(warnings)));
    summary.set("warningTerms", json.valueToTree(warnings.stream().map(Warning::terms).toList()));
    summary.set("warningLevels", json.valueToTree(warnings.stream().map(Warning::level).toList()));
    notes.seconds().forEach(summary.withObject("/seconds")::put);
    FitEntries.writeSummary(summary, folder);
  }

  String contents() {
    return "coefficients.csv, "
        + (model.hasDiagnostics() ? "diagnostics.csv, " : "")
        + (model.hasEffects() ? "effects, " : "")
        + (model.hasPath() ? "path.csv, " : "")
        + "fit.json, model and report.html";
  }

  void print(Terminal terminal) {
    terminal.report("", fitted.warnings());
    Overview.of(model, coefficients.rows()).lines().forEach(terminal::say);
  }

  private List<Warning> warnings() {
    return Stream.concat(notes.warnings().stream(), fitted.warnings().stream()).toList();
  }
}
