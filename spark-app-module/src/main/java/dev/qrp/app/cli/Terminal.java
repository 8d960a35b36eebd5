package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.output.Output;
import dev.qrp.app.report.TextTables;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.ml.Result;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Results go to standard output; progress and warnings go to standard error, each by a writer of
 * its own.
 */
record Terminal(PrintWriter out, PrintWriter err, PrintWriter stages) {
  private static final int MOST_ROWS = 40;

  void progress(String message) {
    stages.println(printable(message));
  }

  /** The context goes before each message. */
  void report(String context, List<Warning> warnings) {
    warnings.forEach(
        warning -> err.println(warning.level() + ": " + printable(context + warning.message())));
  }

  void say(String line) {
    out.println(printable(line));
  }

  /** Text that is whole as it stands, to a file if one is named. */
  void deliver(String text, Engine engine, String file, boolean overwrite) throws IOException {
    if (file.isEmpty()) {
      out.print(text);
    } else {
      Output.file(engine, file, overwrite).write(staging -> staging.write(text));
      say("Wrote " + file + ".");
    }
  }

  /** All rows, or the first few when a file has the rest. */
  void print(Result<?> result, boolean abridged) {
    List<List<String>> rows = new ArrayList<>(List.of(result.columns()));
    result
        .cells()
        .limit(abridged ? MOST_ROWS : Long.MAX_VALUE)
        .forEach(
            row ->
                rows.add(
                    IntStream.range(0, row.length())
                        .mapToObj(
                            j ->
                                row.isNullAt(j)
                                    ? ""
                                    : row.get(j) instanceof Double number
                                        ? (number.isInfinite()
                                            ? (number > 0 ? "Inf" : "-Inf")
                                            : Text.rounded(number, 5))
                                        : row.get(j).toString())
                        .toList()));
    table(rows);
    if (rows.size() <= result.rows().size()) {
      say("... and " + Text.count(result.rows().size() - rows.size() + 1L, "more row"));
    }
  }

  void table(List<List<String>> rows) {
    TextTables.lines(rows).forEach(this::say);
  }

  /** Users' text cannot break a line or steer the terminal. */
  static String printable(String text) {
    return text.replaceAll("\\p{Cc}", " ");
  }
}
