package dev.qrp.app.io.text;

import dev.qrp.app.io.Fields;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How one delimited file is written.
 *
 * @param skip the lines above the header
 * @param rowNames whether rows start with a cell that the header lacks, as from R's write.table
 * @param quotesText whether all text is in quotes, as from R, so that a bare NA is a missing value
 * @param multiline whether cells hold line breaks
 */
record Dialect(
    Encoding encoding,
    Splitter splitter,
    int skip,
    List<String> header,
    boolean rowNames,
    boolean quotesText,
    boolean multiline)
    implements Serializable {
  /** The heading over each cell of a row, which may be empty. */
  List<String> headings() {
    return rowNames ? Stream.concat(Stream.of(""), header.stream()).toList() : header;
  }

  /** The name of each cell of a row. */
  List<String> columns() {
    List<String> headings = headings();
    return IntStream.range(0, headings.size())
        .mapToObj(
            place -> headings.get(place).isEmpty() ? "column" + (place + 1) : headings.get(place))
        .toList();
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
