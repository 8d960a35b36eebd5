package dev.qrp.app.io.text;

import dev.qrp.app.io.Fields;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * The first records of a delimited file, with the dialect that they show.
 *
 * @param whole whether they are all of it
 */
public record TextSample(Dialect dialect, List<Fields> rows, boolean whole) {
  static final int BYTES = 1 << 19;

  /** In order of preference: a space or a comma is the likeliest to be something else. */
  private static final String DELIMITERS = "\t;|, ";

  private static final int LINES_FOR_DELIMITER = 300;

  /**
   * Takes the delimiter and the header that name the most of the wanted columns, then the most
   * regular. A blank file gives nothing.
   */
  static Optional<TextSample> of(
      String file,
      byte[] head,
      boolean whole,
      ReadOptions options,
      String delimiter,
      List<String> wanted)
      throws IOException {
    String given =
        List.of("tab", "\\t").contains(delimiter)
            ? "\t"
            : delimiter.equals("space") ? " " : delimiter;
    if (given.length() > 1 || given.equals("\"")) {
      throw InputException.of(
          "the delimiter must be one character, \"tab\" or \"space\", not %s.", Text.quote(given));
    }
    Encoding encoding = Encoding.of(head, options.encoding);
    List<String> lines = lines(file, new String(head, encoding.charset()), whole);
    Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    names.addAll(wanted);
    List<String> first =
        lines.subList(
            0, (int) Math.min(lines.size(), Math.max(0L, options.skip) + LINES_FOR_DELIMITER));
    List<TextSample> candidates = new ArrayList<>();
    for (char letter : (given.isEmpty() ? DELIMITERS : given).toCharArray()) {
      cut(first, whole, encoding, splitter(letter, first, options.skip), options, wanted)
          .ifPresent(candidates::add);
    }
    char best =
        candidates.stream()
            .max(
                Comparator.<TextSample>comparingLong(
                        sample -> Headers.matches(sample.dialect.header(), names))
                    .thenComparing(
                        sample ->
                            sample.dialect.header().size() > 1
                                && (sample.delimiter() != ' '
                                    || 2 * sample.regularRows() > sample.rows.size()))
                    .thenComparingLong(TextSample::regularRows)
                    .thenComparing(
                        sample -> sample.dialect.header().size() == 1 && sample.delimiter() == ','))
            .map(TextSample::delimiter)
            .orElse(given.isEmpty() ? ',' : given.charAt(0));
    Optional<TextSample> sample =
        cut(lines, whole, encoding, splitter(best, lines, options.skip), options, wanted);
    if (sample.isEmpty()
        && !(whole
            && lines.stream()
                .skip(Math.max(0, options.skip))
                .noneMatch(line -> line.contains("\"")))) {
      throw InputException.of("no header can be found in %s. Check its quotes, and --skip.", file);
    } else if (sample.isPresent()
        && Headers.matches(sample.get().dialect.header(), names) == 0
        && sample.get().dialect.header().stream()
            .allMatch(cell -> cell.isEmpty() || Numbers.resembles(cell))) {
      throw InputException.of(
          "%s has no header: its first row holds numbers. Add a row of column names.", file);
    }
    return sample;
  }

  private static List<String> lines(String file, String text, boolean whole) {
    if (text.substring(0, text.length() / 2).chars().filter(letter -> letter == 0).count()
        > 1 + text.length() / 2000) {
      throw InputException.of(
          "%s is not delimited text. If it is text, name its --encoding.", file);
    }
    List<String> lines = text.lines().toList();
    if (!whole && lines.size() < 3) {
      throw InputException.of(
          "the first lines of %s are longer than %,d bytes. Use Parquet.", file, BYTES / 2);
    }
    return whole ? lines : lines.subList(0, lines.size() - 1);
  }

  /** Escapes with a backslash only if that explains the lines better. */
  private static Splitter splitter(char delimiter, List<String> lines, int skip)
      throws IOException {
    if (lines.stream().noneMatch(line -> line.contains("\\\""))) {
      return new Splitter(delimiter, false, false);
    }
    int standard = flaws(new Splitter(delimiter, false, true), lines, skip);
    int backslash = flaws(new Splitter(delimiter, true, true), lines, skip);
    return new Splitter(delimiter, backslash < standard, Math.min(standard, backslash) == 0);
  }

  private static int flaws(Splitter splitter, List<String> lines, int skip) throws IOException {
    Records records = new Records(Lines.of(lines), splitter, false, line -> false);
    records.skip(skip);
    int flaws = 0;
    for (Optional<Fields> next = records.next(); next.isPresent(); next = records.next()) {
      flaws += next.get().tidy() ? 0 : 1;
    }
    return flaws + (records.unclosed() ? lines.size() - (int) records.line() + 1 : 0);
  }

  private static Optional<TextSample> cut(
      List<String> lines,
      boolean whole,
      Encoding encoding,
      Splitter splitter,
      ReadOptions options,
      List<String> spelt)
      throws IOException {
    Set<String> wanted = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    wanted.addAll(spelt);
    Records records =
        new Records(
            Lines.of(lines),
            splitter,
            false,
            line -> !options.comment.isEmpty() && line.startsWith(options.comment));
    records.skip(options.skip);
    List<Fields> all = new ArrayList<>();
    List<Long> starts = new ArrayList<>();
    for (Optional<Fields> next = records.next();
        next.isPresent() && all.size() < LINES_FOR_DELIMITER;
        next = records.next()) {
      all.add(next.get());
      starts.add(records.line());
    }
    if (all.isEmpty()) {
      return Optional.empty();
    }
    int at = options.skip >= 0 ? 0 : Headers.place(all, wanted);
    int skip = (int) (starts.get(at) - 1);
    List<String> header = all.get(at).trimmed();
    boolean quotesText =
        all.get(at).quoted().cardinality() == header.size()
            && all.stream().skip(at + 1L).noneMatch(Headers::hasBareWord);
    List<String> names = Headers.names(header, spelt);
    Dialect plain =
        new Dialect(
            encoding,
            splitter,
            skip,
            header,
            false,
            quotesText,
            false,
            names,
            List.of(),
            options.comment);
    records = new Records(Lines.of(lines), splitter, quotesText, plain::isComment);
    records.skip(skip);
    List<Fields> rows = new ArrayList<>();
    boolean multiline = options.multiline;
    for (Optional<Fields> next = records.next(); next.isPresent(); next = records.next()) {
      multiline |= records.spansLines();
      next.filter(row -> !row.repeats(header)).ifPresent(rows::add);
    }
    List<List<String>> labels = Headers.labels(rows).stream().map(Fields::trimmed).toList();
    rows.subList(0, labels.size()).clear();
    boolean rowNames = Headers.hasRowNames(rows, header.size(), quotesText, splitter.delimiter());
    return Optional.of(
        new TextSample(
            new Dialect(
                encoding,
                splitter,
                skip,
                header,
                rowNames,
                quotesText,
                multiline || records.unclosed(),
                names,
                labels,
                options.comment),
            rows,
            whole));
  }

  char delimiter() {
    return dialect.splitter().delimiter();
  }

  private long regularRows() {
    int width = dialect.headings().size();
    return rows.stream().filter(row -> row.size() == width).count();
  }

  TextSample first(int count) {
    return rows.size() <= count
        ? this
        : new TextSample(dialect, List.copyOf(rows.subList(0, count)), false);
  }

  Excerpt excerpt() {
    List<List<String>> cells =
        IntStream.range(0, dialect.headings().size())
            .mapToObj(place -> rows.stream().map(row -> dialect.cell(row, place)).toList())
            .toList();
    return new Excerpt(dialect.headings(), dialect.labels(), cells, cells);
  }
}
