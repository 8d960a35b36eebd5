package dev.qrp.app.io;

import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.Iterator;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.apache.hadoop.mapred.FileSplit;
import org.apache.hadoop.mapred.LineRecordReader;
import org.apache.spark.TaskContext;
import org.apache.spark.util.SerializableConfiguration;
import org.apache.spark.util.TaskCompletionListener;

/**
 * A stretch of a text file that one task reads: the lines that start in it.
 *
 * @param length −1 for the whole file, as when it is compressed
 */
record Piece(URI file, long start, long length, String charset, SerializableConfiguration hadoop)
    implements Serializable {
  /** Opens a file, through the codec that its name implies. */
  static InputStream open(Path path, Configuration hadoop) throws IOException {
    CompressionCodec codec = new CompressionCodecFactory(hadoop).getCodec(path);
    InputStream raw = path.getFileSystem(hadoop).open(path);
    return codec == null ? raw : codec.createInputStream(raw);
  }

  String name() {
    return path().getName();
  }

  private Path path() {
    return new Path(file);
  }

  /** The reader is closed when the task ends. */
  Iterator<String> lines() throws IOException {
    CharsetDecoder decoder = Charset.forName(charset).newDecoder();
    if (length < 0) {
      BufferedReader reader =
          new BufferedReader(new InputStreamReader(open(path(), hadoop.value()), decoder));
      closeWithTask(reader);
      return reader.lines().iterator();
    }
    LineRecordReader reader = reader(start, length);
    closeWithTask(reader);
    LongWritable offset = new LongWritable();
    Text line = new Text();
    return Stream.generate(
            () -> {
              try {
                return reader.next(offset, line)
                    ? Optional.of(
                        decoder
                            .decode(ByteBuffer.wrap(line.getBytes(), 0, line.getLength()))
                            .toString())
                    : Optional.<String>empty();
              } catch (IOException failure) {
                throw new UncheckedIOException(failure);
              }
            })
        .takeWhile(Optional::isPresent)
        .map(Optional::get)
        .iterator();
  }

  /** Counted only for a message, since it reads all that comes before. */
  long linesBefore() {
    long count = 0;
    if (start > 0) {
      try (LineRecordReader reader = reader(0, start)) {
        Text line = reader.createValue();
        while (reader.next(reader.createKey(), line)) {
          count++;
        }
      } catch (IOException failure) {
        throw new UncheckedIOException(failure);
      }
    }
    return count;
  }

  private LineRecordReader reader(long from, long bytes) throws IOException {
    return new LineRecordReader(hadoop.value(), new FileSplit(path(), from, bytes, new String[0]));
  }

  private static void closeWithTask(Closeable reader) {
    TaskCompletionListener closer = task -> IOUtils.closeStream(reader);
    TaskContext.get().addTaskCompletionListener(closer);
  }
}
