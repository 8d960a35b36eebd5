package dev.qrp.app.io;

import dev.qrp.common.InputException;
import dev.qrp.storage.Location;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.apache.hadoop.fs.Path;

/** What a command reads and what it writes, so that it never replaces one of its own inputs. */
public final class Places {
  private record Written(String name, Path path, Predicate<String> replaces) {
    /** Whether the input is this output, lies in an entry that it replaces, or holds it. */
    boolean clashes(Path input) {
      Path entry = ancestor(input, path.depth() + 1);
      return ancestor(path, input.depth()).equals(input)
          || (path.equals(entry.getParent()) && replaces.test(entry.getName()));
    }
  }

  private final List<Path> read = new ArrayList<>();
  private final List<Written> written = new ArrayList<>();

  /** Links are followed, so that two names of one file are equal. */
  public static Location resolved(Location given) throws IOException {
    return new Location(given.system(), resolved(given.path()));
  }

  private static Path resolved(Path path) throws IOException {
    return "file".equals(path.toUri().getScheme())
        ? new Path("file", null, new File(path.toUri().getPath()).getCanonicalPath())
        : path;
  }

  private static Path ancestor(Path path, int depth) {
    return path.depth() <= depth ? path : ancestor(path.getParent(), depth);
  }

  /** A file, or a folder that is read as a whole. The path has its scheme. */
  public void reads(Path input) throws IOException {
    Path path = resolved(input);
    read.add(path);
    written.forEach(output -> check(output, path));
  }

  /** The test tells the entries that are replaced, if the output is a folder. */
  public void writes(String name, Location output, Predicate<String> replaces) throws IOException {
    Written planned = new Written(name, resolved(output.path()), replaces);
    if (written.stream().anyMatch(other -> other.path.equals(planned.path))) {
      throw InputException.of("two outputs are both %s. Give them different names.", name);
    }
    written.add(planned);
    read.forEach(input -> check(planned, input));
  }

  private static void check(Written output, Path input) {
    if (output.clashes(input)) {
      throw InputException.of(
          "the output %s would write over %s, which is also the input. Name another output.",
          output.name, input.getName());
    }
  }
}
