package dev.qrp.app.io;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Where a delimited file's table starts, and how its lines are cut.
 *
 * @param skip the lines above the header
 * @param rowNames whether rows start with a cell that the header lacks, as R's write.table does
 * @param rows a sample of the records below the header
 */
record Dialect(
    Splitter splitter,
    int skip,
    List<String> header,
    boolean rowNames,
    List<List<String>> rows,
    boolean multiline) {
  /** In order of preference: a comma is the likeliest to be something else. */
  private static final String DELIMITERS = "\t;|,";

  private static final int LONGEST_TITLE = 30;

  /**
   * Takes the delimiter and the header that name the most of the wanted columns, then the most
   * regular.
   */
  static Dialect detect(List<String> lines, ReadOptions options, List<String> wanted) {
    String given = List.of("tab", "\\t").contains(options.delimiter) ? "\t" : options.delimiter;
    if (given.length() > 1) {
      throw InputException.of(
          "the delimiter must be one character or \"tab\", not %s.", Text.quote(given));
    }
    Dialect best =
        (given.isEmpty() ? DELIMITERS : given)
            .chars()
            .mapToObj(
                delimiter -> with(new Splitter((char) delimiter), lines, options.skip, wanted))
            .flatMap(Optional::stream)
            .max(
                Comparator.<Dialect>comparingLong(dialect -> matches(dialect.header, wanted))
                    .thenComparing(dialect -> dialect.header.size() > 1)
                    .thenComparingLong(Dialect::regularRows)
                    .thenComparing(
                        dialect ->
                            dialect.header.size() == 1 && dialect.splitter.delimiter() == ','))
            .orElseThrow(
                () ->
                    new InputException("the data are empty: the input has no header and no rows."));
    if (matches(best.header, wanted) == 0
        && best.header.stream().allMatch(cell -> cell.isEmpty() || Numbers.resembles(cell))) {
      throw new InputException(
          "the input has no header: its first row holds numbers. Add a row of column names.");
    }
    return best;
  }

  private static Optional<Dialect> with(
      Splitter splitter, List<String> lines, int skip, List<String> wanted) {
    Records records = new Records(lines.iterator(), splitter);
    records.skip(skip);
    List<List<String>> all = new ArrayList<>();
    List<Long> starts = new ArrayList<>();
    for (Optional<List<String>> next = records.next(); next.isPresent(); next = records.next()) {
      all.add(next.get());
      starts.add(records.line());
    }
    if (all.isEmpty()) {
      return Optional.empty();
    }
    int width =
        Collections.max(
                all.stream()
                    .collect(Collectors.groupingBy(List::size, TreeMap::new, Collectors.counting()))
                    .descendingMap()
                    .entrySet(),
                Map.Entry.comparingByValue())
            .getKey();
    long fullest =
        all.stream()
            .filter(row -> row.size() == width)
            .mapToLong(Dialect::filled)
            .max()
            .orElseThrow();
    int at =
        IntStream.range(0, skip >= 0 ? 1 : Math.min(all.size(), LONGEST_TITLE))
            .boxed()
            .max(
                Comparator.<Integer>comparingLong(row -> matches(all.get(row), wanted))
                    .thenComparing(
                        row -> filled(all.get(row)) >= Math.max(Math.min(2, fullest), fullest - 1))
                    .thenComparing(row -> all.get(row).stream().noneMatch(Numbers::resembles)))
            .orElseThrow();
    List<String> header = all.get(at);
    List<List<String>> rows = all.subList(at + 1, all.size());
    boolean rowNames =
        !rows.isEmpty()
            && width == header.size() + 1
            && rows.stream().anyMatch(row -> row.size() == width && !row.get(width - 1).isEmpty())
            && IntStream.range(0, rows.size())
                .allMatch(
                    i ->
                        rows.get(i).size() == width
                            && rows.get(i).get(0).matches("\\d+")
                            && (i == 0
                                || new BigDecimal(rows.get(i).get(0))
                                        .compareTo(new BigDecimal(rows.get(i - 1).get(0)))
                                    > 0));
    return Optional.of(
        new Dialect(
            splitter, (int) (starts.get(at) - 1), header, rowNames, rows, records.sawLineBreak()));
  }

  /** The sampled cells of one of the header's columns. */
  List<String> cells(int column) {
    int place = column + (rowNames ? 1 : 0);
    return rows.stream()
        .filter(row -> place < row.size() && !row.equals(header))
        .map(row -> row.get(place))
        .toList();
  }

  private long regularRows() {
    return rows.stream().filter(row -> row.size() == header.size() + (rowNames ? 1 : 0)).count();
  }

  private static long filled(List<String> row) {
    return row.stream().filter(cell -> !cell.isEmpty()).count();
  }

  private static long matches(List<String> row, List<String> wanted) {
    return wanted.stream().filter(name -> !name.equals(".") && Needs.mentions(row, name)).count();
  }

  /** The same dialect with the rows of another file in its sample. */
  Dialect withRowsOf(List<String> lines) {
    Records records = new Records(lines.iterator(), splitter);
    records.skip(skip);
    List<List<String>> more =
        Stream.concat(
                rows.stream(),
                Stream.generate(records::next).takeWhile(Optional::isPresent).map(Optional::get))
            .toList();
    return new Dialect(splitter, skip, header, rowNames, more, multiline || records.sawLineBreak());
  }
}
