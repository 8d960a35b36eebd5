package dev.qrp.app.report;

import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the lines of a drawn plot. */
final class Lines {
  private Lines() {}

  /**
   * The heights of the points of each line whose style has some text, in a plot that is 300 high.
   */
  static Stream<double[]> heights(String svg, String style) {
    return Pattern.compile("<path [^>]*fill:none[^>]*>")
        .matcher(svg)
        .results()
        .map(MatchResult::group)
        .filter(line -> line.contains(style))
        .map(
            line ->
                Pattern.compile("[ML][\\d.]+ ([\\d.]+)")
                    .matcher(line)
                    .results()
                    .mapToDouble(height -> Double.parseDouble(height.group(1)))
                    .toArray());
  }
}
