package dev.qrp.app.io;

import dev.qrp.common.InputException;
import dev.qrp.storage.Connectors;
import dev.qrp.storage.Location;
import java.io.IOException;
import java.net.URI;
import java.nio.file.AccessDeniedException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Folders with a log of which files count. Reading all their files would bring back removed rows.
 */
public final class TableFolders {
  private static final String DELTA_LOG = "_delta_log";
  private static final List<String> LOGS = List.of(DELTA_LOG, ".hoodie", "metadata");

  private TableFolders() {}

  /** The table in the folder, if Spark can read it through its log. */
  public static Optional<Dataset<Row>> read(Engine engine, Location folder) throws IOException {
    if (!folder.isFolder()) {
      return Optional.empty();
    } else if (folder.child(DELTA_LOG).exists()) {
      if (!engine
          .spark()
          .conf()
          .get("spark.sql.extensions", "")
          .contains(Connectors.DELTA_EXTENSION)) {
        throw InputException.of(
            "%s is a Delta table, whose removed rows only Delta's reader leaves out. %s",
            folder, Connectors.delta());
      }
      return Optional.of(engine.spark().read().format("delta").load(folder.path().toString()));
    }
    return Optional.empty();
  }

  /** The files that count. A stream's failed tasks leave files that its log does not list. */
  public static InputFiles committed(Engine engine, Location folder, InputFiles input)
      throws IOException {
    if (!folder.isFolder() || !folder.child("_spark_metadata").exists()) {
      return input;
    }
    Set<String> listed =
        Stream.of(engine.spark().read().text(folder.path().toString()).inputFiles())
            .map(uri -> new Path(URI.create(uri)).getName())
            .collect(Collectors.toSet());
    List<DataFile> files =
        input.files().stream().filter(file -> listed.contains(file.path().getName())).toList();
    if (files.isEmpty()) {
      throw InputException.of(
          "the data are empty: the stream's log in %s lists none of its files.", folder);
    }
    return new InputFiles(files);
  }

  /** Refuses to read what lies in one entry of the folder, if it is a table. */
  static void refuseInside(Location folder, String entry) throws IOException {
    List<String> entries = new ArrayList<>();
    try {
      for (String log : LOGS) {
        // Iceberg's folder has a common name, and its files are under data or under keys.
        if ((!log.equals("metadata") || entry.matches("(?s)data|.*=.*|.*\\.(parquet|orc)"))
            && folder.child(log).exists()) {
          entries.add(log);
        }
      }
    } catch (AccessDeniedException | AccessControlException onlyTheInputIsShared) {
      return;
    }
    refuse(folder, entries);
  }

  public static void refuse(Location folder, List<String> entries) throws IOException {
    if (entries.contains(DELTA_LOG)) {
      throw InputException.of(
          "%s is a Delta table, whose files hold removed rows too. Give exactly that folder as the"
              + " input.",
          folder);
    } else if (entries.contains(".hoodie")
        || (entries.contains("metadata")
            && folder.child("metadata").list().stream()
                .anyMatch(entry -> entry.name().contains(".metadata.json")))) {
      throw InputException.of(
          "%s is a Hudi or Iceberg table, whose files hold removed rows too. Read it through its"
              + " catalog, with --table.",
          folder);
    }
  }
}
