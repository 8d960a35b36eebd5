package dev.qrp.app.cli;

import dev.qrp.app.io.output.SavedModels;
import dev.qrp.app.io.output.TableOutput;
import dev.qrp.app.report.GroupReport;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.service.GroupedModel;
import dev.qrp.storage.Location;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** What {@code fit --by} writes and prints. */
record GroupedFolder(GroupedModel model, Progress notes) {
  void write(Location folder, List<String> arguments) throws IOException {
    long start = System.nanoTime();
    SavedModels.save(model, folder.child("model"));
    TableOutput.writeCsv(model.groups(), folder.child("groups.csv"));
    if (model.hasDiagnostics()) {
      TableOutput.writeCsv(model.diagnostics(), folder.child("diagnostics.csv"));
    }
    notes.record("save", start);
    start = System.nanoTime();
    TableOutput.writeCsv(model.coefficients(), folder.child("coefficients.csv"));
    notes.record("bands", start);
    folder
        .child("report.html")
        .write(
            notes.time(
                "report",
                () ->
                    GroupReport.html(
                        model, Warning.lines(warnings()), ShownCall.of(arguments), notes)));
    FitFolder.writeSummary(model, warnings(), notes, folder);
  }

  String contents() {
    return "coefficients.csv, "
        + (model.hasDiagnostics() ? "diagnostics.csv, " : "")
        + "groups.csv, fit.json, model and report.html";
  }

  void print(Terminal terminal) {
    terminal.report("", model.warnings());
    terminal.say(model.summary().formula());
    terminal.say(GroupReport.overview(model));
  }

  private List<Warning> warnings() {
    return Stream.concat(notes.warnings().stream(), model.warnings().stream()).toList();
  }
}
