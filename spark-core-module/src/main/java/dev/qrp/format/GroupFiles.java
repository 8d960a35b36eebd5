package dev.qrp.format;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.model.GroupCounts;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.GZIPOutputStream;

/** The files of a model by group, beside those of one group's fit. */
public final class GroupFiles {
  public static final String MODEL_CLASS = "dev.qrp.ml.GroupedQuantileRegressionModel";

  /** A Parquet folder with a row for each group. */
  public static final String FITS = "data/groups";

  public static final String COUNTS = "data/groups.json.gz";

  private GroupFiles() {}

  public static void write(GroupCounts counts, Folder.Output folder) throws IOException {
    try (OutputStream out = new GZIPOutputStream(folder.create(COUNTS))) {
      Json.MAPPER.writeValue(
          out,
          new Saved.Groups(
              counts.columns(),
              counts.types(),
              counts.groups(),
              counts.fitted(),
              counts.optimal(),
              counts.rows(),
              SavedWarnings.write(counts.warnings())));
    }
  }

  /** Read the fit first, since it has the format's version. */
  public static GroupCounts read(Folder folder) {
    try {
      JsonNode tree = ModelFiles.tree(folder, COUNTS);
      SavedWarnings.migrate(tree);
      Saved.Groups saved = Json.read(tree, Saved.Groups.class);
      Damage.unless(
          !saved.columns().isEmpty() && saved.columns().size() == saved.types().size(),
          "the groups' columns and their types");
      return new GroupCounts(
          saved.columns(),
          saved.types(),
          saved.groups(),
          saved.fitted(),
          saved.optimal(),
          saved.rows(),
          SavedWarnings.read(saved.warnings()));
    } catch (IOException damage) {
      throw ModelFiles.damaged(folder, damage);
    }
  }
}
