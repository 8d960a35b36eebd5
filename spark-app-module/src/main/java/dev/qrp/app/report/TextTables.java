package dev.qrp.app.report;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Tables as lines of plain text. */
public final class TextTables {
  private TextTables() {}

  /** The first column is set to the left, and the others to the right. */
  public static List<String> lines(List<List<String>> rows) {
    int[] widths =
        IntStream.range(0, rows.get(0).size())
            .map(j -> rows.stream().mapToInt(row -> row.get(j).length()).max().orElse(0))
            .toArray();
    return rows.stream().map(row -> line(row, widths)).toList();
  }

  private static String line(List<String> row, int[] widths) {
    return IntStream.range(0, widths.length)
        .mapToObj(
            j -> {
              String padding = " ".repeat(widths[j] - row.get(j).length());
              return j == 0 ? row.get(j) + padding : padding + row.get(j);
            })
        .collect(Collectors.joining("  "))
        .stripTrailing();
  }
}
