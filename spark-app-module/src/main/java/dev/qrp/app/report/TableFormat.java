package dev.qrp.app.report;

import dev.qrp.app.io.output.CsvText;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.text.StringEscapeUtils;

/** Writes a table of models. In every format, a user's name stays text. */
enum TableFormat {
  TEXT,
  MARKDOWN,
  LATEX,
  HTML,
  CSV;

  static final String PSEUDO_R1 = "Pseudo-R1";

  /** A number with its marks of significance, or a user's text. */
  record Cell(String text, int stars, boolean isNumber) {
    static Cell of(String text) {
      return new Cell(text.replaceAll("\\p{Cc}", " "), 0, false);
    }
  }

  /** The heading, the coefficients and the facts. The first cell of a row is its label. */
  String write(List<List<List<Cell>>> parts, String note) {
    List<List<List<String>>> written =
        parts.stream()
            .map(part -> part.stream().map(row -> row.stream().map(this::write).toList()).toList())
            .toList();
    List<List<String>> rows = written.stream().flatMap(List::stream).toList();
    int width = rows.get(0).size();
    int heading = written.get(0).size();
    return switch (this) {
      case TEXT -> {
        List<String> lines = new ArrayList<>(TextTables.lines(rows));
        String rule = "-".repeat(lines.stream().mapToInt(String::length).max().orElseThrow());
        lines.add(heading + written.get(1).size(), rule);
        lines.add(heading, rule);
        yield lines(lines.stream()) + note + "\n";
      }
      case MARKDOWN ->
          lines(
                  Stream.of(
                          rows.stream().limit(1),
                          Stream.of(
                              Stream.concat(
                                      Stream.of(":---"),
                                      Collections.nCopies(width - 1, "---:").stream())
                                  .toList()),
                          rows.stream().skip(1))
                      .flatMap(each -> each)
                      .map(row -> "| " + String.join(" | ", row) + " |"))
              + "\n"
              + escaped(note)
              + "\n";
      // The empty group keeps a bracket or a star at the start of a row from joining the line
      // break.
      case LATEX ->
          "\\begin{tabular}{l"
              + "c".repeat(width - 1)
              + "}\n\\toprule\n"
              + written.stream()
                  .map(
                      part ->
                          lines(part.stream().map(row -> "{}" + String.join(" & ", row) + " \\\\")))
                  .collect(Collectors.joining("\\midrule\n"))
              + "\\bottomrule\n\\multicolumn{"
              + width
              + "}{l}{\\footnotesize "
              + escaped(note)
              + "}\n\\end{tabular}\n";
      case HTML ->
          "<table class=\"tex2jax_ignore mathjax_ignore\">\n"
              + html("thead", "th", written.get(0))
              + html("tbody", "td", written.get(1))
              + html("tbody", "td", written.get(2))
              + "<tfoot><tr><td colspan=\""
              + width
              + "\">"
              + escaped(note)
              + "</td></tr></tfoot>\n</table>\n";
      case CSV -> lines(rows.stream().map(row -> String.join(",", row)));
    };
  }

  private String write(Cell cell) {
    String stars = "*".repeat(cell.stars);
    if (!cell.isNumber) {
      return this == LATEX && cell.text.equals(PSEUDO_R1)
          ? "Pseudo-$R^1$"
          : escaped(cell.text) + (this == TEXT && !cell.text.isEmpty() ? "   " : "");
    }
    // A spreadsheet reads (0.5) as −0.5, and a starred negative number as a formula.
    return switch (this) {
      case TEXT ->
          cell.text + (cell.text.endsWith(")") ? "  " : stars + " ".repeat(3 - cell.stars));
      case LATEX -> "$" + cell.text + (cell.stars == 0 ? "" : "^{" + stars + "}") + "$";
      case CSV -> escaped(cell.text.replace('(', '[').replace(')', ']') + stars);
      default -> cell.text + escaped(stars);
    };
  }

  private String escaped(String text) {
    return switch (this) {
      case TEXT -> text;
      case MARKDOWN -> text.replaceAll("[\\\\`*_\\[\\]<>|&~$!#@:]", "\\\\$0");
      case HTML -> StringEscapeUtils.escapeHtml4(text);
      case CSV -> CsvText.line(List.of(text));
      case LATEX ->
          text.codePoints()
              .mapToObj(
                  letter ->
                      switch (letter) {
                        case '\\' -> "\\textbackslash{}";
                        case '~' -> "\\textasciitilde{}";
                        case '^' -> "\\textasciicircum{}";
                        case '<' -> "\\textless{}";
                        case '>' -> "\\textgreater{}";
                        case '|' -> "\\textbar{}";
                        case '"', '`' -> "\\texttt{\\char" + letter + "}";
                        case '-' -> "-{}";
                        case '&', '%', '$', '#', '_', '{', '}' -> "\\" + (char) letter;
                        default -> Character.toString(letter);
                      })
              .collect(Collectors.joining());
    };
  }

  private static String lines(Stream<String> lines) {
    return lines.map(line -> line + "\n").collect(Collectors.joining());
  }

  private static String html(String part, String tag, List<List<String>> rows) {
    return "<"
        + part
        + ">\n"
        + lines(
            rows.stream()
                .map(
                    row ->
                        row.stream()
                            .map(cell -> "<" + tag + ">" + cell + "</" + tag + ">")
                            .collect(Collectors.joining("", "<tr>", "</tr>"))))
        + "</"
        + part
        + ">\n";
  }
}
