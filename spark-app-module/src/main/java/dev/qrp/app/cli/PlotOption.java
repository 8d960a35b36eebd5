package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.app.io.output.Output;
import dev.qrp.common.InputException;
import java.io.IOException;
import java.util.Locale;
import picocli.CommandLine.Option;

/** The flag that draws a result. */
final class PlotOption {
  @Option(names = "--plot", paramLabel = "FILE.svg", order = 31, description = "Draw the result.")
  String path = "";

  boolean wanted() {
    if (!path.isEmpty() && !path.toLowerCase(Locale.ROOT).endsWith(".svg")) {
      throw InputException.of("--plot writes SVG, so its file must end in .svg, unlike %s.", path);
    }
    return !path.isEmpty();
  }

  void write(Engine engine, String svg) throws IOException {
    Output.file(engine, path).write(staging -> staging.write(svg + "\n"));
  }
}
