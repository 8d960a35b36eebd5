package dev.qrp.app.io.output;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.qrp.storage.Location;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Replaces the contents of a folder on the local disk. The folder itself stays, since it may be a
 * mount or a shell's current folder, and it keeps its permissions and the user's other files. The
 * new output is finished in a hidden folder inside it, whose name then says how far the move has
 * come. From that the next run finishes a move that was cut short.
 *
 * @param own the entries that the new output replaces
 */
record LocalReplacement(Path folder, Predicate<String> own) {
  static final String HIDDEN = ".qrp-";

  /** The new output is whole, and the old one is being deleted. */
  private static final String CLEARING = HIDDEN + "clearing";

  /** The old output is gone, and the new one is moving in. */
  private static final String ARRIVING = HIDDEN + "arriving";

  static boolean isUnderWay(Location folder) throws IOException {
    return folder.isFolder()
        && (folder.child(CLEARING).exists() || folder.child(ARRIVING).exists());
  }

  /** The staged folder must be on the same disk. */
  void moveIn(Path staged) throws IOException {
    Files.move(staged, folder.resolve(CLEARING));
    settle();
  }

  /** Finishes a replacement. It can itself be cut short and repeated. */
  void settle() throws IOException {
    Path clearing = folder.resolve(CLEARING);
    Path arriving = folder.resolve(ARRIVING);
    if (Files.exists(clearing)) {
      // The summary lists the old files, so it goes last.
      List<Path> old =
          entries(folder).stream()
              .filter(entry -> !name(entry).startsWith(HIDDEN) && own.test(name(entry)))
              .sorted(Comparator.comparing(entry -> name(entry).equals(FitEntries.SUMMARY)))
              .toList();
      for (Path entry : old) {
        delete(entry);
      }
      Files.move(clearing, arriving);
    }
    if (Files.exists(arriving)) {
      for (Path entry : entries(arriving)) {
        Files.move(entry, folder.resolve(name(entry)));
      }
      Files.delete(arriving);
    }
  }

  /** A link is deleted, and not what it leads to. */
  static void delete(Path entry) throws IOException {
    if (Files.isDirectory(entry, NOFOLLOW_LINKS)) {
      for (Path child : entries(entry)) {
        delete(child);
      }
    }
    Files.deleteIfExists(entry);
  }

  private static String name(Path entry) {
    return entry.getFileName().toString();
  }

  static List<Path> entries(Path folder) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.toList();
    }
  }
}
