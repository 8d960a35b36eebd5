package dev.qrp.app.io.text;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.Fields;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Frame;
import dev.qrp.spark.Batch;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Turns the records of one stretch of a file into rows. A record that does not fit stops the run.
 */
final class RowParser {
  private final List<TextColumn> columns;
  private final DataFile file;
  private final Dialect dialect;
  private final List<String> headings;
  private final int[] places;
  private final Records records;
  private final LongSupplier linesBefore;

  private final Supplier<String> place = this::place;
  private final int skip;
  private final PlainLines plainLines;
  private final boolean trustsQuotes;

  /** The lines before a stretch are counted only for a message. */
  RowParser(
      TextTable table,
      DataFile file,
      Dialect dialect,
      Lines lines,
      boolean midway,
      LongSupplier linesBefore) {
    this.file = file;
    this.dialect = dialect;
    this.linesBefore = linesBefore;
    trustsQuotes = table.trustsQuotes() || file.decoder() != null;
    columns = table.columns();
    headings = dialect.headings();
    places = table.places(file.name(), dialect, file.keys());
    records = new Records(lines, dialect.splitter(), dialect.quotesText(), dialect::isComment);
    plainLines = new PlainLines(columns, places, dialect);
    skip = midway ? 0 : dialect.skip();
  }

  /** The next rows; none at the end. */
  Batch batch() {
    Object[] batch =
        columns.stream()
            .map(
                column ->
                    column.holdsNumbers()
                        ? new double[Frame.ROWS]
                        : (Object) new Object[Frame.ROWS])
            .toArray();
    int rows = 0;
    while (rows < Frame.ROWS && read(batch, rows)) {
      rows++;
    }
    Batch full = new Batch(Frame.ROWS, batch);
    return rows == Frame.ROWS ? full : full.select(IntStream.range(0, rows).toArray());
  }

  private boolean read(Object[] batch, int row) {
    Optional<Fields> next = next(line -> plainLines.read(line, batch, row, place));
    next.filter(fields -> fields.size() > 0)
        .ifPresent(
            fields -> {
              for (int j = 0; j < batch.length; j++) {
                TextColumn column = columns.get(j);
                boolean verbatim =
                    places[j] >= 0 && column.reading() == TextColumn.Reading.VERBATIM;
                Object value =
                    column.value(
                        verbatim ? Dialect.typed(fields, places[j]) : cell(fields, j), place);
                if (batch[j] instanceof double[] numbers) {
                  numbers[row] = value == null ? Double.NaN : (Double) value;
                } else {
                  ((Object[]) batch[j])[row] = value;
                }
              }
            });
    return next.isPresent();
  }

  /** The spellings in each column of all remaining rows. */
  int[] spellings() {
    int[] spellings = new int[places.length];
    for (Optional<Fields> fields = next(line -> false);
        fields.isPresent();
        fields = next(line -> false)) {
      for (int j = 0; j < spellings.length; j++) {
        if ((spellings[j] & Spelling.OTHER.bit()) == 0) {
          spellings[j] |= columns.get(j).spelling(cell(fields.get(), j));
        }
      }
    }
    return spellings;
  }

  private String cell(Fields fields, int column) {
    return places[column] < 0
        ? file.keys().getOrDefault(columns.get(column).name(), "")
        : columns
            .get(column)
            .unlessBareNa(
                dialect.cell(fields, places[column]), fields.quoted().get(places[column]), place);
  }

  private Optional<Fields> next(Predicate<String> takes) {
    Optional<Fields> fields;
    try {
      records.skip(skip);
      do {
        fields = records.next(takes);
      } while (fields.isPresent() && dialect.isHeading(fields.get()));
    } catch (CharacterCodingException garbled) {
      throw InputException.of(
          "the text after the record%s is not %s. Name another --encoding, or none.",
          place(), dialect.encoding().name());
    } catch (IOException failure) {
      throw file.unreadable(failure);
    }
    if (records.unclosed()) {
      throw InputException.of(
          "a quote%s is never closed. Fix it, or pass --multiline if cells hold line breaks.",
          place());
    }
    fields.filter(cut -> cut.size() > 0).ifPresent(this::check);
    return fields;
  }

  private void check(Fields fields) {
    List<String> cells = fields.cells();
    for (int extra = Math.min(cells.size(), headings.size());
        extra < Math.max(cells.size(), headings.size());
        extra++) {
      if (!Fields.trim((extra < cells.size() ? cells : headings).get(extra)).isEmpty()) {
        throw InputException.of(
            "the row%s has %s, but the header has %d. It starts with %s. Fix it, or name the"
                + " --delimiter.",
            place(), Text.count(cells.size(), "cell"), headings.size(), Text.quote(cells.get(0)));
      }
    }
    if (!trustsQuotes && records.mayHideRows(headings.size())) {
      throw InputException.of(
          "a quoted cell%s runs over lines that look like rows. Fix its quotes, or pass --multiline"
              + " if those lines are its text.",
          place());
    }
  }

  private String place() {
    return Text.format(" on line %d of %s", linesBefore.getAsLong() + records.line(), file.name());
  }
}
