package dev.qrp.app.study;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A child process, timed by GNU time.
 *
 * @param output its last line of output; empty if it failed or passed its limit
 */
record Measured(String output, boolean failed, double seconds, double megabytes) {
  static final Path ROOT = Path.of(System.getProperty("qrp.root"));

  static Measured run(double limit, Map<String, String> environment, Object... command)
      throws IOException, InterruptedException {
    Path usage = Files.createTempFile("qrp", ".time");
    ProcessBuilder builder =
        new ProcessBuilder(
            Stream.concat(
                    Stream.of("time", "-f", "%e %M", "-o", usage, "timeout", limit),
                    Stream.of(command))
                .map(Object::toString)
                .toList());
    builder.environment().putAll(environment);
    Process process = builder.redirectError(ProcessBuilder.Redirect.INHERIT).start();
    String output =
        new String(process.getInputStream().readAllBytes(), UTF_8)
            .lines()
            .reduce("", (earlier, later) -> later);
    int status = process.waitFor();
    String[] figures =
        Files.readAllLines(usage).stream().reduce("", (earlier, later) -> later).split(" ", -1);
    Files.delete(usage);
    // 124 is the status of a time limit, from timeout or from a peer that foresees it.
    return new Measured(
        status == 0 ? output : "",
        status != 0 && status != 124,
        Double.parseDouble(figures[0]),
        Double.parseDouble(figures[1]) / 1024);
  }

  boolean finished() {
    return !output.isEmpty();
  }

  double field(int place) {
    return Double.parseDouble(output.strip().split(" +", -1)[place]);
  }
}
