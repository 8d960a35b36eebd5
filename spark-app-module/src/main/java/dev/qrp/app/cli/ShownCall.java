package dev.qrp.app.cli;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A command as its report shows it. Reports are passed on, so they hold nothing that may be secret.
 */
final class ShownCall {
  private ShownCall() {}

  /** For a POSIX shell. */
  static String of(List<String> arguments) {
    return IntStream.range(0, arguments.size())
        .mapToObj(at -> hidden(arguments.get(at), at == 0 ? "" : arguments.get(at - 1)))
        .map(
            shown ->
                shown.matches("[-\\w./:,=]+") ? shown : "'" + shown.replace("'", "'\\''") + "'")
        .collect(Collectors.joining(" ", "qrp ", ""));
  }

  /** Without the value of a Spark setting, or the user, password and parameters of a URL. */
  private static String hidden(String argument, String before) {
    if (before.equals("--conf") || argument.startsWith("--conf=")) {
      return argument.replaceFirst("(?s)^((?:--conf=)?+[^=]*=).*", "$1...");
    }
    return argument
        .replaceFirst("(?s)(://[^?]*\\?).*", "$1...")
        .replaceFirst("(?s)://.*@", "://...@")
        .replaceFirst("(?s)(://[^;#]*[;#]).*", "$1...");
  }
}
