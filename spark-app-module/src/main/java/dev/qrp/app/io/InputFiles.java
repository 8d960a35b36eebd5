package dev.qrp.app.io;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.spark.Location;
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

  /** As in Spark, with the files that desktops and Hadoop's S3 connectors leave behind. */
  private static final Pattern HIDDEN =
      Pattern.compile("(?is)\\..*|_[^=]*|~\\$.*|.*_\\$folder\\$|thumbs\\.db|desktop\\.ini");

  private static final Pattern UNFINISHED =
      Pattern.compile("(?is).*\\.(_COPYING_|tmp|part|partial|crdownload|filepart|inprogress)");

  /**
   * Lists the files, and warns of what it leaves out that may hold rows.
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
    if (!walk.unfinished.isEmpty()) {
      progress.warn(
          Warning.Kind.FILES_LEFT_OUT,
          "files that seem unfinished are left out: %s.",
          Text.list(walk.unfinished));
    }
    if (!walk.hiddenFolders.isEmpty()) {
      progress.warn(
          Warning.Kind.FILES_LEFT_OUT,
          "folders whose names start with _ or . are left out: %s.",
          Text.list(walk.hiddenFolders));
    }
    if (walk.files.isEmpty()) {
      throw InputException.of(
          "the data are empty: %s holds nothing%s.",
          given,
          walk.unfinished.isEmpty() && walk.hiddenFolders.isEmpty()
              ? ""
              : " but hidden or unfinished files");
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
    private final Set<String> unfinished = new TreeSet<>();
    private final Set<String> empty = new TreeSet<>();
    private final Set<String> hiddenFolders = new TreeSet<>();
    private final Set<Path> checked = new HashSet<>();

    Walk(FileSystem system, Path base, List<String> wanted) {
      this.system = system;
      this.base = base;
      this.wanted = wanted;
    }

    /** A wildcard matches no hidden name, but a name that the user typed is read. */
    boolean isVisible(FileStatus match, Path pattern) throws IOException {
      boolean visible = true;
      Path typed = pattern;
      for (Path part = match.getPath(); part.depth() > base.depth(); part = part.getParent()) {
        visible &=
            isSkippable(typed.getName())
                || admits(part, match.isDirectory() || !part.equals(match.getPath()));
        typed = typed.isRoot() ? typed : typed.getParent();
      }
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
      return visible;
    }

    void gather(FileStatus entry) throws IOException {
      if (entry.isDirectory()) {
        FileStatus[] children = system.listStatus(entry.getPath());
        TableFolders.refuse(
            new Location(system, entry.getPath()),
            Stream.of(children).map(child -> child.getPath().getName()).toList());
        for (FileStatus child : children) {
          if (admits(child.getPath(), child.isDirectory())) {
            gather(child);
          }
        }
      } else if (entry.getLen() > 0) {
        Path path = entry.getPath();
        files.put(path, new DataFile(path.toUri(), name(path), entry.getLen(), keys(path), null));
      } else {
        empty.add(name(entry.getPath()));
      }
    }

    private static boolean isSkippable(String name) {
      return HIDDEN.matcher(name).matches() || UNFINISHED.matcher(name).matches();
    }

    private boolean admits(Path path, boolean folder) {
      if (HIDDEN.matcher(path.getName()).matches()) {
        if (folder) {
          hiddenFolders.add(name(path));
        }
        return false;
      } else if (UNFINISHED.matcher(path.getName()).matches()) {
        unfinished.add(name(path));
        return false;
      }
      return true;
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
