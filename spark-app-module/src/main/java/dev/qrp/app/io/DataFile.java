package dev.qrp.app.io;

import dev.qrp.common.InputException;
import dev.qrp.spark.Location;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.net.URI;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;

/**
 * One file of an input.
 *
 * @param name for messages: its path below the input's folder
 * @param keys the columns that its folders give, as in year=2024, whose names match in any case
 */
public record DataFile(URI uri, String name, long length, Map<String, String> keys)
    implements Serializable {
  public Path path() {
    return new Path(uri);
  }

  public boolean isCompressed(Configuration hadoop) {
    return new CompressionCodecFactory(hadoop).getCodec(path()) != null;
  }

  /** Opens the file at a byte, through the codec that its name implies. */
  public InputStream open(Configuration hadoop, long start) throws IOException {
    CompressionCodec codec = new CompressionCodecFactory(hadoop).getCodec(path());
    FSDataInputStream raw = Location.of(path(), hadoop).system().open(path());
    try {
      raw.seek(start);
      return codec == null ? raw : codec.createInputStream(raw);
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

  public InputException unreadable(Exception failure) {
    return failure instanceof EOFException
        ? InputException.of("the file %s ends early, so it is probably truncated.", name)
        : InputException.of(
            "%s cannot be read: %s.",
            name, String.valueOf(failure.getMessage()).lines().findFirst().orElse(""));
  }
}
