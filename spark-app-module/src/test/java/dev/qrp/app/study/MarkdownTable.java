package dev.qrp.app.study;

import dev.qrp.common.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.stream.Stream;

/** Markdown tables, printed and written into the docs between a pair of marker comments. */
public final class MarkdownTable {
  private final StringBuilder text = new StringBuilder();

  public MarkdownTable(String... header) {
    row(header);
    row(Collections.nCopies(header.length, "---").toArray(String[]::new));
  }

  public void row(String... cells) {
    String line = "| " + String.join(" | ", cells) + " |\n";
    System.out.print(line);
    text.append(line);
  }

  public void row(String first, Stream<String> rest) {
    row(Stream.concat(Stream.of(first), rest).toArray(String[]::new));
  }

  /**
   * A percentage, in bold if it misses its target by more than two standard errors of so many
   * independent trials.
   */
  static String rate(double rate, double least, double most, int trials) {
    if (!Double.isFinite(rate)) {
      return "";
    }
    double nearest = Math.max(least, Math.min(most, rate));
    String percent = Text.format("%.1f", 100 * rate);
    return Math.abs(rate - nearest) > 2 * Math.sqrt(nearest * (1 - nearest) / trials)
        ? "**" + percent + "**"
        : percent;
  }

  public void writeTo(String page, String name) throws IOException {
    Path file = Path.of(System.getProperty("qrp.root"), "docs", page);
    String before = Files.readString(file);
    String open = "<!-- " + name + " -->\n";
    int from = before.indexOf(open) + open.length();
    Files.writeString(
        file,
        before.substring(0, from) + text + before.substring(before.indexOf("<!-- end -->", from)));
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
