package dev.qrp.app.report;

import dev.qrp.app.io.output.CsvText;
import dev.qrp.common.Text;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.text.StringEscapeUtils;

/** Writes a table of models. In every format, a user's name stays text. */
enum TableFormat {
  TEXT,
  MARKDOWN,
  LATEX,
  HTML,
  CSV;

  static final String PSEUDO_R1 = "Pseudo-R1";
  private static final int GAP = 2;

  /**
   * A number with its marks of significance, or a user's text, which may span a model's columns.
   */
  record Cell(String text, int stars, boolean isNumber, int span) {
    static Cell of(String text) {
      return spanning(text, 1);
    }

    static Cell spanning(String text, int span) {
      return new Cell(text.replaceAll("\\p{Cc}", " "), 0, false, span);
    }

    static Cell number(String text, int stars) {
      return new Cell(text, stars, true, 1);
    }
  }

  /** The heading, the coefficients and the facts. The first cell of a row is its label. */
  String write(List<List<List<Cell>>> parts, String note) {
    List<List<Cell>> rows = parts.stream().flatMap(List::stream).toList();
    int width = rows.get(0).stream().mapToInt(Cell::span).sum();
    return switch (this) {
      case TEXT -> {
        int[] widths = widths(rows, width);
        yield joined(
                parts,
                row -> aligned(row, widths),
                "-".repeat(IntStream.of(widths).sum() - GAP) + "\n")
            + note
            + "\n";
      }
      case MARKDOWN ->
          joined(
                  List.of(rows.subList(0, 1), rows.subList(1, rows.size())),
                  row -> "| " + repeated(row, " | ") + " |",
                  "| :--- |" + " ---: |".repeat(width - 1) + "\n")
              + "\n"
              + escaped(note)
              + "\n";
      case LATEX ->
          Text.format(
              """
              \\begin{tabular}{l%s}
              \\toprule
              %s\\bottomrule
              \\multicolumn{%d}{l}{\\footnotesize %s}
              \\end{tabular}
              """,
              "c".repeat(width - 1),
              joined(
                  parts,
                  row -> latex(row) + (row.equals(rows.get(0)) ? rules(row) : ""),
                  "\\midrule\n"),
              width,
              escaped(note));
      case HTML ->
          Text.format(
              """
              <table class="tex2jax_ignore mathjax_ignore">
              <thead>
              %s</thead>
              <tbody>
              %s</tbody>
              <tfoot>
              <tr><td colspan="%d">%s</td></tr>
              </tfoot>
              </table>
              """,
              joined(parts.subList(0, 1), row -> html("th", row), ""),
              joined(parts.subList(1, parts.size()), row -> html("td", row), "</tbody>\n<tbody>\n"),
              width,
              escaped(note));
      case CSV -> joined(parts, row -> repeated(row, ","), "");
    };
  }

  private String write(Cell cell) {
    String stars = "*".repeat(cell.stars);
    if (!cell.isNumber) {
      return this == LATEX && cell.text.equals(PSEUDO_R1) ? "Pseudo-$R^1$" : escaped(cell.text);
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

  private static String joined(
      List<List<List<Cell>>> parts, Function<List<Cell>, String> line, String between) {
    return parts.stream()
        .map(part -> part.stream().map(row -> line.apply(row) + "\n").collect(Collectors.joining()))
        .collect(Collectors.joining(between));
  }

  /** For the formats that cannot merge cells. */
  private String repeated(List<Cell> row, String separator) {
    return row.stream()
        .flatMap(cell -> Collections.nCopies(cell.span, write(cell)).stream())
        .collect(Collectors.joining(separator));
  }

  /** Each with its gap. A cell that is too wide for its columns widens them in turn. */
  private int[] widths(List<List<Cell>> rows, int count) {
    int[] widths = new int[count];
    for (boolean spanning : new boolean[] {false, true}) {
      for (List<Cell> row : rows) {
        int from = 0;
        for (Cell cell : row) {
          int lack =
              write(cell).length() + GAP - Arrays.stream(widths, from, from + cell.span).sum();
          for (int added = 0; (spanning || cell.span == 1) && added < lack; added++) {
            widths[from + added % cell.span]++;
          }
          from += cell.span;
        }
      }
    }
    return widths;
  }

  private String aligned(List<Cell> row, int[] widths) {
    StringBuilder line = new StringBuilder(StringUtils.rightPad(write(row.get(0)), widths[0]));
    int from = 1;
    for (Cell cell : row.subList(1, row.size())) {
      int room = Arrays.stream(widths, from, from + cell.span).sum() - GAP;
      line.append(
              cell.isNumber
                  ? StringUtils.leftPad(write(cell), room)
                  : StringUtils.center(write(cell), room))
          .append(" ".repeat(GAP));
      from += cell.span;
    }
    return line.toString().stripTrailing();
  }

  /**
   * The empty group keeps a bracket or a star at the start of a row from joining the line break.
   */
  private String latex(List<Cell> row) {
    return row.stream()
        .map(
            cell ->
                cell.span == 1
                    ? write(cell)
                    : "\\multicolumn{" + cell.span + "}{c}{" + write(cell) + "}")
        .collect(Collectors.joining(" & ", "{}", " \\\\"));
  }

  /** One under each model's name. */
  private static String rules(List<Cell> names) {
    StringBuilder rules = new StringBuilder("\n");
    int before = 1;
    for (Cell name : names.subList(1, names.size())) {
      rules.append(Text.format("\\cmidrule(lr){%d-%d}", before + 1, before + name.span));
      before += name.span;
    }
    return rules.toString();
  }

  private String html(String tag, List<Cell> row) {
    return row.stream()
        .map(
            cell ->
                "<"
                    + tag
                    + (cell.span == 1
                        ? ""
                        : " colspan=\"" + cell.span + "\" style=\"text-align: center\"")
                    + ">"
                    + write(cell)
                    + "</"
                    + tag
                    + ">")
        .collect(Collectors.joining("", "<tr>", "</tr>"));
  }
}
