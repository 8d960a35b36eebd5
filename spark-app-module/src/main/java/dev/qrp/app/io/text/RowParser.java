package dev.qrp.app.io.text;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.Fields;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import java.io.Closeable;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns the records of one stretch of a file into rows. A record that does not fit stops the run.
 */
final class RowParser extends Rows {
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
  private Fields fields = Records.TAKEN;

  /** The lines before a stretch are counted only for a message. */
  RowParser(
      TextTable table,
      DataFile file,
      Dialect dialect,
      Lines lines,
      boolean midway,
      LongSupplier linesBefore,
      Closeable stream) {
    super(table.columns(), file.name(), stream);
    this.file = file;
    this.dialect = dialect;
    this.linesBefore = linesBefore;
    trustsQuotes = table.trustsQuotes();
    headings = dialect.headings();
    places = table.places(file.name(), headings, file.keys());
    records = new Records(lines, dialect.splitter(), dialect.quotesText(), dialect::isComment);
    plainLines = new PlainLines(columns, places, dialect);
    skip = midway ? 0 : dialect.skip();
  }

  @Override
  protected boolean read(Object[] batch, int row) {
    boolean found = next(line -> plainLines.read(line, batch, row, place));
    if (found && fields.size() > 0) {
      write(batch, row);
    }
    return found;
  }

  @Override
  protected boolean advance() {
    return next(line -> false);
  }

  @Override
  protected @Nullable Object value(int j) {
    boolean verbatim = places[j] >= 0 && columns.get(j).reading() == TextColumn.Reading.VERBATIM;
    return columns.get(j).value(verbatim ? Dialect.typed(fields, places[j]) : cell(j), place);
  }

  @Override
  protected int spelling(int j) {
    return columns.get(j).spelling(cell(j));
  }

  private String cell(int column) {
    return places[column] < 0
        ? file.keys().getOrDefault(columns.get(column).name(), "")
        : columns
            .get(column)
            .unlessBareNa(
                dialect.cell(fields, places[column]), fields.quoted().get(places[column]), place);
  }

  private boolean next(Predicate<String> takes) {
    Optional<Fields> found;
    try {
      records.skip(skip);
      do {
        found = records.next(takes);
      } while (found.isPresent() && dialect.isHeading(found.get()));
    } catch (CharacterCodingException garbled) {
      throw dialect.encoding().misfit(place(records.linesRead() + 1));
    } catch (IOException failure) {
      throw file.unreadable(failure);
    }
    if (records.unclosed()) {
      throw InputException.of(
          "a quote%s is never closed. Fix it, or pass --multiline if cells hold line breaks.",
          place());
    }
    fields = found.orElse(Records.TAKEN);
    if (fields.size() > 0) {
      check();
    }
    return found.isPresent();
  }

  private void check() {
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
    return place(records.line());
  }

  private String place(long line) {
    return Text.format(" on line %d of %s", linesBefore.getAsLong() + line, file.name());
  }
}
