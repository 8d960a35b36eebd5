package dev.qrp.app;

import dev.qrp.app.cli.ConfigFuzzer;
import dev.qrp.app.io.text.DatesFuzzer;
import dev.qrp.app.io.text.DelimitedFuzzer;
import dev.qrp.app.io.text.NumbersFuzzer;
import dev.qrp.app.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Replays the inputs that the fuzzers start from, among them those that once failed. */
class FuzzSamplesTest {
  static Stream<Path> samples() throws IOException {
    try (Stream<Path> files =
        Files.walk(Run.ROOT.resolve("spark-app-module/src/test/resources/fuzz"))) {
      return files.filter(Files::isRegularFile).sorted().toList().stream();
    }
  }

  @ParameterizedTest
  @MethodSource("samples")
  void aSampleGivesAResultOrOneLine(Path sample) throws IOException {
    byte[] input = Files.readAllBytes(sample);
    switch (sample.getParent().getFileName().toString()) {
      case "DelimitedFuzzer" -> DelimitedFuzzer.fuzzerTestOneInput(input);
      case "NumbersFuzzer" -> NumbersFuzzer.fuzzerTestOneInput(input);
      case "DatesFuzzer" -> DatesFuzzer.fuzzerTestOneInput(input);
      case "ConfigFuzzer" -> ConfigFuzzer.fuzzerTestOneInput(input);
      default -> throw new AssertionError("no fuzzer for " + sample);
    }
  }
}
