package dev.qrp.app.io;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import java.io.EOFException;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;

/**
 * Turns the lines of a piece into rows, on an executor. A record that does not fit stops the run.
 *
 * @param places where each of the columns is in the header
 */
record RowParser(
    Splitter splitter,
    int skip,
    List<String> header,
    boolean rowNames,
    List<TextColumn> columns,
    int[] places)
    implements Serializable {
  Iterator<Row> rows(Piece piece) throws IOException {
    Records records = new Records(piece.lines(), splitter);
    Supplier<String> place =
        () -> Text.format(" on line %d of %s", piece.linesBefore() + records.line(), piece.name());
    if (piece.start() == 0) {
      records.skip(skip);
      if (!next(records, piece, place).map(header::equals).orElse(true)) {
        throw InputException.of(
            "the header%s differs from that of the first file. All files need the same columns.",
            place.get());
      }
    }
    // A header comes again where files were joined end to end.
    return Stream.generate(() -> next(records, piece, place))
        .takeWhile(Optional::isPresent)
        .map(Optional::get)
        .filter(cells -> !cells.equals(header))
        .map(cells -> row(cells, place))
        .iterator();
  }

  private static Optional<List<String>> next(Records records, Piece piece, Supplier<String> place) {
    try {
      Optional<List<String>> cells = records.next();
      if (records.unclosed()) {
        throw InputException.of(
            "a quote%s is never closed. Fix it, or pass --multiline if cells hold line breaks.",
            place.get());
      }
      return cells;
    } catch (UncheckedIOException failure) {
      if (failure.getCause() instanceof CharacterCodingException) {
        throw InputException.of(
            "the text after the record%s is not %s. Name its --encoding, such as windows-1252.",
            place.get(), piece.charset());
      } else if (failure.getCause() instanceof EOFException) {
        throw InputException.of(
            "the file %s ends early, so it is probably truncated.", piece.name());
      }
      throw failure;
    }
  }

  private Row row(List<String> all, Supplier<String> place) {
    List<String> cells = rowNames ? all.subList(1, all.size()) : all;
    for (int extra = Math.min(cells.size(), header.size());
        extra < Math.max(cells.size(), header.size());
        extra++) {
      if (!(extra < cells.size() ? cells : header).get(extra).isEmpty()) {
        throw InputException.of(
            "the row%s has %s, but the header has %d. It starts with %s. Fix it, or name the"
                + " --delimiter.",
            place.get(), Text.count(cells.size(), "cell"), header.size(), Text.quote(cells.get(0)));
      }
    }
    @Nullable Object[] values = new Object[places.length];
    for (int j = 0; j < places.length; j++) {
      values[j] = columns.get(j).value(places[j] < cells.size() ? cells.get(places[j]) : "", place);
    }
    return RowFactory.create(values);
  }
}
