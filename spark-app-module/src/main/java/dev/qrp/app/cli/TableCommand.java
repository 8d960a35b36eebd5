package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.report.ModelTable;
import dev.qrp.app.report.TableModel;
import dev.qrp.common.InputException;
import dev.qrp.service.LoadRequest;
import dev.qrp.service.SingleModel;
import dev.qrp.storage.Location;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "table",
    description = "Models and levels side by side, with their standard errors.",
    footer = {
      "%nExample:",
      "  qrp table --model Short=out/a --model Long=out/b --taus 0.1,0.9 --format latex"
    })
final class TableCommand extends SparkCommand {
  @Option(
      names = "--model",
      paramLabel = "[NAME=]DIR",
      required = true,
      order = 0,
      description = "The output of fit. A batch's folder stands for its models.")
  List<String> models = new ArrayList<>();

  @Option(
      names = "--group",
      paramLabel = "VALUE",
      order = 1,
      description =
          "Use this group's models from fits by group. Give it once for each column of --by.")
  List<String> group = new ArrayList<>();

  @Mixin ModelTable table = new ModelTable();

  @Option(
      names = "--output",
      paramLabel = "FILE",
      order = 30,
      description = "Write the table there.")
  String output = "";

  @Override
  void run(Engine engine, Terminal terminal) throws IOException {
    List<TableModel> found = new ArrayList<>();
    for (String given : models) {
      int sign =
          given.matches("(?s)[^/]*=.*") && !new File(given).exists() ? given.indexOf('=') : -1;
      Location folder = engine.location(given.substring(sign + 1));
      boolean batch = folder.isFolder() && !LoadRequest.modelIn(folder).child("metadata").exists();
      int before = found.size();
      for (Location own : batch ? folder.list() : List.of(folder)) {
        if (!batch || (own.isFolder() && own.child("model").exists())) {
          ModelFlags saved = new ModelFlags();
          saved.folder = own.toString();
          saved.group = group;
          SingleModel model = saved.loadSingle(engine);
          found.add(
              TableModel.of(
                  sign < 0 || batch ? own.name() : given.substring(0, sign),
                  model,
                  table::mayShow));
        }
      }
      if (found.size() == before) {
        throw InputException.of("there is no model at %s.", folder);
      }
    }
    terminal.deliver(table.of(found), engine, output, overwrite);
    terminal.report("", table.doubts(found));
  }
}
