package dev.qrp.app.io.text;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharsetDecoder;
import java.util.Iterator;
import java.util.List;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.util.LineReader;
import org.jspecify.annotations.Nullable;

/** A source of decoded lines. */
@FunctionalInterface
public interface Lines {
  int LONGEST_BYTES = 64 << 20;

  /** Null at the end. */
  @Nullable String next() throws IOException;

  static Lines of(List<String> lines) {
    Iterator<String> rest = lines.iterator();
    return () -> rest.hasNext() ? rest.next() : null;
  }

  /**
   * The lines that start within some bytes of a stream, the last byte's successor included.
   *
   * @param midway whether the stream starts inside a file, so that its first line is another's
   */
  static Lines of(InputStream in, boolean midway, long bytes, Encoding encoding)
      throws IOException {
    CharsetDecoder decoder = encoding.charset().newDecoder();
    if (!encoding.hasPlainLineEnds()) {
      return new BufferedReader(new InputStreamReader(in, decoder))::readLine;
    }
    LineReader reader = new LineReader(in);
    Text line = new Text();
    long skipped = midway ? reader.readLine(line, 0, LONGEST_BYTES) : 0;
    return new Lines() {
      private long position = skipped;

      @Override
      public @Nullable String next() throws IOException {
        int read = position > bytes ? 0 : reader.readLine(line, LONGEST_BYTES, LONGEST_BYTES);
        position += read;
        if (read >= LONGEST_BYTES) {
          throw new IOException("a line is longer than 64 MB");
        } else if (read == 0) {
          return null;
        }
        // The decoder is slower, so it only judges a line that may have lost a byte.
        String text = new String(line.getBytes(), 0, line.getLength(), decoder.charset());
        return text.indexOf('\ufffd') < 0
            ? text
            : decoder.decode(ByteBuffer.wrap(line.getBytes(), 0, line.getLength())).toString();
      }
    };
  }
}
