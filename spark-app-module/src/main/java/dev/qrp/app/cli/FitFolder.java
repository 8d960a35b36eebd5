package dev.qrp.app.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qrp.app.io.Engine;
import dev.qrp.app.io.output.CsvText;
import dev.qrp.app.io.output.FitEntries;
import dev.qrp.app.io.output.Output;
import dev.qrp.app.io.output.TableOutput;
import dev.qrp.app.report.Overview;
import dev.qrp.app.report.Report;
import dev.qrp.assessment.FitCheck;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.format.GroupFiles;
import dev.qrp.ml.Coefficient;
import dev.qrp.ml.GroupedQuantileRegressionModel;
import dev.qrp.ml.Internals;
import dev.qrp.ml.QuantilePredictor;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import dev.qrp.options.FitKind;
import dev.qrp.spark.Location;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** What {@code fit} writes and prints for one model. */
public final class FitFolder {
  private final QuantileRegressionModel model;
  private final FitCheck check;
  private final Progress notes;
  private final Result<Coefficient> coefficients;

  FitFolder(QuantileRegressionModel model, FitCheck check, Progress notes) {
    this.check = check;
    this.model = model;
    this.notes = notes;
    coefficients = notes.time("bands", () -> coefficients(model, notes));
  }

  /** Trouble in the bands costs only the bands. */
  private static Result<Coefficient> coefficients(QuantileRegressionModel model, Progress notes) {
    try {
      return model.coefficients();
    } catch (RuntimeException failure) {
      notes.warn(
          Warning.Kind.NO_ERRORS,
          "coefficients.csv has no errors or bands, which failed with %s.",
          failure);
      return Internals.estimates(model);
    }
  }

  /** The model in a folder that {@code fit} wrote, or in one that holds only a model. */
  static QuantilePredictor load(Engine engine, String folder) throws IOException {
    Location given = engine.location(folder);
    Output.checkWhole(given);
    Location place = modelIn(given);
    engine.places().reads(place.path());
    for (String entry : FitEntries.in(given)) {
      if (given.child(entry).exists()) {
        engine.places().reads(given.child(entry).path());
      }
    }
    return place.child(GroupFiles.COUNTS).exists()
        ? GroupedQuantileRegressionModel.read()
            .session(engine.spark())
            .load(place.path().toString())
        : Internals.load(place, folder, engine.localBytes(place.path()), engine::spark);
  }

  /** The folder of the model's own files. */
  public static Location modelIn(Location folder) throws IOException {
    return folder.child("model").exists() ? folder.child("model") : folder;
  }

  void write(Location folder, List<String> arguments) throws IOException {
    long start = System.nanoTime();
    Internals.save(model, folder.child("model"));
    CsvText.write(coefficients, folder.child("coefficients.csv"));
    if (hasPath()) {
      CsvText.write(model.path(), folder.child("path.csv"));
    }
    if (hasDiagnostics()) {
      CsvText.write(model.diagnostics(), folder.child("diagnostics.csv"));
    }
    if (hasEffects()) {
      TableOutput.writeParquet(
          Internals.effects(model), List.of("tau", "rows"), folder.child("effects"));
    }
    notes.record("save", start);

    folder
        .child("report.html")
        .write(
            notes.time(
                "report",
                () ->
                    Report.html(
                        model,
                        coefficients.rows(),
                        check,
                        Warning.messages(warnings()),
                        ShownCall.of(arguments),
                        notes)));
    writeSummary(model, warnings(), notes, folder);
  }

  static void writeSummary(
      QuantileRegressionModel model, List<Warning> warnings, Progress notes, Location folder)
      throws IOException {
    ObjectMapper json = new ObjectMapper();
    ObjectNode summary = json.valueToTree(model.summary());
    summary.set("penalties", json.valueToTree(model.penalties().rows()));
    summary.set("warnings", json.valueToTree(Warning.messages(warnings)));
    summary.set("warningKinds", json.valueToTree(Warning.kinds(warnings)));
    summary.set("warningTerms", json.valueToTree(warnings.stream().map(Warning::terms).toList()));
    summary.set("warningLevels", json.valueToTree(warnings.stream().map(Warning::level).toList()));
    notes.seconds().forEach(((ObjectNode) summary.get("seconds"))::put);
    FitEntries.writeSummary(summary, folder);
  }

  private boolean hasPath() {
    return !Internals.fit(model).penalties().lasso().path().isEmpty();
  }

  private boolean hasEffects() {
    return Internals.fit(model).design().isPanel();
  }

  private boolean hasDiagnostics() {
    return Internals.fit(model).particulars().kind() != FitKind.PLAIN;
  }

  String contents() {
    return "coefficients.csv, "
        + (hasDiagnostics() ? "diagnostics.csv, " : "")
        + (hasEffects() ? "effects, " : "")
        + (hasPath() ? "path.csv, " : "")
        + "fit.json, model and report.html";
  }

  void print(Terminal terminal) {
    terminal.report("", ownWarnings());
    Overview.of(model, coefficients.rows()).lines().forEach(terminal::say);
  }

  private List<Warning> warnings() {
    return Stream.concat(notes.warnings().stream(), ownWarnings().stream()).toList();
  }

  /** Those that the other models of a batch do not share. */
  List<Warning> ownWarnings() {
    return Report.warnings(model, check);
  }
}
