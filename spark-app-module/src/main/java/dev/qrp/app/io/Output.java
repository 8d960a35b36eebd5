package dev.qrp.app.io;

import dev.qrp.common.InputException;
import dev.qrp.spark.Location;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileSystem;
import org.apache.spark.sql.SparkSession;

/**
 * A file or folder that is written beside its place and then renamed into it, so that a failed or
 * killed run leaves the earlier one whole.
 */
public final class Output {
  private static final Pattern FIT_ENTRY =
      Pattern.compile("coefficients\\.csv|fit\\.json|model|report\\.html");
  private static final Pattern PARQUET_ENTRY =
      Pattern.compile("\\.?(part-.*\\.parquet|_SUCCESS)(\\.crc)?");

  /** Writes the new output. */
  public interface Content {
    void writeTo(Location staging) throws IOException;
  }

  private final Location target;
  private final Location previous;
  private final Pattern own;

  private Output(SparkSession spark, String path, Pattern own) throws IOException {
    Location given = Location.of(spark, path);
    // A link is followed, so that it is the linked output that is replaced.
    target =
        "file".equals(given.path().toUri().getScheme())
            ? Location.of(spark, new File(given.toString()).getCanonicalPath())
            : given;
    if (target.path().isRoot()) {
      throw new InputException("the output cannot be the root folder.");
    }
    this.own = own;
    previous = sibling("previous");
    settle();
  }

  /** A file, which replaces an earlier one unless that is an input of this run. */
  public static Output file(SparkSession spark, String path, String... inputs) throws IOException {
    Output output = new Output(spark, path, PARQUET_ENTRY);
    if (output.target.exists() && output.isFolder()) {
      throw InputException.of("the output %s is a folder. Name a file.", path);
    }
    for (String input : inputs) {
      if (!input.isEmpty()
          && new Output(spark, input, PARQUET_ENTRY).target.path().equals(output.target.path())) {
        throw InputException.of("the output %s is also the input. Name another file.", path);
      }
    }
    return output;
  }

  public static Output fit(SparkSession spark, String path, boolean overwrite) throws IOException {
    Output output = new Output(spark, path, FIT_ENTRY);
    output.checkFolder(
        path, overwrite, "a fit", entries -> entries.containsAll(List.of("fit.json", "model")));
    return output;
  }

  public static Output parquet(SparkSession spark, String path, boolean overwrite)
      throws IOException {
    Output output = new Output(spark, path, PARQUET_ENTRY);
    output.checkFolder(
        path,
        overwrite,
        "a folder of Parquet files",
        entries -> entries.stream().allMatch(PARQUET_ENTRY.asMatchPredicate()));
    return output;
  }

  public void write(Content content) throws IOException {
    Location staging = sibling("partial-" + UUID.randomUUID());
    FileSystem system = target.system();
    try {
      system.mkdirs(target.path().getParent());
      content.writeTo(staging);
      // A file replaces another in one step where the file system allows it.
      if (!(target.exists() && !isFolder() && system.rename(staging.path(), target.path()))) {
        if (target.exists()) {
          rename(target, previous);
        }
        rename(staging, target);
      }
    } catch (IOException failure) {
      throw InputException.of("%s cannot be written: %s.", target, failure.getMessage());
    } finally {
      system.delete(staging.path(), true);
      settle();
    }
  }

  /** Finishes or undoes a replacement. A user's own files in the old folder move to the new one. */
  private void settle() throws IOException {
    if (previous.exists() && !target.exists()) {
      rename(previous, target);
    } else if (previous.exists()) {
      for (Location entry : isFolder() ? previous.list() : List.<Location>of()) {
        if (!own.matcher(entry.name()).matches()) {
          rename(entry, target.child(entry.name()));
        }
      }
      target.system().delete(previous.path(), true);
    }
  }

  private void checkFolder(
      String path, boolean overwrite, String kind, Predicate<List<String>> replaceable)
      throws IOException {
    if (!target.exists()) {
      return;
    } else if (!isFolder()) {
      throw InputException.of("the output %s is a file. Name a folder.", path);
    }
    List<String> entries = target.list().stream().map(Location::name).toList();
    if (!entries.isEmpty() && !replaceable.test(entries)) {
      throw InputException.of(
          "the output %s is not empty, and --overwrite only replaces %s. Name another folder.",
          path, kind);
    } else if (!entries.isEmpty() && !overwrite) {
      throw InputException.of("the output %s is not empty. Pass --overwrite to replace it.", path);
    }
  }

  private boolean isFolder() throws IOException {
    return target.system().getFileStatus(target.path()).isDirectory();
  }

  private Location sibling(String suffix) {
    return new Location(target.system(), target.path().getParent())
        .child("." + target.name() + "." + suffix);
  }

  private static void rename(Location from, Location to) throws IOException {
    if (!from.system().rename(from.path(), to.path())) {
      throw new IOException("cannot rename " + from + " to " + to);
    }
  }
}
