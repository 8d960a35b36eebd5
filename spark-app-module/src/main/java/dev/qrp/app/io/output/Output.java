package dev.qrp.app.io.output;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.Places;
import dev.qrp.common.InputException;
import dev.qrp.storage.Location;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.FSError;

/**
 * A file or folder that is written aside and then moved into its place, so that a failed or killed
 * run leaves the earlier one or the new one whole.
 */
public final class Output {
  private static final Predicate<String> PARQUET_ENTRY =
      Pattern.compile("\\.?(part-.*\\.parquet|_SUCCESS)(\\.crc)?").asMatchPredicate();

  /** Writes the new output. */
  public interface Content {
    void writeTo(Location staging) throws IOException;
  }

  private final Location target;
  private final Predicate<String> own;
  private final Replacement replacement;

  private Output(Location given, Predicate<String> own) throws IOException {
    target = Places.resolved(given);
    if (target.path().isRoot()) {
      throw new InputException("the output cannot be the root folder.");
    }
    this.own = own;
    replacement = new Replacement(target, own);
    replacement.settle();
    if (isLocal() && target.isFolder()) {
      new LocalReplacement(local(), own).settle();
    }
  }

  public static Output file(Engine engine, String path, boolean overwrite) throws IOException {
    Output output = new Output(engine.location(path), PARQUET_ENTRY);
    if (output.target.isFolder()) {
      throw InputException.of("the output %s is a folder. Name a file.", path);
    }
    engine.places().writes(path, output.target, entry -> false);
    if (output.target.exists() && !overwrite) {
      throw InputException.of("the output %s exists. Pass --overwrite to replace it.", path);
    }
    return output;
  }

  public static Output fit(Engine engine, String path, boolean overwrite) throws IOException {
    Location given = engine.location(path);
    // Settling a cut replacement may bring in another fit, which has other entries.
    Location settled = new Output(given, FitEntries.in(given)::contains).target;
    Output output = new Output(settled, FitEntries.in(settled)::contains);
    engine.places().writes(path, output.target, output.own);
    output.checkFolder(
        path,
        overwrite,
        "a fit",
        entries ->
            entries.contains(FitEntries.SUMMARY)
                && (entries.contains("model") || entries.contains(FitEntries.EFFECTS)));
    return output;
  }

  /** A folder that replaces anything at its place, as Spark ML's writers do. */
  public static Output replacing(Engine engine, String path, boolean overwrite) throws IOException {
    Output output = new Output(engine.location(path), entry -> true);
    if (output.target.exists() && !overwrite) {
      throw new IOException(
          "Path " + path + " already exists. To overwrite it, use write().overwrite().save(path).");
    }
    return output;
  }

  public static Output parquet(Engine engine, String path, boolean overwrite) throws IOException {
    Output output = new Output(engine.location(path), PARQUET_ENTRY);
    engine.places().writes(path, output.target, PARQUET_ENTRY);
    output.checkFolder(
        path,
        overwrite,
        "a folder of Parquet files",
        entries -> entries.stream().allMatch(PARQUET_ENTRY));
    return output;
  }

  /** Refuses to read an output that a killed run left half moved. */
  public static void checkWhole(Location folder) throws IOException {
    if (Replacement.isUnderWay(folder) || LocalReplacement.isUnderWay(folder)) {
      throw InputException.of(
          "%s is being replaced, or the run that replaced it was killed. Wait for that run, or"
              + " repeat it, which first restores the folder.",
          folder);
    }
  }

  public void write(Content content) {
    try {
      if (isLocal()) {
        writeLocally(content);
      } else {
        writeBeside(content);
      }
    } catch (FSError failure) {
      throw unwritable(String.valueOf(ExceptionUtils.getRootCause(failure).getMessage()));
    } catch (FileSystemException failure) {
      throw unwritable(
          failure.getReason() == null ? "it is not allowed there" : failure.getReason());
    } catch (IOException failure) {
      throw unwritable(String.valueOf(failure.getMessage()));
    }
  }

  private InputException unwritable(String reason) {
    return InputException.of(
        "%s cannot be written: %s.", target, reason.lines().findFirst().orElse(""));
  }

  private void writeBeside(Content content) throws IOException {
    Location staging = replacement.sibling("partial-" + UUID.randomUUID());
    try {
      target.system().mkdirs(target.path().getParent());
      content.writeTo(staging);
      checkClashes(staging);
      if (target.exists() && target.isFolder() == staging.isFolder()) {
        target
            .system()
            .setPermission(
                staging.path(), target.system().getFileStatus(target.path()).getPermission());
      }
      replacement.moveIn(staging);
    } finally {
      // If this fails too, the next run needs the staged files to finish.
      replacement.settle();
      Replacement.delete(staging);
    }
  }

  /**
   * The work is done in a private folder, so that no one reads it before it has its permissions.
   */
  private void writeLocally(Content content) throws IOException {
    boolean inPlace = target.isFolder();
    Path parent = inPlace ? local() : Files.createDirectories(local().getParent());
    Path work = Files.createTempDirectory(parent, LocalReplacement.HIDDEN + "partial-");
    Location staging =
        new Location(target.system(), new org.apache.hadoop.fs.Path(work.toUri())).child("new");
    try {
      content.writeTo(staging);
      checkClashes(staging);
      Permissions.apply(work.resolve("new"), local());
      if (inPlace) {
        new LocalReplacement(local(), own).moveIn(work.resolve("new"));
      } else {
        replacement.moveIn(staging);
      }
    } finally {
      replacement.settle();
      LocalReplacement.delete(work);
    }
  }

  private boolean isLocal() {
    return target.path().toUri().getScheme().equals("file");
  }

  private Path local() {
    return Path.of(target.path().toUri().getPath());
  }

  private void checkClashes(Location staging) throws IOException {
    if (staging.isFolder() && target.isFolder()) {
      for (Location entry : staging.list()) {
        if (!own.test(entry.name()) && target.child(entry.name()).exists()) {
          throw new IOException(
              "its " + entry.name() + " is not from the earlier fit. Move that file away");
        }
      }
    }
  }

  private void checkFolder(
      String path, boolean overwrite, String kind, Predicate<List<String>> replaceable)
      throws IOException {
    if (!target.exists()) {
      return;
    } else if (!target.isFolder()) {
      throw InputException.of("the output %s is a file. Name a folder.", path);
    }
    List<String> entries =
        target.list().stream()
            .map(Location::name)
            .filter(name -> !name.startsWith(LocalReplacement.HIDDEN))
            .toList();
    if (!entries.isEmpty() && !replaceable.test(entries)) {
      throw InputException.of(
          "the output %s is not empty, and --overwrite only replaces %s. Name another folder.",
          path, kind);
    } else if (!entries.isEmpty() && !overwrite) {
      throw InputException.of("the output %s is not empty. Pass --overwrite to replace it.", path);
    }
  }
}
