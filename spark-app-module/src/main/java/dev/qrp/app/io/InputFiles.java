package dev.qrp.app.io;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.source.Needs;
import dev.qrp.storage.Location;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;

/** The files that a path stands for, in order of name: one file, a folder's, or a glob's. */
public record InputFiles(List<DataFile> files) {
  private static final Pattern WILD = Pattern.compile("[*?\\[{]");
  private static final Pattern KEY = Pattern.compile("(?s)([^=]+)=(.*)");
  private static final Pattern ESCAPES = Pattern.compile("(?:%\\p{XDigit}{2})++");

  /**
   * Lists the files. One whose rows may or may not belong to the input is refused.
   *
   * @param wanted columns that may also come from the folders above the path
   */
  public static InputFiles of(
      Location location, String given, List<String> wanted, Progress progress) throws IOException {
    FileSystem system = location.system();
    boolean glob = !location.exists();
    Path base = location.path();
    for (Path part = base; glob && !part.isRoot(); part = part.getParent()) {
      base = WILD.matcher(part.getName()).find() ? part.getParent() : base;
    }
    FileStatus[] matches =
        glob ? glob(location, given) : new FileStatus[] {system.getFileStatus(base)};
    Walk walk = new Walk(system, base, wanted);
    for (FileStatus match : matches) {
      if (walk.isVisible(match, location.path())) {
        walk.gather(match);
      }
    }
    walk.files.values().forEach(walk::checkNoCopy);
    if (!walk.uncommitted.isEmpty()) {
      progress.warn(
          Warning.Kind.FILES_LEFT_OUT,
          "a job's uncommitted rows are left out: %s. Check that the job has finished.",
          Text.list(walk.uncommitted));
    }
    if (walk.files.isEmpty()) {
      throw InputException.of(
          "the data are empty: %s holds nothing%s.",
          given, walk.uncommitted.isEmpty() ? "" : " but uncommitted files");
    }
    // Spark and Hive leave empty parts of text and of ORC, but even a Parquet file without rows has
    // a footer.
    List<String> lost =
        walk.empty.stream()
            .filter(name -> name.toLowerCase(Locale.ROOT).endsWith(".parquet"))
            .toList();
    if (!lost.isEmpty()) {
      throw InputException.of(
          "%s has no bytes, so its rows are lost. Write it again, or remove it.", Text.list(lost));
    } else if (!walk.empty.isEmpty()) {
      progress.warn(
          Warning.Kind.FILES_LEFT_OUT,
          "files that have no bytes are left out: %s.",
          Text.list(walk.empty));
    }
    return new InputFiles(List.copyOf(walk.files.values()));
  }

  private static FileStatus[] glob(Location location, String given) throws IOException {
    FileStatus[] matches;
    try {
      matches = location.system().globStatus(location.path());
    } catch (IOException | IllegalArgumentException unusable) {
      throw InputException.of(
          "there is no file %s, and it fails as a pattern: %s.", given, unusable.getMessage());
    }
    if (matches == null || matches.length == 0) {
      throw InputException.of("there is no file %s.", given);
    }
    return matches;
  }

  /** Each file's value of each column that folders give. */
  public Map<String, List<String>> keys() {
    Map<String, List<String>> keys = new LinkedHashMap<>();
    for (DataFile file : files) {
      file.keys().keySet().stream()
          .sorted(Comparator.comparingInt(key -> file.uri().getPath().indexOf("/" + key + "=")))
          .filter(key -> !Needs.mentions(List.copyOf(keys.keySet()), key))
          .forEach(
              key ->
                  keys.put(
                      key,
                      files.stream().map(other -> other.keys().getOrDefault(key, "")).toList()));
    }
    return keys;
  }

  private static final class Walk {
    private final FileSystem system;
    private final Path base;
    private final List<String> wanted;
    private final Map<Path, DataFile> files = new TreeMap<>();

    private final Set<String> empty = new TreeSet<>();
    private final Set<String> uncommitted = new TreeSet<>();
    private final Set<Path> checked = new HashSet<>();

    Walk(FileSystem system, Path base, List<String> wanted) {
      this.system = system;
      this.base = base;
      this.wanted = wanted;
    }

    /** A wildcard matches no hidden name, but a name that the user typed is read. */
    boolean isVisible(FileStatus match, Path pattern) throws IOException {
      // A table's log may lie any way above its files, and a link may lead there.
      Path real =
          system instanceof RawLocalFileSystem local
              ? new Path("file", null, local.pathToFile(match.getPath()).getCanonicalPath())
              : match.getPath();
      for (Path part = real;
          !part.isRoot() && checked.add(part.getParent());
          part = part.getParent()) {
        TableFolders.refuseInside(new Location(system, part.getParent()), part.getName());
      }
      return admitsAll(match.getPath(), pattern, hasContent(match));
    }

    /** From the top down, so that nothing inside a skipped folder is refused. */
    private boolean admitsAll(Path part, Path typed, boolean hasContent) {
      return part.depth() <= base.depth()
          || (admitsAll(part.getParent(), typed.isRoot() ? typed : typed.getParent(), true)
              && (isSkippable(typed.getName()) || admits(part, hasContent)));
    }

    void gather(FileStatus entry) throws IOException {
      if (entry.isDirectory()) {
        FileStatus[] children = system.listStatus(entry.getPath());
        TableFolders.refuse(
            new Location(system, entry.getPath()),
            Stream.of(children).map(child -> child.getPath().getName()).toList());
        for (FileStatus child : children) {
          if (admits(child.getPath(), hasContent(child))) {
            gather(child);
          }
        }
      } else if (entry.getLen() > 0) {
        Path path = entry.getPath();
        files.put(path, new DataFile(path.toUri(), name(path), entry.getLen(), keys(path)));
      } else {
        empty.add(name(entry.getPath()));
      }
    }

    private static boolean isSkippable(String name) {
      return FileNames.isMarker(name) || FileNames.doubt(name).isPresent();
    }

    private static boolean hasContent(FileStatus entry) {
      return entry.isDirectory() || entry.getLen() > 0;
    }

    private boolean admits(Path path, boolean hasContent) {
      String name = path.getName();
      if (FileNames.isUncommitted(name)) {
        uncommitted.add(name(path));
      } else if (hasContent && !FileNames.isMarker(name)) {
        FileNames.doubt(name).ifPresent(reason -> refuse(name(path), reason));
      }
      return !isSkippable(name);
    }

    /** A numbered file is a copy only if it is as long, since exports are numbered too. */
    void checkNoCopy(DataFile file) {
      String name = file.path().getName();
      FileNames.original(name)
          .map(first -> new Location(system, file.path().getParent()).child(first).path())
          .map(files::get)
          .filter(first -> first.length() == file.length() || name.matches("(?is).*copy.*"))
          .ifPresent(first -> refuse(file.name(), "seems to be a copy of " + first.name()));
    }

    private static void refuse(String name, String reason) {
      throw InputException.of(
          "%s %s. Rename it if its rows count. Otherwise move it away, or give a pattern that"
              + " leaves it out.",
          name, reason);
    }

    private String name(Path path) {
      return path.depth() <= base.depth() + 1
          ? path.getName()
          : name(path.getParent()) + "/" + path.getName();
    }

    /** The folder nearest to the file wins. */
    private Map<String, String> keys(Path file) {
      Map<String, String> keys = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
      for (Path folder = file.getParent(); !folder.isRoot(); folder = folder.getParent()) {
        Matcher pair = KEY.matcher(folder.getName());
        if (pair.matches()
            && (folder.depth() > base.depth()
                || Needs.mentions(wanted, unescaped(pair.group(1))))) {
          keys.putIfAbsent(
              unescaped(pair.group(1)),
              pair.group(2).equals("__HIVE_DEFAULT_PARTITION__") ? "" : unescaped(pair.group(2)));
        }
      }
      return keys;
    }

    /** Hive, Spark and Arrow write awkward letters as %XX, but leave a plus sign alone. */
    private static String unescaped(String text) {
      return Fields.trim(
          ESCAPES
              .matcher(text)
              .replaceAll(
                  run ->
                      Matcher.quoteReplacement(
                          URLDecoder.decode(run.group(), StandardCharsets.UTF_8))));
    }
  }
}
