package dev.qrp.service;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.format.EffectFiles;
import dev.qrp.format.Folder;
import dev.qrp.format.GroupFiles;
import dev.qrp.format.ModelFiles;
import dev.qrp.model.Fit;
import dev.qrp.model.GroupCounts;
import dev.qrp.options.Settings;
import dev.qrp.source.GroupFits;
import dev.qrp.spark.EffectTable;
import dev.qrp.spark.GroupKeys;
import dev.qrp.spark.GroupTable;
import dev.qrp.storage.Location;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.sql.SparkSession;

/**
 * Opens a saved model, or the one in the output of {@code qrp fit}.
 *
 * @param path as the user gave it
 * @param mostBytes a panel's effects stay on Spark, unless they take no more than this
 */
public record LoadRequest(
    Location given, String path, long mostBytes, Supplier<SparkSession> spark) {
  /** About what a unit's effects take in memory, beside their numbers. */
  private static final long UNIT_BYTES = 200;

  /** The folder of the model's own files. */
  public static Location modelIn(Location folder) throws IOException {
    return folder.child("model").exists() ? folder.child("model") : folder;
  }

  /** A model of either kind. */
  public Model run() {
    return run(Optional.empty());
  }

  /** With {@code byGroup}, it refuses the other kind. */
  public Model run(Optional<Boolean> byGroup) {
    try {
      Location place = modelIn(given);
      if (!place.isFolder()) {
        throw InputException.of("there is no model at %s.", path);
      }
      // Hadoop's local system says "not found" also of a file that it may not read.
      Folder folder =
          place.system() instanceof RawLocalFileSystem local
              ? Folder.of(local.pathToFile(place.path()).toPath())
              : new Remote(place);
      boolean grouped = byGroup.orElse(place.child(GroupFiles.COUNTS).exists());
      JsonNode metadata =
          ModelFiles.metadata(folder, grouped ? GroupFiles.MODEL_CLASS : ModelFiles.MODEL_CLASS);
      return (grouped ? groups(folder, place) : single(folder, place))
          .with(
              metadata.path("uid").asText(),
              SettingsJson.read(
                  metadata.path("paramMap"),
                  metadata.path("defaultParamMap"),
                  name -> ModelFiles.damaged(folder, "its parameter " + name + " cannot be read")));
    } catch (IOException failure) {
      throw ModelFiles.unreadable(path, failure);
    }
  }

  private Model single(Folder folder, Location place) throws IOException {
    Fit fit = ModelFiles.read(folder);
    if (fit.particulars().units() * (UNIT_BYTES + (long) Double.BYTES * fit.grid().size())
        <= mostBytes) {
      return SingleModel.of(EffectFiles.held(fit, folder), Settings.DEFAULTS);
    }
    Supplier<InputException> damage =
        () ->
            ModelFiles.damaged(
                folder,
                "it does not hold the effects of its "
                    + Text.count(fit.particulars().units(), "unit"));
    if (!place.child(EffectFiles.FOLDER).isFolder()) {
      throw damage.get();
    }
    EffectTable.Kept kept =
        EffectTable.read(fit, spark.get(), place.child(EffectFiles.FOLDER), damage);
    return new SingleModel("", Settings.DEFAULTS, kept.fit(), kept.table());
  }

  private Model groups(Folder folder, Location place) throws IOException {
    Fit example = ModelFiles.readWithoutCovariance(folder);
    GroupCounts counts = GroupFiles.read(folder);
    Location files = place.child(GroupFiles.FITS);
    GroupTable table =
        files.isFolder()
            ? GroupTable.read(spark.get(), new GroupKeys(counts.columns(), counts.types()), files)
                .held()
            : null;
    if (table == null || table.rows().count() != counts.groups()) {
      throw ModelFiles.damaged(
          folder, Text.format("it does not hold its %s", Text.count(counts.groups(), "group")));
    }
    return new GroupedModel(
        "", Settings.DEFAULTS, example, counts, GroupFits.of(table), place.path().toString());
  }

  /** A model on one of Hadoop's other file systems. */
  private record Remote(Location location) implements Folder {
    @Override
    public InputStream open(String name) throws IOException {
      try {
        return location.child(name).open();
      } catch (FileNotFoundException missing) {
        throw new NoSuchFileException(name);
      }
    }

    @Override
    public String place() {
      return location.toString();
    }
  }
}
