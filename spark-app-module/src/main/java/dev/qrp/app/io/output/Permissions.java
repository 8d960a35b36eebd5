package dev.qrp.app.io.output;

import static java.nio.file.attribute.PosixFilePermission.GROUP_EXECUTE;
import static java.nio.file.attribute.PosixFilePermission.GROUP_READ;
import static java.nio.file.attribute.PosixFilePermission.GROUP_WRITE;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_EXECUTE;
import static java.nio.file.attribute.PosixFilePermission.OWNER_EXECUTE;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Gives a local output the permissions that a user expects, since Hadoop sets its own: those of
 * what it replaces, or else those that the umask allows.
 */
record Permissions(Set<PosixFilePermission> ofNewFolders) {
  /** Sets them on a staged file or folder, whose own folder is private to this run. */
  static void apply(Path staged, Path target) throws IOException {
    if (staged.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      // Java cannot read the umask, but a new folder shows it.
      Path probe = Files.createDirectory(staged.resolveSibling(staged.getFileName() + ".probe"));
      new Permissions(Files.getPosixFilePermissions(probe)).set(staged, target);
    }
  }

  private void set(Path staged, Path target) throws IOException {
    boolean folder = Files.isDirectory(staged);
    if (folder) {
      for (Path entry : LocalReplacement.entries(staged)) {
        set(entry, target.resolve(entry.getFileName()));
      }
    }
    Set<PosixFilePermission> wanted = new HashSet<>(ofNewFolders);
    if (Files.exists(target) && Files.isDirectory(target) == folder) {
      wanted = inherited(staged, Files.readAttributes(target, PosixFileAttributes.class));
    } else if (!folder) {
      wanted.removeAll(List.of(OWNER_EXECUTE, GROUP_EXECUTE, OTHERS_EXECUTE));
    }
    if (!wanted.equals(Files.getPosixFilePermissions(staged))) {
      Files.setPosixFilePermissions(staged, wanted);
    }
  }

  /** What the old group could do is not granted to another. */
  private static Set<PosixFilePermission> inherited(Path staged, PosixFileAttributes old)
      throws IOException {
    Set<PosixFilePermission> wanted = new HashSet<>(old.permissions());
    try {
      Files.getFileAttributeView(staged, PosixFileAttributeView.class).setGroup(old.group());
    } catch (FileSystemException notAMember) {
      wanted.removeAll(List.of(GROUP_READ, GROUP_WRITE, GROUP_EXECUTE));
    }
    return wanted;
  }
}
