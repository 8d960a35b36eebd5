package dev.qrp.service;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qrp.format.EffectFiles;
import dev.qrp.format.Folder;
import dev.qrp.format.GroupFiles;
import dev.qrp.format.ModelFiles;
import dev.qrp.source.GroupFits;
import dev.qrp.storage.Location;
import dev.qrp.storage.SparkSetup;
import java.io.IOException;
import java.time.Instant;

/**
 * Writes a model in Spark ML's layout: its settings in {@code metadata}, its fit in {@code data}.
 * The driver writes both, because a job for one line of JSON takes seconds.
 *
 * @param tables writes fits by group that are not on Spark
 */
public record SaveRequest(Location folder, GroupFits.TableWriter tables) {
  public void run(Model model) throws IOException {
    Folder.Output files = name -> folder.child(name).create();
    if (model instanceof GroupedModel grouped) {
      grouped.fits().write(folder.child(GroupFiles.FITS), tables);
      GroupFiles.write(grouped.counts(), files);
    } else if (model instanceof SingleModel one && one.effects() != null) {
      one.effects().write(folder.child(EffectFiles.FOLDER));
    }
    ModelFiles.write(model.fit(), files);
    ObjectNode metadata =
        new ObjectMapper()
            .createObjectNode()
            .put(
                "class",
                model instanceof GroupedModel ? GroupFiles.MODEL_CLASS : ModelFiles.MODEL_CLASS)
            .put("timestamp", Instant.now().toEpochMilli())
            .put("sparkVersion", SparkSetup.version())
            .put("uid", model.uid());
    SettingsJson.write(
        model.settings(),
        model.options(),
        metadata.putObject("paramMap"),
        metadata.putObject("defaultParamMap"));
    folder.child(ModelFiles.METADATA).write(metadata + "\n");
  }
}
