package dev.qrp.app.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qrp.app.io.output.FitEntries;
import dev.qrp.app.io.output.TableOutput;
import dev.qrp.app.report.GroupReport;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.ml.GroupedQuantileRegressionModel;
import dev.qrp.ml.Internals;
import dev.qrp.spark.Location;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** What {@code fit --by} writes and prints. */
record GroupedFolder(GroupedQuantileRegressionModel model, Progress notes) {
  static final String CONTENTS = "coefficients.csv, groups.csv, fit.json, model and report.html";

  void write(Location folder, List<String> arguments) throws IOException {
    long start = System.nanoTime();
    saveModel(folder);
    TableOutput.writeCsv(Internals.groups(model), folder.child("groups.csv"));
    notes.record("save", start);
    start = System.nanoTime();
    TableOutput.writeCsv(Internals.coefficients(model), folder.child("coefficients.csv"));
    notes.record("bands", start);
    folder
        .child("report.html")
        .write(
            notes.time(
                "report",
                () ->
                    GroupReport.html(
                        model, Warning.messages(warnings()), ShownCall.of(arguments), notes)));
    writeSummary(folder);
  }

  /** Only the model and fit.json. */
  void writeModel(Location folder) throws IOException {
    saveModel(folder);
    writeSummary(folder);
  }

  private void saveModel(Location folder) throws IOException {
    Internals.save(
        model,
        folder.child("model"),
        (rows, place) -> TableOutput.writeParquet(rows, rows.columns(), place));
  }

  private void writeSummary(Location folder) throws IOException {
    ObjectMapper json = new ObjectMapper();
    ObjectNode summary = json.valueToTree(model.summary());
    summary.set("warnings", json.valueToTree(Warning.messages(warnings())));
    summary.set("warningKinds", json.valueToTree(Warning.kinds(warnings())));
    summary.set(
        "warningLevels", json.valueToTree(warnings().stream().map(Warning::level).toList()));
    summary.set("seconds", json.valueToTree(notes.seconds()));
    FitEntries.writeSummary(summary, folder);
  }

  void print(Terminal terminal) {
    terminal.report("", Internals.warnings(model));
    terminal.say(model.summary().formula());
    terminal.say(GroupReport.overview(model));
  }

  private List<Warning> warnings() {
    return Stream.concat(notes.warnings().stream(), Internals.warnings(model).stream()).toList();
  }
}
