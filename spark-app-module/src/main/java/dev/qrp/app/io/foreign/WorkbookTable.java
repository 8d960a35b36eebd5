package dev.qrp.app.io.foreign;

import dev.qrp.app.io.Fields;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.app.io.text.Headers;
import dev.qrp.app.io.text.TextColumn;
import dev.qrp.data.Kind;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.Row;
import org.jspecify.annotations.Nullable;

/** One sheet of an .xlsx file. A formula gives the value that was last computed. */
final class WorkbookTable implements StoredTable {
  /** The numbers of the built-in formats of dates, in all languages, and those of times of day. */
  private static final Pattern BUILT_IN_DATE = Pattern.compile("1[4-7]|22|2[7-9]|3[01456]|5[0-8]");

  private static final Pattern BUILT_IN_TIME = Pattern.compile("1[89]|2[01]|3[23]|4[5-7]");
  private static final Pattern LITERALS =
      Pattern.compile("(?i)\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+])[^]]*]|general|red");
  private static final int ROWS_FOR_HEADER = 300;

  /** A formula that no program has computed yet. */
  record Uncomputed() {}

  private final ReadableWorkbook book;
  private final Iterator<Row> rows;
  private final Deque<Row> ahead = new ArrayDeque<>();
  private final List<String> header = new ArrayList<>();
  private final List<List<String>> descriptions;
  private long number;

  /** The header is found as in a text file. */
  WorkbookTable(ReadableWorkbook book, ReadOptions options, List<String> wanted)
      throws IOException {
    this.book = book;
    rows =
        book.findSheet(Workbooks.sheet(book, options.sheet, wanted))
            .orElseThrow()
            .openStream()
            .filter(
                row ->
                    (options.skip <= 0 || row.getRowNum() > options.skip)
                        && !fields(row, row.getCellCount()).isBlank())
            .iterator();
    while (ahead.size() < ROWS_FOR_HEADER && rows.hasNext()) {
      ahead.add(rows.next());
    }
    if (ahead.isEmpty()) {
      throw new IOException("its sheet is empty");
    }
    int width = ahead.stream().mapToInt(Row::getCellCount).max().orElseThrow();
    List<Fields> top = ahead.stream().map(row -> fields(row, width)).toList();
    Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    names.addAll(wanted);
    int at = options.skip >= 0 ? 0 : Headers.place(top, names);
    header.addAll(top.get(at).cells());
    descriptions =
        Headers.labels(top.subList(at + 1, top.size())).stream().map(Fields::cells).toList();
    IntStream.rangeClosed(0, at + descriptions.size()).forEach(line -> ahead.remove());
  }

  private List<@Nullable Object> cells(Row row, int width) {
    List<@Nullable Object> cells = new ArrayList<>();
    IntStream.range(0, width)
        .forEach(place -> cells.add(row.getOptionalCell(place).map(this::value).orElse(null)));
    return cells;
  }

  private Fields fields(Row row, int width) {
    return new Fields(
        cells(row, width).stream().map(TextColumn::text).toList(), new BitSet(), true);
  }

  @Override
  public List<Heading> headings() {
    return header.stream().map(name -> Heading.of(name, Kind.NUMBER, Map.of())).toList();
  }

  @Override
  public List<List<String>> descriptions() {
    return descriptions;
  }

  /** The header again is no row, and nor is a note beside the table. */
  @Override
  public Optional<List<@Nullable Object>> next() {
    while (!ahead.isEmpty() || rows.hasNext()) {
      Row row = ahead.isEmpty() ? rows.next() : ahead.remove();
      number = row.getRowNum();
      List<@Nullable Object> cells = cells(row, header.size());
      if (IntStream.range(0, cells.size())
          .anyMatch(
              place ->
                  !header.get(place).isEmpty()
                      && cells.get(place) != null
                      && !(cells.get(place) instanceof String text
                          && (text.isBlank() || Fields.trim(text).equals(header.get(place)))))) {
        return Optional.of(cells);
      }
    }
    return Optional.empty();
  }

  private @Nullable Object value(Cell cell) {
    if (cell.getType() == CellType.ERROR) {
      return cell.getRawValue();
    } else if (cell.getType() == CellType.FORMULA
        && Objects.toString(cell.getRawValue(), "").isEmpty()
        && !(cell.getValue() instanceof String)) {
      return new Uncomputed();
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
        ? Duration.ofMillis(Math.round(decimal.doubleValue() * 86_400_000))
        : decimal.doubleValue();
  }

  @Override
  public long row() {
    return number;
  }

  @Override
  public long size() {
    return 0;
  }

  @Override
  public void close() throws IOException {
    book.close();
  }
}
