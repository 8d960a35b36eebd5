package dev.qrp.app.io;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;

/**
 * The local disk under the scheme "copying", renaming as S3A does: it throws if the new name
 * exists, copies each file, and then deletes each. After a set number of such steps it is dead.
 */
public final class CopyingStore extends RawLocalFileSystem {
  static final AtomicInteger STEPS_LEFT = new AtomicInteger(Integer.MAX_VALUE);

  @Override
  public URI getUri() {
    return URI.create("copying:///");
  }

  @Override
  public boolean rename(Path from, Path to) throws IOException {
    if (exists(to)) {
      throw new FileAlreadyExistsException(to + " exists");
    }
    File source = pathToFile(from);
    for (File file : files(source)) {
      step();
      File copy =
          pathToFile(to).toPath().resolve(source.toPath().relativize(file.toPath())).toFile();
      Files.createDirectories(copy.toPath().getParent());
      Files.copy(file.toPath(), copy.toPath());
    }
    delete(from, true);
    return true;
  }

  @Override
  public boolean delete(Path path, boolean recursive) throws IOException {
    for (File file : files(pathToFile(path))) {
      step();
      Files.delete(file.toPath());
    }
    return super.delete(path, recursive);
  }

  private static List<File> files(File entry) {
    return entry.isDirectory()
        ? Stream.of(entry.listFiles()).sorted().flatMap(child -> files(child).stream()).toList()
        : entry.exists() ? List.of(entry) : List.of();
  }

  private static void step() throws IOException {
    if (STEPS_LEFT.getAndDecrement() <= 0) {
      throw new IOException("the store is out of reach");
    }
  }

  /** The local system would ask for the permissions under its own scheme. */
  @Override
  public FileStatus getFileStatus(Path path) throws IOException {
    FileStatus local = super.getFileStatus(path);
    return new FileStatus(
        local.getLen(),
        local.isDirectory(),
        1,
        1,
        local.getModificationTime(),
        makeQualified(path));
  }
}
