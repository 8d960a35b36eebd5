package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.output.Output;
import dev.qrp.app.io.tables.InputOptions;
import dev.qrp.app.report.ModelTable;
import dev.qrp.app.report.TableModel;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.service.FitRequest;
import dev.qrp.service.GroupFitRequest;
import dev.qrp.service.Reader;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "fit",
    description =
        "Fits the quantile process, and writes coefficients.csv, fit.json, model/ and report.html.",
    footer = {
      "%nExamples:",
      "  qrp fit --input examples/data/engel.csv --formula 'foodexp ~ income' \\",
      "    --output out/engel",
      "  qrp fit --input sales.csv --formula 'sales ~ price' --by shop --output out/shops",
      "  qrp fit --config conf/batch.conf    (a model for each [name], from one reading)"
    })
final class FitCommand extends SparkCommand {
  @Mixin InputOptions input = new InputOptions();
  @Mixin EstimatorFlags model = new EstimatorFlags();

  @Option(
      names = "--output",
      paramLabel = "DIR",
      required = true,
      order = 3,
      description = "The folder to write.")
  String output = "";

  @Option(
      names = "--by",
      paramLabel = "COL",
      split = ",",
      order = 4,
      description = "Fit each group of rows alone. A group is a value of these columns.")
  List<String> by = new ArrayList<>();

  /** By output folder. */
  private final Map<String, Settings> estimators = new LinkedHashMap<>();

  private List<String> typed = List.of();

  @Override
  void check(ConfigFile.Expanded call) {
    input.check();
    typed = call.typed();
    if (call.models().isEmpty()) {
      estimators.put(output, model.settings(input));
    }
    call.models()
        .forEach(
            (name, flags) -> {
              // Parsed alone first, which refuses a flag that all models must share.
              Main.parser(new EstimatorFlags()).parseArgs(flags.toArray(String[]::new));
              FitCommand section = new FitCommand();
              Main.parser(section)
                  .parseArgs(
                      Stream.concat(call.arguments().stream().skip(1), flags.stream())
                          .toArray(String[]::new));
              estimators.put(output + "/" + name, section.model.settings(input));
            });
  }

  @Override
  void run(Engine engine, Terminal terminal) throws IOException {
    List<Output> outputs = new ArrayList<>();
    for (String folder : estimators.keySet()) {
      outputs.add(Output.fit(engine, folder, overwrite));
    }
    long start = System.nanoTime();
    double starting = notes.seconds().getOrDefault("start", 0.0);
    Source rows =
        input.reader(engine, notes).read(Needs.toFit(List.copyOf(estimators.values()), by), false);
    notes.record(
        "open", start + Math.round(1e9 * (notes.seconds().getOrDefault("start", 0.0) - starting)));
    if (by.isEmpty()) {
      fitWhole(rows, outputs, terminal);
    } else {
      fitGroups(rows, outputs, terminal);
    }
  }

  private void fitGroups(Source rows, List<Output> outputs, Terminal terminal) {
    Iterator<Output> places = outputs.iterator();
    estimators.forEach(
        (path, settings) -> {
          GroupFitRequest request =
              new GroupFitRequest(settings.with(Options.GROUPS, by.toArray(String[]::new)), true);
          GroupedFolder folder =
              new GroupedFolder(
                  notes.time("fit", () -> request.run(rows, terminal::progress)), notes);
          terminal.progress("writing the groups' results");
          places.next().write(staging -> folder.write(staging, typed));
          folder.print(terminal);
          terminal.say("Wrote " + path + ": " + folder.contents() + ".");
        });
  }

  private void fitWhole(Source rows, List<Output> outputs, Terminal terminal) {
    List<String> folders = List.copyOf(estimators.keySet());
    List<FitRequest.Fitted> fits =
        new FitRequest(List.copyOf(estimators.values()), true)
            .run(Reader.of(rows), terminal::progress, notes);
    List<TableModel> batch = new ArrayList<>();
    for (int i = 0; i < fits.size(); i++) {
      terminal.progress("drawing the bands and the report");
      FitFolder folder = new FitFolder(fits.get(i), notes);
      outputs.get(i).write(staging -> folder.write(staging, typed));
      if (fits.size() == 1) {
        folder.print(terminal);
      } else {
        String name = folders.get(i).substring(output.length() + 1);
        terminal.report("in " + name + ", ", fits.get(i).warnings());
        batch.add(TableModel.of(name, fits.get(i).model()));
      }
      terminal.say("Wrote " + folders.get(i) + ": " + folder.contents() + ".");
    }
    if (!batch.isEmpty()) {
      ("\n" + new ModelTable().of(batch)).lines().forEach(terminal::say);
    }
  }
}
