package dev.qrp.app.cli;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.app.io.Engine;
import dev.qrp.app.io.output.CsvText;
import dev.qrp.app.io.output.Output;
import dev.qrp.ml.Result;
import java.io.IOException;
import picocli.CommandLine.Option;

/** The flag that writes a command's one table. */
final class ResultOption {
  @Option(
      names = "--output",
      paramLabel = "FILE",
      order = 30,
      description = "Write the table as CSV.")
  String path = "";

  interface Answer {
    Result<?> get() throws IOException;
  }

  /**
   * Checks the file before the work, and then writes and prints its result. It must not be the
   * source.
   */
  @CanIgnoreReturnValue
  Result<?> deliver(Engine engine, Terminal terminal, String source, Answer answer)
      throws IOException {
    Output file = path.isEmpty() ? null : Output.file(engine, path, source);
    Result<?> result = answer.get();
    if (file != null) {
      file.write(staging -> CsvText.write(result, staging));
    }
    terminal.warn(result.warnings());
    terminal.print(result, file != null);
    return result;
  }
}
