package dev.qrp.app.io.text;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.ReadOptions;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of a text file that one task reads: the lines that start in it.
 *
 * @param dialect null if the driver did not sample the file
 * @param delimiter that of the first file, which all must have
 */
record Piece(
    DataFile file,
    long start,
    long length,
    @Nullable Dialect dialect,
    ReadOptions options,
    String delimiter)
    implements Opener.Part {
  /** Nothing if the file is blank, or cannot be split, in which case its first piece reads it. */
  @Override
  public Optional<Rows> open(TextTable table, Configuration hadoop) throws IOException {
    Dialect found =
        dialect != null
            ? dialect
            : DelimitedInput.sample(file, hadoop, options, delimiter, table.known())
                .map(TextSample::dialect)
                .orElse(null);
    if (found == null || (start > 0 && !found.isSplittable())) {
      return Optional.empty();
    }
    InputStream in = file.open(hadoop, start);
    Lines lines =
        Lines.of(in, start > 0, found.isSplittable() ? length : Long.MAX_VALUE, found.encoding());
    return Optional.of(
        new RowParser(table, file, found, lines, start > 0, () -> linesBefore(hadoop), in));
  }

  private long linesBefore(Configuration hadoop) {
    long count = 0;
    if (start > 0) {
      try (InputStream in = file.open(hadoop, 0)) {
        Lines lines = Lines.of(in, false, start, new Encoding("ISO-8859-1"));
        while (lines.next() != null) {
          count++;
        }
      } catch (IOException failure) {
        throw file.unreadable(failure);
      }
    }
    return count;
  }

  /** A row of two cells takes four bytes, unless the file is packed. */
  @Override
  public long mostRows() {
    return file.name().matches("(?is).*\\.(csv|tsv|txt)")
        ? 1 + length / 4
        : Opener.Part.super.mostRows();
  }
}
