package dev.qrp.app.io;

import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the name of a file or folder in an input tells about whether it holds rows. */
final class FileNames {
  /** What Spark, Hadoop, desktops, editors and version control leave beside data. */
  private static final Pattern MARKER =
      Pattern.compile(
          "(?is)_(SUCCESS|(common_|spark_)?metadata|logs|(started|committed)_.*|impala_insert_staging)"
              + "|.*_\\$folder\\$|\\..*\\.(crc|sw[a-p])|\\._.*|~\\$.*|\\.~lock\\..*|thumbs\\.db"
              + "|desktop\\.ini|__MACOSX|__pycache__|\\.qrp-.*"
              + "|\\.(DS_Store|git\\w*|keep|dvc\\w*|svn|ipynb_checkpoints|directory|Rhistory|snapshots?)");

  /** Where a job keeps the rows that it has not committed. */
  private static final Pattern UNCOMMITTED =
      Pattern.compile("(?is)_temporary|__magic.*|\\.(spark|hive)-staging.*");

  private static final Pattern HIDDEN = Pattern.compile("(?s)\\..*|_[^=]*");
  private static final Pattern UNFINISHED =
      Pattern.compile("(?is).*\\.(_COPYING_|tmp|part|partial|crdownload|filepart|inprogress)");
  private static final Pattern BACKUP =
      Pattern.compile("(?is).*(~|\\.(bak|backup|old|orig|save)\\d*(\\.[a-z]+)?)|#.*#");

  /** As file managers and browsers name a second file. */
  private static final Pattern COPY =
      Pattern.compile(
          "(?is)(?:copy of )?(.*?)(?:[- _]+\\(?copy\\)?(?: \\d+)?)?(?: ?\\(\\d+\\))?(\\..*)?");

  private FileNames() {}

  static boolean isMarker(String name) {
    return MARKER.matcher(name).matches();
  }

  static boolean isUncommitted(String name) {
    return UNCOMMITTED.matcher(name).matches();
  }

  /** Why it is unclear whether its rows belong to the input. */
  static Optional<String> doubt(String name) {
    if (UNFINISHED.matcher(name).matches()) {
      return Optional.of("seems to be unfinished");
    } else if (BACKUP.matcher(name).matches()) {
      return Optional.of("seems to be a backup");
    }
    return HIDDEN.matcher(name).matches()
        ? Optional.of("has a name that Spark skips, but it may hold rows")
        : Optional.empty();
  }

  /** The name of the file that this one may be a copy of. */
  static Optional<String> original(String name) {
    Matcher parts = COPY.matcher(name);
    return parts.matches()
        ? Optional.of(parts.group(1) + Objects.toString(parts.group(2), ""))
            .filter(original -> !original.equals(name))
        : Optional.empty();
  }
}
