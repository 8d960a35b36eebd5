package dev.qrp.app.io;

import dev.qrp.common.InputException;
import dev.qrp.storage.Location;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.net.URI;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;

/**
 * One file of an input.
 *
 * @param name for messages: its path below the input's folder
 * @param keys the columns that its folders give, as in year=2024, whose names match in any case
 */
public record DataFile(URI uri, String name, long length, Map<String, String> keys)
    implements Serializable {
  /** Gives a file's bytes from their start, as often as it is asked. */
  public interface Opening {
    InputStream open() throws IOException;
  }

  public Path path() {
    return new Path(uri);
  }

  /** Whether it can only be read from its start, and may give more bytes than it has. */
  public boolean isPacked(Configuration hadoop) {
    return Compression.applies(path(), hadoop);
  }

  /** Opens the file at a byte, through the codec that its name implies. */
  public InputStream open(Configuration hadoop, long start) throws IOException {
    FSDataInputStream raw = Location.of(path(), hadoop).system().open(path());
    try {
      raw.seek(start);
      return Compression.undone(raw, path(), hadoop);
    } catch (IOException | RuntimeException failure) {
      raw.close();
      throw failure;
    }
  }

  /** The first bytes, after any decompression. */
  public byte[] head(Configuration hadoop, int bytes) {
    try (InputStream in = open(hadoop, 0)) {
      return in.readNBytes(bytes);
    } catch (IOException failure) {
      throw unreadable(failure);
    }
  }

  /** How many bytes it gives, or a little over the limit if that is less. */
  public long size(Configuration hadoop, long limit) {
    if (!isPacked(hadoop)) {
      return length;
    }
    try (InputStream in = open(hadoop, 0)) {
      return count(in, limit);
    } catch (IOException failure) {
      throw unreadable(failure);
    }
  }

  public static long count(InputStream in, long limit) throws IOException {
    byte[] buffer = new byte[1 << 16];
    long size = 0;
    for (int read = 0; read >= 0 && size <= limit; read = in.read(buffer)) {
      size += read;
    }
    return size;
  }

  public InputException unreadable(Exception failure) {
    return failure instanceof EOFException
        ? InputException.of("the file %s ends early, so it is probably truncated.", name)
        : InputException.of(
            "%s cannot be read: %s.",
            name, String.valueOf(failure.getMessage()).lines().findFirst().orElse(""));
  }
}
