package dev.qrp.app.io.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.storage.Location;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Moves a finished output into the place of an earlier one, so that one of them is whole at every
 * moment. A store such as S3 renames by copying file after file. There a note beside the output
 * says which move is under way, and from it the next run undoes the first move or finishes the
 * second.
 *
 * @param own the names in a folder that qrp wrote. Others are the user's, and move to the new
 *     folder.
 */
record Replacement(Location target, Predicate<String> own) {
  private static final Set<String> RENAMES_AT_ONCE = Set.of("file", "hdfs");
  private static final String LEAVING = "leaving";
  private static final String ARRIVING = "arriving";

  static boolean isUnderWay(Location folder) throws IOException {
    if (RENAMES_AT_ONCE.contains(folder.path().toUri().getScheme()) || folder.path().isRoot()) {
      return false;
    }
    Replacement any = new Replacement(folder, name -> true);
    try {
      return any.sibling(LEAVING).exists() || any.sibling(ARRIVING).exists();
    } catch (AccessDeniedException onlyTheFolderIsShared) {
      return false;
    }
  }

  /** A hidden name beside the output. Hadoop's checksum files cannot have a colon in theirs. */
  Location sibling(String suffix) {
    return new Location(target.system(), target.path().getParent())
        .child("." + target.name().replace(":", "%3A") + "." + suffix);
  }

  /** After this, whether or not it fails, call {@link #settle}. */
  void moveIn(Location staging) throws IOException {
    String scheme = target.path().toUri().getScheme();
    // A local file replaces another in one step.
    if (scheme.equals("file")
        && target.exists()
        && !target.isFolder()
        && target.system().rename(staging.path(), target.path())) {
      return;
    }
    boolean noted = !RENAMES_AT_ONCE.contains(scheme);
    if (target.exists()) {
      if (noted) {
        sibling(LEAVING).write("");
      }
      rename(target, sibling("previous"));
    }
    if (noted) {
      sibling(ARRIVING).write(staging.name());
    }
    rename(staging, target);
  }

  /** Finishes or undoes a replacement. It can itself be cut short and repeated. */
  void settle() throws IOException {
    Location previous = sibling("previous");
    String arriving = "";
    if (sibling(ARRIVING).exists()) {
      try (InputStream in = sibling(ARRIVING).open()) {
        arriving = new String(in.readAllBytes(), UTF_8);
      }
    }
    if (arriving.startsWith(sibling("partial-").name()) && !arriving.contains("/")) {
      merge(new Location(target.system(), target.path().getParent()).child(arriving), target);
    } else if (sibling(LEAVING).exists() || !target.exists()) {
      merge(previous, target);
    }
    delete(sibling(LEAVING));
    if (previous.isFolder() && target.isFolder()) {
      for (Location entry : previous.list()) {
        if (!own.test(entry.name())) {
          merge(entry, target.child(entry.name()));
        }
      }
    }
    delete(previous);
    delete(sibling(ARRIVING));
  }

  /** Moves what a cut rename left behind. A store shows a file only once it is whole. */
  private static void merge(Location from, Location to) throws IOException {
    if (!from.exists()) {
      return;
    } else if (from.isFolder() && to.isFolder()) {
      for (Location entry : from.list()) {
        merge(entry, to.child(entry.name()));
      }
    } else if (!to.exists()) {
      rename(from, to);
    }
    delete(from);
  }

  static void delete(Location location) throws IOException {
    location.system().delete(location.path(), true);
  }

  private static void rename(Location from, Location to) throws IOException {
    if (!from.system().rename(from.path(), to.path())) {
      throw new IOException("cannot rename " + from + " to " + to);
    }
  }
}
