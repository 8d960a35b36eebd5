package dev.qrp.app.study;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The calls that the benchmarks share. */
final class Commands {
  static final Path QRP = Measured.ROOT.resolve("scripts/qrp");

  private Commands() {}

  /** The linear design with skewed errors. */
  static List<Object> simulate(int rows, int columns, Path output) {
    return List.of(
        QRP,
        "simulate",
        "--design=linear",
        "--errors=skewed",
        "--rows=" + rows,
        "--columns=" + columns,
        "--output",
        output);
  }

  static List<Object> fit(Path input, String formula, Path output, String... flags) {
    return Stream.<Object>concat(
            Stream.of(
                QRP,
                "fit",
                "--quiet",
                "--input",
                input,
                "--formula",
                formula,
                "--output",
                output,
                "--overwrite"),
            Stream.of(flags))
        .toList();
  }
}
