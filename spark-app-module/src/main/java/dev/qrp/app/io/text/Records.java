package dev.qrp.app.io.text;

import dev.qrp.app.io.Fields;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/** The records of some lines, apart from blank ones. A quoted cell may run over several lines. */
final class Records {
  static final Fields TAKEN = new Fields(List.of(), new BitSet(), true);

  private static final int LONGEST_CELL_LINES = 1000;

  /** Some swallowed rows may have a delimiter in a cell. */
  private static final double MOSTLY = 0.75;

  private static final Pattern DAY = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");
  private static final Pattern TIME = Pattern.compile("\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?");

  private final Lines lines;
  private final Splitter splitter;
  private long linesRead;
  private long firstLine;
  private boolean unclosed;
  private final boolean quotesText;
  private String last = "";
  private final Predicate<String> isComment;

  /** With {@code quotesText}, the writer is known to quote all text. */
  Records(Lines lines, Splitter splitter, boolean quotesText, Predicate<String> isComment) {
    this.isComment = isComment;
    this.lines = lines;
    this.splitter = splitter;
    this.quotesText = quotesText;
  }

  void skip(int count) throws IOException {
    while (linesRead < count && lines.next() != null) {
      linesRead++;
    }
  }

  /** The next record; nothing at the end, or at a quote that is never closed. */
  Optional<Fields> next() throws IOException {
    return next(line -> false);
  }

  /** A line that the argument takes is {@link #TAKEN}, and is not cut. */
  Optional<Fields> next(Predicate<String> takes) throws IOException {
    for (String text; !unclosed && (text = lines.next()) != null; ) {
      firstLine = ++linesRead;
      last = text;
      if (isComment.test(text)) {
        continue;
      } else if (takes.test(text)) {
        return Optional.of(TAKEN);
      }
      Optional<Fields> fields = splitter.split(text);
      if (fields.isEmpty()) {
        fields = continued(text);
      }
      unclosed = fields.isEmpty();
      if (!unclosed && !fields.get().isBlank()) {
        return splitter.delimiter() == ' ' && quotesText
            ? fields.map(Records::withTimesJoined)
            : fields;
      }
    }
    return Optional.empty();
  }

  /** Untidy quotes over several lines are a quote left open, which has swallowed other rows. */
  private Optional<Fields> continued(String start) throws IOException {
    StringBuilder text = new StringBuilder(start);
    for (String line;
        linesRead - firstLine < LONGEST_CELL_LINES
            && text.length() < Lines.LONGEST_BYTES
            && (line = lines.next()) != null; ) {
      linesRead++;
      text.append('\n').append(line);
      // Only this line can close the cell, so the rest is not cut again until it does.
      if (line.indexOf('"') >= 0 && splitter.split("\"\n" + line).isPresent()) {
        last = text.toString();
        return splitter
            .split(last)
            .filter(
                fields ->
                    fields.tidy()
                        || fields.cells().stream()
                            .noneMatch(cell -> cell.contains("\n") && cell.contains("\"")));
      }
    }
    return Optional.empty();
  }

  /** R's write.table leaves a timestamp without quotes, though it holds a space. */
  private static Fields withTimesJoined(Fields fields) {
    List<String> cells = new ArrayList<>();
    BitSet quoted = new BitSet();
    for (int place = 0; place < fields.size(); place++) {
      String cell = fields.cells().get(place);
      quoted.set(cells.size(), fields.quoted().get(place));
      if (place + 1 < fields.size()
          && fields.quoted().get(place, place + 2).isEmpty()
          && DAY.matcher(cell).matches()
          && TIME.matcher(fields.cells().get(place + 1)).matches()) {
        cell += " " + fields.cells().get(++place);
      }
      cells.add(cell);
    }
    return new Fields(cells, quoted, fields.tidy());
  }

  /** The line, from 1, on which the last record began. */
  long line() {
    return firstLine;
  }

  long linesRead() {
    return linesRead;
  }

  boolean unclosed() {
    return unclosed;
  }

  /** Whether the last record ran over several lines. */
  boolean spansLines() {
    return linesRead > firstLine;
  }

  /** Whether the last record has several lines, and nearly all have the look of a row. */
  boolean mayHideRows(int width) {
    if (!spansLines() || width == 1 || splitter.delimiter() == ' ') {
      return false;
    }
    List<String> filled = last.lines().filter(line -> !line.isBlank()).toList();
    long likeRows =
        filled.stream()
            .filter(line -> StringUtils.countMatches(line, splitter.delimiter()) == width - 1)
            .filter(line -> startsWithNumber(line) || !startsWithNumber(filled.get(0)))
            .count();
    return likeRows > 1 && likeRows >= MOSTLY * filled.size();
  }

  /** Or with a missing value. */
  private boolean startsWithNumber(String line) {
    String cell = Fields.trim(StringUtils.substringBefore(line, splitter.delimiter()));
    return Numbers.resembles(cell) || TextColumn.isUsuallyMissing(cell);
  }
}
