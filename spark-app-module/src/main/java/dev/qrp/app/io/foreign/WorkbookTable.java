package dev.qrp.app.io.foreign;

import static java.util.Objects.requireNonNull;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.Engine;
import dev.qrp.app.io.Fields;
import dev.qrp.app.io.Needs;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** One sheet of an .xlsx file. A formula gives the value that was last computed. */
final class WorkbookTable implements StoredTable {
  /** The numbers of the built-in formats of dates, in all languages, and those of times of day. */
  private static final Pattern BUILT_IN_DATE = Pattern.compile("1[4-7]|22|2[7-9]|3[01456]|5[0-8]");

  private static final Pattern BUILT_IN_TIME = Pattern.compile("1[89]|2[01]|3[23]|4[5-7]");
  private static final Pattern LITERALS =
      Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+])[^]]*]|(?i)general|red");
  private static final int ROWS_FOR_NAMES = 30;

  private final ReadableWorkbook book;
  private final Iterator<Row> rows;
  private @Nullable Row ahead;
  private int number;

  WorkbookTable(DataFile.Opening file, String sheet) throws IOException {
    book = open(file);
    rows = book.findSheet(sheet).orElseThrow().openStream().iterator();
  }

  private static ReadableWorkbook open(DataFile.Opening file) throws IOException {
    try (InputStream in = file.open()) {
      return new ReadableWorkbook(in, new ReadingOptions(true, false));
    }
  }

  /**
   * The name of the sheet that is asked for, or else of the first visible one that names the most
   * of the wanted columns.
   */
  static String choose(DataFile.Opening file, String asked, List<String> wanted)
      throws IOException {
    checkSize(file);
    try (ReadableWorkbook book = open(file)) {
      List<String> names = book.getSheets().map(Sheet::getName).toList();
      if (!asked.isEmpty()) {
        return asked.matches("[1-9]\\d{0,5}")
                && !names.contains(asked)
                && Integer.parseInt(asked) <= names.size()
            ? names.get(Integer.parseInt(asked) - 1)
            : Names.resolve(asked, names, "sheet");
      }
      SortedMap<Long, List<String>> byMatches = new TreeMap<>();
      for (Sheet sheet :
          book.getSheets()
              .filter(each -> each.getVisibility() == SheetVisibility.VISIBLE)
              .toList()) {
        try (Stream<Row> top = sheet.openStream()) {
          long matches =
              top.limit(ROWS_FOR_NAMES)
                  .mapToLong(
                      row ->
                          row.stream()
                              .filter(
                                  cell ->
                                      cell != null
                                          && Needs.mentions(wanted, Fields.trim(cell.getText())))
                              .count())
                  .max()
                  .orElse(-1);
          byMatches.computeIfAbsent(matches, unseen -> new ArrayList<>()).add(sheet.getName());
        }
      }
      List<String> best = requireNonNull(byMatches.get(byMatches.lastKey()));
      if (best.size() > 1 && byMatches.lastKey() >= Math.min(1, wanted.size())) {
        throw InputException.of(
            "the sheets %s all have the columns. Choose one with --sheet.", Text.quoted(best));
      }
      return best.get(0);
    }
  }

  /** The library holds the texts of all cells, and a small file can expand to any size. */
  private static void checkSize(DataFile.Opening file) throws IOException {
    long room = Engine.localBytes() / 2;
    boolean workbook = false;
    try (InputStream in = file.open();
        ZipFile zip =
            new ZipFile(
                new SeekableInMemoryByteChannel(in.readNBytes((int) Math.min(1 << 30, room))))) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        workbook |= entry.getName().matches("(?i).*workbook\\d*\\.xml");
        try (InputStream part = zip.getInputStream(entry)) {
          room -= entry.getSize() > room ? entry.getSize() : DataFile.count(part, room);
        }
        if (room < 0) {
          throw new IOException(
              Text.format(
                  "it expands to more than the limit of %,d MB. Raise QRP_HEAP, or save the sheet"
                      + " as CSV",
                  Engine.localBytes() >> 21));
        }
      }
    }
    if (!workbook) {
      throw new IOException(
          "it is a zip archive, but no .xlsx workbook. If it holds text, end its name with .zip;"
              + " else save it as .xlsx");
    }
  }

  @Override
  public List<Heading> headings() {
    return List.of();
  }

  /** An absent row is an empty one, so that a line's number is its row's. */
  @Override
  public Optional<List<@Nullable Object>> next() {
    ahead = ahead == null && rows.hasNext() ? rows.next() : ahead;
    if (ahead == null) {
      return Optional.empty();
    }
    List<@Nullable Object> cells = new ArrayList<>();
    if (++number >= ahead.getRowNum()) {
      ahead.forEach(cell -> cells.add(cell == null ? null : value(cell)));
      ahead = null;
    }
    return Optional.of(cells);
  }

  /** A time of day is seconds since midnight. */
  private @Nullable Object value(Cell cell) {
    if (cell.getType() == CellType.ERROR) {
      return cell.getRawValue();
    } else if (cell.getType() == CellType.FORMULA
        && Objects.toString(cell.getRawValue(), "").isEmpty()
        && !(cell.getValue() instanceof String)) {
      return "=" + cell.getFormula();
    }
    if (!(cell.getValue() instanceof BigDecimal decimal)) {
      return cell.getValue();
    }
    String id = String.valueOf(cell.getDataFormatId());
    String format =
        LITERALS
            .matcher(Objects.toString(cell.getDataFormatString(), ""))
            .replaceAll("")
            .toLowerCase(Locale.ROOT);
    if (BUILT_IN_DATE.matcher(id).matches() || format.matches(".*([yd]|mmm).*")) {
      LocalDateTime moment =
          (book.isDate1904()
                  ? LocalDate.of(1904, 1, 1)
                  : LocalDate.of(1899, 12, decimal.doubleValue() < 61 ? 31 : 30))
              .atStartOfDay()
              .plus(Duration.ofMillis(Math.round(decimal.doubleValue() * 86_400_000)));
      return moment.toLocalTime().equals(LocalTime.MIDNIGHT) ? moment.toLocalDate() : moment;
    }
    return BUILT_IN_TIME.matcher(id).matches() || format.matches(".*[hs].*")
        ? Math.rint(decimal.doubleValue() * 86_400_000) / 1000
        : decimal.doubleValue();
  }

  @Override
  public void close() throws IOException {
    book.close();
  }
}
