package dev.qrp.app.io.foreign;

import com.epam.parso.SasFileProperties;
import com.epam.parso.SasFileReader;
import com.epam.parso.date.OutputDateType;
import com.epam.parso.date.SasTemporalFormatter;
import com.epam.parso.impl.SasFileReaderImpl;
import dev.qrp.data.Kind;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A .sas7bdat file. SAS keeps value labels in a catalog, which is not read. */
final class SasTable implements StoredTable {
  private static final LocalDate ORIGIN = LocalDate.of(1960, 1, 1);
  private final InputStream in;
  private final SasFileReader reader;
  private final List<Heading> headings;
  private long rows;

  SasTable(InputStream in) throws IOException {
    this.in = new BufferedInputStream(in);
    reader = new SasFileReaderImpl(this.in, null, OutputDateType.SAS_VALUE);
    headings =
        reader.getColumns().stream()
            .map(
                column ->
                    Heading.of(
                        column.getName(),
                        column.getType() == String.class
                            ? Kind.TEXT
                            : SasTemporalFormatter.isDateTimeFormat(column.getFormat().getName())
                                ? Kind.TIMESTAMP
                                : SasTemporalFormatter.isDateFormat(column.getFormat().getName())
                                    ? Kind.DATE
                                    : Kind.NUMBER))
            .toList();
    if (headings.isEmpty()) {
      throw new EOFException();
    }
  }

  @Override
  public List<Heading> headings() {
    return headings;
  }

  /** The library ends a file that was cut short as if it were whole, so the rows are counted. */
  @Override
  public Optional<List<@Nullable Object>> next() throws IOException {
    SasFileProperties facts = reader.getSasFileProperties();
    Object[] cells = null;
    while (cells == null && reader.getOffset() < facts.getRowCount()) {
      int before = reader.getOffset();
      cells = reader.readNext();
      if (reader.getOffset() == before) {
        break;
      }
    }
    if (cells == null) {
      if (rows < facts.getRowCount() - facts.getDeletedRowCount()) {
        throw new EOFException();
      }
      return Optional.empty();
    }
    rows++;
    for (int place = 0; place < cells.length; place++) {
      if (cells[place] instanceof Number count && Double.isFinite(count.doubleValue())) {
        Kind kind = headings.get(place).kind();
        cells[place] =
            kind == Kind.DATE
                ? ORIGIN.plusDays((long) Math.floor(count.doubleValue()))
                : kind == Kind.TIMESTAMP
                    ? ORIGIN
                        .atStartOfDay()
                        .plus(Math.round(1e6 * count.doubleValue()), ChronoUnit.MICROS)
                    : count;
      }
    }
    return Optional.of(Arrays.asList(cells));
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
