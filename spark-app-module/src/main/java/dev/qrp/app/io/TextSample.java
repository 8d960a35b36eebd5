package dev.qrp.app.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.apache.spark.sql.SparkSession;

/**
 * The first lines of a file, with its encoding.
 *
 * @param whole whether they are all of it
 */
record TextSample(List<String> lines, Charset charset, boolean whole) {
  private static final int BYTES = 1 << 19;

  /** The first bytes of a file, after any decompression. */
  static byte[] head(SparkSession spark, FileStatus file) {
    try (InputStream in = Piece.open(file.getPath(), spark.sessionState().newHadoopConf())) {
      return in.readNBytes(BYTES);
    } catch (IOException unreadable) {
      throw InputException.of(
          "%s cannot be read: %s.", file.getPath().getName(), unreadable.getMessage());
    }
  }

  static TextSample of(byte[] head, ReadOptions options, Progress progress) {
    boolean whole = head.length < BYTES;
    Charset charset =
        options.encoding.isEmpty() ? detect(head, whole, progress) : named(options.encoding);
    String text = new String(head, charset);
    if (text.indexOf('\0') >= 0 && text.indexOf('\0') < text.length() / 2) {
      throw new InputException(
          "the input is not text, Parquet or ORC. If it is text, name its --encoding.");
    }
    List<String> lines = text.lines().toList();
    if (!whole && lines.size() < 3) {
      throw InputException.of(
          "the first lines of the input are longer than %,d bytes. Use Parquet.", BYTES / 2);
    }
    return new TextSample(whole ? lines : lines.subList(0, lines.size() - 1), charset, whole);
  }

  /** Whether lines can be found in the bytes before they are decoded. */
  boolean hasPlainLineEnds() {
    return Arrays.equals("\n".getBytes(charset), new byte[] {'\n'});
  }

  private static Charset named(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException unknown) {
      throw InputException.of(
          "there is no encoding %s. Try UTF-8, UTF-16 or windows-1252.", Text.quote(name));
    }
  }

  private static Charset detect(byte[] head, boolean whole, Progress progress) {
    String start = new String(Arrays.copyOf(head, 4), StandardCharsets.ISO_8859_1);
    if (head.length >= 4 && start.matches("(?s)(\u00ff\u00fe|[^\0]\0)\0\0|\0\0..")) {
      return Charset.forName(head[0] == 0 ? "UTF-32BE" : "UTF-32LE");
    } else if (head.length >= 2 && start.matches("(?s)(\u00ff\u00fe|.\0)..")) {
      return StandardCharsets.UTF_16LE;
    } else if (head.length >= 2 && start.matches("(?s)(\u00fe\u00ff|\0.)..")) {
      return StandardCharsets.UTF_16BE;
    } else if (!UTF_8
        .newDecoder()
        .decode(ByteBuffer.wrap(head), CharBuffer.allocate(head.length), whole)
        .isError()) {
      return UTF_8;
    }
    progress.warn(
        "the input is not UTF-8, so it is read as windows-1252. If accents look wrong, name its"
            + " --encoding.");
    return Charset.forName("windows-1252");
  }
}
