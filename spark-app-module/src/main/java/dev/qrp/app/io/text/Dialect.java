package dev.qrp.app.io.text;

import dev.qrp.app.io.Fields;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * How one delimited file is written.
 *
 * @param skip the lines above the header
 * @param rowNames whether rows start with a cell that the header lacks, as from R's write.table
 * @param quotesText whether all text is in quotes, as from R, so that a bare NA is a missing value
 * @param multiline whether cells hold line breaks
 * @param names the header, with a suffix on a name that differs only in case from one that is
 *     wanted
 * @param labels the rows under the header that describe the columns
 * @param comment what starts a line of comment, if the user has said so
 */
record Dialect(
    Encoding encoding,
    Splitter splitter,
    int skip,
    List<String> header,
    boolean rowNames,
    boolean quotesText,
    boolean multiline,
    List<String> names,
    List<List<String>> labels,
    String comment)
    implements Serializable {
  /** Without a mark from the user, a line is a comment only if it could not be a row. */
  boolean isComment(String line) {
    return comment.isEmpty()
        ? line.startsWith("#")
            && line.matches("#([#\\s].*)?")
            && splitter
                .split(line)
                .filter(
                    cells ->
                        cells.size() == headings().size()
                            && (splitter.delimiter() != ' '
                                || cells.cells().stream().anyMatch(Numbers::resembles)))
                .isEmpty()
        : line.startsWith(comment);
  }

  boolean isHeading(Fields row) {
    return row.repeats(header) || (!labels.isEmpty() && labels.stream().anyMatch(row::repeats));
  }

  /** The heading over each cell of a row, which may be empty. */
  List<String> headings() {
    return rowNames ? Stream.concat(Stream.of(""), names.stream()).toList() : names;
  }

  /** A cell as it was typed. A row may stop short of columns that have no name. */
  static String typed(Fields row, int place) {
    return place < row.size() ? row.cells().get(place) : "";
  }

  /** A cell as it is meant. */
  String cell(Fields row, int place) {
    String cell = Fields.trim(typed(row, place));
    return quotesText && cell.equals("NA") && !row.quoted().get(place) ? "" : cell;
  }

  /** Whether tasks can start in the middle of the file. */
  boolean isSplittable() {
    return !multiline && encoding.hasPlainLineEnds();
  }
}
