package dev.qrp.app.io.foreign;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.epam.parso.Column;
import com.epam.parso.SasFileProperties;
import com.epam.parso.SasFileReader;
import com.epam.parso.date.OutputDateType;
import com.epam.parso.date.SasTemporalFormatter;
import com.epam.parso.impl.SasFileReaderImpl;
import dev.qrp.app.io.DataFile;
import dev.qrp.data.Kind;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.hadoop.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** A .sas7bdat file. SAS keeps value labels in a catalog, which is not read. */
final class SasTable implements StoredTable {
  private static final LocalDate ORIGIN = LocalDate.of(1960, 1, 1);
  private static final int HEADER_BYTES = 288;
  private static final int MOST_MENDED = 1 << 22;

  /** What a block of names starts with. */
  private static final int NAMES = -3;

  private final DataFile.Opening file;
  private final InputStream[] streams = new InputStream[2];
  private final SasFileReader reader;

  /** The library rounds a number below 1e-14 to 0, so this one takes all cells for text. */
  private final SasFileReader ofBytes;

  private final List<Heading> headings;
  private long rows;

  SasTable(DataFile.Opening file) throws IOException {
    this.file = file;
    reader = reader(0);
    ofBytes = reader(1);
    ofBytes
        .getColumns()
        .replaceAll(
            column ->
                new Column(
                    column.getId(),
                    column.getName(),
                    "",
                    column.getFormat(),
                    String.class,
                    column.getLength()));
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
                                    : Kind.NUMBER,
                        Map.of()))
            .toList();
    if (headings.isEmpty() || headings.size() != reader.getSasFileProperties().getColumnsCount()) {
      throw new IOException("it is cut short, or its list of columns is damaged");
    }
  }

  private SasFileReader reader(int which) throws IOException {
    streams[which] = new BufferedInputStream(mended(file.open()));
    return new SasFileReaderImpl(streams[which], ISO_8859_1.name(), OutputDateType.SAS_VALUE);
  }

  /**
   * ReadStat, which haven uses, fills a block of names to its very end. The library stops at the
   * block's stated size, which is less, so that is raised.
   */
  private static InputStream mended(InputStream in) throws IOException {
    ByteArrayOutputStream start = new ByteArrayOutputStream();
    ByteBuffer header = ByteBuffer.wrap(in.readNBytes(HEADER_BYTES)).order(ByteOrder.LITTLE_ENDIAN);
    start.write(header.array());
    int word = header.get(32) == '3' ? 8 : 4;
    int sizes = header.get(35) == '3' ? 200 : 196;
    boolean described = header.get(37) == 1;
    if (described) {
      start.write(in.readNBytes(Math.min(MOST_MENDED, header.getInt(sizes) - HEADER_BYTES)));
    }
    while (described && start.size() < MOST_MENDED) {
      ByteBuffer page =
          ByteBuffer.wrap(in.readNBytes(Math.min(MOST_MENDED, header.getInt(sizes + 4))))
              .order(ByteOrder.LITTLE_ENDIAN);
      described = page.hasRemaining() && page.getShort(4 * word) == 0;
      for (int part = 0; described && part < page.getShort(4 * word + 4); part++) {
        int pointer = 4 * word + 8 + 3 * word * part;
        int length = page.getInt(pointer + word);
        if (length > word
            && length < Short.MAX_VALUE
            && page.get(pointer + 2 * word) == 0
            && page.getInt(page.getInt(pointer)) == NAMES) {
          page.putShort(page.getInt(pointer) + word, (short) (length - word));
        }
      }
      start.write(page.array());
    }
    return new SequenceInputStream(new ByteArrayInputStream(start.toByteArray()), in);
  }

  @Override
  public List<Heading> headings() {
    return headings;
  }

  /** The library gives no cells for a deleted row, and also once a file is cut short. */
  @Override
  public Optional<List<@Nullable Object>> next() throws IOException {
    SasFileProperties facts = reader.getSasFileProperties();
    Object[] cells = null;
    Object[] bytes = null;
    for (int before = -1;
        cells == null
            && reader.getOffset() > before
            && reader.getOffset()
                < Math.min(facts.getRowCount(), facts.getPageCount() * facts.getPageLength()); ) {
      before = reader.getOffset();
      cells = reader.readNext();
      bytes = ofBytes.readNext();
    }
    if (cells == null || bytes == null) {
      long length = facts.getHeaderLength() + facts.getPageCount() * facts.getPageLength();
      try (InputStream in = file.open()) {
        if (rows < facts.getRowCount() && DataFile.count(in, length) < length) {
          throw new EOFException();
        }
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
                    : count.doubleValue() == 0 && bytes[place] instanceof String stored
                        ? tiny(stored, place)
                        : count;
      }
    }
    return Optional.of(Arrays.asList(cells));
  }

  /** The library trims text. If that took the exponent's byte, the text that is left is refused. */
  private Object tiny(String stored, int place) {
    int length = reader.getColumns().get(place).getLength();
    boolean little = reader.getSasFileProperties().getEndianness() == 1;
    ByteBuffer bytes =
        ByteBuffer.allocate(Double.BYTES)
            .order(little ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    return little && stored.length() < length
        ? "<1e-149"
        : (Object)
            bytes.put(little ? Double.BYTES - length : 0, stored.getBytes(ISO_8859_1)).getDouble();
  }

  @Override
  public long row() {
    return rows;
  }

  @Override
  public long size() {
    return reader.getSasFileProperties().getRowCount();
  }

  @Override
  public Optional<String> encoding() {
    return Optional.of(Objects.toString(reader.getSasFileProperties().getEncoding(), ""));
  }

  @Override
  public void close() {
    IOUtils.closeStreams(streams);
  }
}
