package dev.qrp.app.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.app.io.Engine;
import dev.qrp.app.io.output.CsvText;
import dev.qrp.app.io.output.FitEntries;
import dev.qrp.app.io.output.Output;
import dev.qrp.app.io.tables.InputOptions;
import dev.qrp.app.report.EffectsReport;
import dev.qrp.app.report.Scorecard;
import dev.qrp.common.Warning;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.service.EffectsRequest;
import dev.qrp.storage.Location;
import java.io.IOException;
import java.util.List;
import org.apache.commons.collections4.ListUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "qte",
    description =
        "Compares the quantiles of the arms of a treatment, and writes qte.csv and report.html.",
    footer = {
      "%nExample:",
      "  qrp qte --input log.csv --formula 'ms ~ arm' --taus 0.5,0.9,0.99 \\",
      "    --cluster user --segments page --output out/test"
    })
final class EffectsCommand extends SparkCommand {
  @Mixin InputOptions input = new InputOptions();
  @Mixin OptionFlags flags = new OptionFlags(Options.ofEffects());

  @Option(
      names = "--output",
      paramLabel = "DIR",
      required = true,
      order = 3,
      description = "The folder to write.")
  String output = "";

  private List<String> typed = List.of();

  @CanIgnoreReturnValue
  private EffectsRequest request() {
    return new EffectsRequest(flags.applied(input.recordedIn(Settings.DEFAULTS)));
  }

  @Override
  void check(ConfigFile.Expanded call) {
    super.check(call);
    input.check();
    typed = call.typed();
    request();
  }

  @Override
  void run(Engine engine, Terminal terminal) throws IOException {
    Output folder = Output.fit(engine, output, overwrite);
    EffectsRequest.Estimated found =
        notes.time("fit", () -> request().run(input.reader(engine, notes), terminal::progress));
    folder.write(staging -> write(found, staging));
    terminal.report("", found.effects().said());
    new Scorecard(found).lines().forEach(terminal::say);
    terminal.say("");
    terminal.say(
        "Wrote "
            + output
            + ": qte.csv, "
            + (found.balance().rows().isEmpty() ? "" : "balance.csv, ")
            + "fit.json and report.html.");
  }

  private void write(EffectsRequest.Estimated found, Location folder) throws IOException {
    List<Warning> warnings = ListUtils.union(notes.warnings(), found.effects().said());
    CsvText.write(found.effects(), folder.child(FitEntries.EFFECTS));
    if (!found.balance().rows().isEmpty()) {
      CsvText.write(found.balance(), folder.child(FitEntries.BALANCE));
    }
    folder
        .child("report.html")
        .write(EffectsReport.html(found, Warning.lines(warnings), ShownCall.of(typed), notes));
    FitFolder.writeSummary(
        new ObjectMapper()
            .createObjectNode()
            .put("formula", found.settings().get(Options.FORMULA))
            .put("control", found.control())
            .put("rows", found.rows())
            .put("clusters", found.clusters()),
        warnings,
        notes,
        folder);
  }
}
