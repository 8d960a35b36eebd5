package dev.qrp.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.spark.sql.SparkSession;

/** A path on any of Hadoop's file systems. */
public record Location(FileSystem system, Path path) {
  private static final Pattern SCHEME = Pattern.compile("(?s)[a-zA-Z][-+.a-zA-Z0-9]*:/.*");

  public static Location of(SparkSession spark, String name) throws IOException {
    return of(pathOf(name), SparkSetup.hadoop(spark));
  }

  /** A colon ends a scheme only before a slash. Elsewhere it is part of a name. */
  public static Path pathOf(String name) {
    try {
      return SCHEME.matcher(name).matches() || !name.contains(":")
          ? new Path(name)
          : new Path(null, null, name.startsWith("/") ? name : "./" + name);
    } catch (IllegalArgumentException unusable) {
      throw InputException.of(
          "%s is not a usable path: %s.", Text.quote(name), unusable.getMessage());
    }
  }

  public static Location of(Path path, Configuration hadoop) throws IOException {
    FileSystem system;
    try {
      system = isPlainlyLocal(path, hadoop) ? local(hadoop) : path.getFileSystem(hadoop);
    } catch (IOException | RuntimeException | NoClassDefFoundError failure) {
      Throwable cause = ExceptionUtils.getRootCause(failure);
      String scheme =
          Objects.requireNonNullElse(
              path.toUri().getScheme(), FileSystem.getDefaultUri(hadoop).getScheme());
      if (cause instanceof UnsupportedFileSystemException
          || cause instanceof ClassNotFoundException) {
        throw InputException.of(
            "%s needs a connector that Spark does not have. %s",
            path, Connectors.forScheme(scheme));
      } else if (failure instanceof IllegalArgumentException) {
        throw InputException.of(
            "%s is not a usable path: %s.", Text.quote(path.toString()), failure.getMessage());
      }
      throw failure;
    }
    // The raw local system leaves no hidden checksum files beside users' results.
    return new Location(
        system instanceof LocalFileSystem local ? local.getRawFileSystem() : system,
        system.makeQualified(path));
  }

  private static boolean isPlainlyLocal(Path path, Configuration hadoop) {
    URI uri = path.toUri().getScheme() == null ? FileSystem.getDefaultUri(hadoop) : path.toUri();
    return "file".equals(uri.getScheme())
        && uri.getAuthority() == null
        && hadoop.get("fs.file.impl") == null;
  }

  /** Hadoop's own lookup logs the user in and loads every connector, which takes half a second. */
  private static FileSystem local(Configuration hadoop) throws IOException {
    FileSystem system = new RawLocalFileSystem();
    system.initialize(URI.create("file:///"), hadoop);
    return system;
  }

  /** The name is never taken for a scheme, whatever it holds. */
  public Location child(String name) {
    return new Location(system, new Path(path, new Path(null, null, "./" + name)));
  }

  public boolean isFolder() throws IOException {
    return exists() && system.getFileStatus(path).isDirectory();
  }

  public boolean exists() throws IOException {
    return system.exists(path);
  }

  public InputStream open() throws IOException {
    return system.open(path);
  }

  public OutputStream create() throws IOException {
    return system.create(path, true);
  }

  public void write(String text) throws IOException {
    try (OutputStream out = create()) {
      out.write(text.getBytes(UTF_8));
    }
  }

  /** What a folder holds, in order of name. */
  public List<Location> list() throws IOException {
    return Arrays.stream(system.listStatus(path))
        .map(FileStatus::getPath)
        .sorted()
        .map(entry -> new Location(system, entry))
        .toList();
  }

  /** The path for one of Spark's readers, which take it for a pattern. */
  public String pattern() {
    return path.toString().replaceAll("[{}\\[\\]*?\\\\]", "\\\\$0");
  }

  public String name() {
    return path.getName();
  }

  @Override
  public String toString() {
    return "file".equals(path.toUri().getScheme()) ? path.toUri().getPath() : path.toString();
  }
}
