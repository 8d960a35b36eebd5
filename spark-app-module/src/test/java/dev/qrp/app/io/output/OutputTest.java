package dev.qrp.app.io.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.qrp.app.io.Engine;
import dev.qrp.app.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputTest {
  @TempDir Path folder;

  private static void writeFit(Path path, String text) throws IOException {
    Output.fit(Engine.of(Run.spark()), path.toString(), true)
        .write(
            staging -> {
              staging.child("model/data").write(text);
              staging.child("fit.json").write(text);
            });
  }

  /** Writes half of a fit, says so, and waits to be killed. */
  public static void main(String[] arguments) throws IOException {
    Output.fit(Engine.of(Run.spark()), arguments[0], true)
        .write(
            staging -> {
              staging.child("fit.json").write("half");
              System.out.println("writing");
              System.in.readAllBytes();
            });
  }

  @Test
  void aDriverKilledWhileItWritesLeavesTheEarlierOutput() throws IOException, InterruptedException {
    Path fit = folder.resolve("fit");
    writeFit(fit, "old");
    Process driver =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin/java").toString(),
                "@" + Run.ROOT.resolve("conf/jvm.options"),
                "-Dqrp.root=" + Run.ROOT,
                "-Djava.io.tmpdir=" + folder,
                "-cp",
                System.getProperty("java.class.path"),
                OutputTest.class.getName(),
                fit.toString())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try {
      assertThat(driver.inputReader(UTF_8).lines().anyMatch("writing"::equals)).isTrue();
    } finally {
      driver.destroyForcibly().waitFor();
    }
    assertThat(fit.resolve("fit.json")).hasContent("old");
    assertThat(fit.resolve("model/data")).hasContent("old");
  }

  @Test
  void aReplacementCutBetweenItsRenamesIsUndone() throws IOException {
    writeFit(folder.resolve("fit"), "old");
    Files.move(folder.resolve("fit"), folder.resolve(".fit.previous"));
    assertThatThrownBy(() -> Output.fit(Engine.of(Run.spark()), folder + "/fit", false))
        .hasMessageContaining("--overwrite");
    assertThat(folder.resolve("fit/fit.json")).hasContent("old");
  }

  @Test
  void overwritingReplacesOnlyAFit() throws IOException {
    writeFit(folder.resolve("fit"), "old");
    Files.writeString(folder.resolve("fit/notes.txt"), "mine");
    writeFit(folder.resolve("fit"), "new");
    assertThat(folder.resolve("fit/fit.json")).hasContent("new");
    assertThat(folder.resolve("fit/notes.txt")).hasContent("mine");
    assertThat(folder.toFile().list()).containsExactly("fit");
    assertThatThrownBy(() -> writeFit(folder, "new")).hasMessageContaining("only replaces a fit");
  }
}
