package dev.qrp.app.io.output;

import dev.qrp.app.io.Engine;
import dev.qrp.common.InputException;
import dev.qrp.spark.Location;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.Path;

/**
 * A file or folder that is written beside its place and then renamed into it, so that a failed or
 * killed run leaves the earlier one whole.
 */
public final class Output {
  private static final Pattern FIT_ENTRY =
      Pattern.compile(
          "(coefficients|path|groups|calibration|diagnostics)\\.csv|effects|fit\\.json|model|report\\.html");
  private static final Pattern PARQUET_ENTRY =
      Pattern.compile("\\.?(part-.*\\.parquet|_SUCCESS)(\\.crc)?");

  /** Writes the new output. */
  public interface Content {
    void writeTo(Location staging) throws IOException;
  }

  private final Location target;
  private final Replacement replacement;

  private Output(Engine engine, String path, Pattern own) throws IOException {
    target = resolved(engine, path);
    if (target.path().isRoot()) {
      throw new InputException("the output cannot be the root folder.");
    }
    replacement = new Replacement(target, own.asMatchPredicate());
    replacement.settle();
  }

  /** A link is followed, so that it is the linked output that is replaced. */
  private static Location resolved(Engine engine, String path) throws IOException {
    Location given = engine.location(path);
    URI uri = given.path().toUri();
    return uri.getScheme().equals("file")
        ? new Location(
            given.system(), new Path("file", null, new File(uri.getPath()).getCanonicalPath()))
        : given;
  }

  /** A file, which replaces an earlier one unless that is an input of this run. */
  public static Output file(Engine engine, String path, String... inputs) throws IOException {
    Output output = new Output(engine, path, PARQUET_ENTRY);
    if (output.target.isFolder()) {
      throw InputException.of("the output %s is a folder. Name a file.", path);
    }
    output.checkApart(engine, path, "file", inputs);
    return output;
  }

  private void checkApart(Engine engine, String path, String kind, String... inputs)
      throws IOException {
    for (String input : inputs) {
      if (!input.isEmpty() && resolved(engine, input).path().equals(target.path())) {
        throw InputException.of("the output %s is also the input. Name another %s.", path, kind);
      }
    }
  }

  public static Output fit(Engine engine, String path, boolean overwrite, String... inputs)
      throws IOException {
    Output output = new Output(engine, path, FIT_ENTRY);
    output.checkApart(engine, path, "folder", inputs);
    output.checkFolder(
        path, overwrite, "a fit", entries -> entries.containsAll(List.of("fit.json", "model")));
    return output;
  }

  /** A folder that replaces anything at its place, as Spark ML's writers do. */
  public static Output replacing(Engine engine, String path, boolean overwrite) throws IOException {
    Output output = new Output(engine, path, Pattern.compile("(?s).*"));
    if (output.target.exists() && !overwrite) {
      throw new IOException(
          "Path " + path + " already exists. To overwrite it, use write().overwrite().save(path).");
    }
    return output;
  }

  public static Output parquet(Engine engine, String path, boolean overwrite) throws IOException {
    Output output = new Output(engine, path, PARQUET_ENTRY);
    output.checkFolder(
        path,
        overwrite,
        "a folder of Parquet files",
        entries -> entries.stream().allMatch(PARQUET_ENTRY.asMatchPredicate()));
    return output;
  }

  public void write(Content content) throws IOException {
    Location staging = replacement.sibling("partial-" + UUID.randomUUID());
    try {
      try {
        target.system().mkdirs(target.path().getParent());
        content.writeTo(staging);
        replacement.moveIn(staging);
      } finally {
        // If this fails too, the next run needs the staged files to finish.
        replacement.settle();
        Replacement.delete(staging);
      }
    } catch (IOException failure) {
      throw InputException.of(
          "%s cannot be written: %s.",
          target, String.valueOf(failure.getMessage()).lines().findFirst().orElse(""));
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
    List<String> entries = target.list().stream().map(Location::name).toList();
    if (!entries.isEmpty() && !replaceable.test(entries)) {
      throw InputException.of(
          "the output %s is not empty, and --overwrite only replaces %s. Name another folder.",
          path, kind);
    } else if (!entries.isEmpty() && !overwrite) {
      throw InputException.of("the output %s is not empty. Pass --overwrite to replace it.", path);
    }
  }
}
