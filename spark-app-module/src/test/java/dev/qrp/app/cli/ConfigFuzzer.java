package dev.qrp.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.app.testing.OneLine;
import dev.qrp.service.NumberList;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;

/** Takes bytes as a config file through the flags of fit, and as a list of numbers. */
public final class ConfigFuzzer {
  private ConfigFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    OneLine.orResult(() -> NumberList.parse(new String(input, UTF_8)));
    OneLine.orResult(
        () -> {
          List<String> flags = new ArrayList<>(List.of("fit", "--input=in", "--output=out"));
          Map<String, List<String>> models = new LinkedHashMap<>();
          ConfigFile.parse("a.conf", input, flags, models);
          try {
            FitCommand command = new FitCommand();
            Main.parser(command).parseArgs(flags.stream().skip(1).toArray(String[]::new));
            command.check(new ConfigFile.Expanded(flags, flags, models));
          } catch (CommandLine.ParameterException refusal) {
            assertThat(Mistakes.describe(refusal).map(Terminal::printable).orElseThrow())
                .hasLineCount(1);
          }
        });
  }
}
