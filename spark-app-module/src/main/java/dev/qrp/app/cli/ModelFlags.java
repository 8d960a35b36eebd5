package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.output.SavedModels;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.service.GroupedModel;
import dev.qrp.service.Model;
import dev.qrp.service.SingleModel;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The saved model that a command works from. */
final class ModelFlags {
  @Option(
      names = "--model",
      paramLabel = "DIR",
      required = true,
      order = 0,
      description = "The output of fit, or its model folder.")
  String folder = "";

  @Option(
      names = "--group",
      paramLabel = "VALUE",
      order = 0,
      description =
          "Use this group's model from a fit by group. Give it once for each column of --by.")
  List<String> group = new ArrayList<>();

  /** One model, or a model by group if no group is named. */
  Model load(Engine engine) throws IOException {
    Model model = SavedModels.at(engine, folder).run();
    if (group.isEmpty()) {
      return model;
    } else if (model instanceof GroupedModel grouped) {
      // As in a CSV file, an empty value is a missing one.
      return grouped.group(group.stream().map(value -> value.isEmpty() ? null : value).toList());
    }
    throw InputException.of("--group needs a fit by group, and %s holds one model.", folder);
  }

  SingleModel loadSingle(Engine engine) throws IOException {
    Model model = load(engine);
    if (model instanceof SingleModel one) {
      return one;
    }
    throw InputException.of(
        "%s holds a model for each group, and this needs one. Name a value of %s with --group.",
        folder, Text.list(model.groupColumns()));
  }
}
