package dev.qrp.app.io.text;

import dev.qrp.app.io.DataFile;
import dev.qrp.common.Warning;
import dev.qrp.spark.Batch;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.Iterator;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.IOUtils;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.Row;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of a text file that one task reads: the lines that start in it.
 *
 * @param dialect null if the driver did not sample the file
 */
record Piece(DataFile file, long start, long length, @Nullable Dialect dialect)
    implements Serializable {
  /** A piece that is open, and is closed with its task at the latest. */
  record Open(RowParser parser, InputStream in) {
    Iterator<Row> rows() {
      return Stream.generate(parser::batch)
          .takeWhile(batch -> batch.rows() > 0 || finish())
          .flatMap(batch -> IntStream.range(0, batch.rows()).mapToObj(batch::row))
          .iterator();
    }

    void forEach(Consumer<Batch> consumer) {
      try {
        for (Batch batch = parser.batch(); batch.rows() > 0; batch = parser.batch()) {
          consumer.accept(batch);
        }
      } finally {
        IOUtils.closeStream(in);
      }
    }

    int[] spellings() {
      int[] spellings = parser.spellings();
      IOUtils.closeStream(in);
      return spellings;
    }

    private boolean finish() {
      IOUtils.closeStream(in);
      return false;
    }
  }

  /** Nothing if the file cannot be split, in which case its first piece reads all of it. */
  Optional<Open> open(TextTable table, Dialect found, Configuration hadoop, Consumer<Warning> warn)
      throws IOException {
    if (start > 0 && !found.isSplittable()) {
      return Optional.empty();
    }
    InputStream in = file.open(hadoop, start);
    TaskCompletionListener closer = task -> IOUtils.closeStream(in);
    Optional.ofNullable(TaskContext.get())
        .ifPresent(task -> task.addTaskCompletionListener(closer));
    Lines lines =
        Lines.of(
            in, start > 0, found.isSplittable() ? length : Long.MAX_VALUE, found.encoding(), warn);
    return Optional.of(
        new Open(
            new RowParser(table, file, found, lines, start > 0, () -> linesBefore(hadoop)), in));
  }

  private long linesBefore(Configuration hadoop) {
    long count = 0;
    if (start > 0) {
      try (InputStream in = file.open(hadoop, 0)) {
        Lines lines = Lines.of(in, false, start, new Encoding("ISO-8859-1", false), warning -> {});
        while (lines.next() != null) {
          count++;
        }
      } catch (IOException failure) {
        throw file.unreadable(failure);
      }
    }
    return count;
  }
}
