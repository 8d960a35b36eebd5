package dev.qrp.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.spark.sql.SparkSession;

/** A path on any of Hadoop's file systems. */
public record Location(FileSystem system, Path path) {
  public static Location of(SparkSession spark, String name) throws IOException {
    Path path;
    FileSystem system;
    try {
      path = new Path(name);
      system = path.getFileSystem(spark.sessionState().newHadoopConf());
    } catch (IllegalArgumentException | UnsupportedFileSystemException unusable) {
      throw InputException.of(
          "%s is not a usable path: %s.", Text.quote(name), unusable.getMessage());
    }
    // The raw local system leaves no hidden checksum files beside users' results.
    return new Location(
        system instanceof LocalFileSystem local ? local.getRawFileSystem() : system,
        system.makeQualified(path));
  }

  public Location child(String name) {
    return new Location(system, new Path(path, name));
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

  public String name() {
    return path.getName();
  }

  @Override
  public String toString() {
    return "file".equals(path.toUri().getScheme()) ? path.toUri().getPath() : path.toString();
  }
}
