package dev.qrp.app.io.text;

import java.util.List;
import java.util.stream.IntStream;

/**
 * The first rows of a file, by column, from which the columns' kinds are chosen.
 *
 * @param headings empty for a column without a name
 * @param labels the rows under the header that describe the columns
 * @param texts those of the cells that are stored as text, and so may show a decimal mark
 */
public record Excerpt(
    List<String> headings,
    List<List<String>> labels,
    List<List<String>> cells,
    List<List<String>> texts) {
  public static List<String> names(List<String> headings) {
    return IntStream.range(0, headings.size())
        .mapToObj(
            place -> headings.get(place).isEmpty() ? "column" + (place + 1) : headings.get(place))
        .toList();
  }

  /** Whether a column holds nothing and has no name, as after a last delimiter. */
  boolean isVacant(int place) {
    return headings.get(place).isEmpty() && cells.get(place).stream().allMatch(String::isEmpty);
  }
}
