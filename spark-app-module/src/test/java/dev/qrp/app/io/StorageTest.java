package dev.qrp.app.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.qrp.app.io.output.Output;
import dev.qrp.app.io.output.TableOutput;
import dev.qrp.app.testing.Run;
import dev.qrp.source.Source;
import dev.qrp.storage.Location;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Paths and settings that a cluster brings. scripts/checks/storage runs against the real services.
 */
class StorageTest {
  private static final List<String> ENTRIES = List.of("fit.json", "model/a", "model/b");

  @TempDir Path folder;
  private final List<String> changed = new ArrayList<>();

  private void set(String key, String value) {
    Run.spark().conf().set(key, value);
    changed.add(key);
  }

  @AfterEach
  void restore() {
    changed.forEach(key -> Run.spark().conf().unset(key));
    CopyingStore.STEPS_LEFT.set(Integer.MAX_VALUE);
  }

  private static void writeFit(String path, String text) throws IOException {
    Output.fit(Engine.of(Run.spark()), path, true)
        .write(
            staging -> {
              for (String entry : ENTRIES) {
                staging.child(entry).write(text);
              }
            });
  }

  @Test
  void aReplacementCutAtAnyStepOnACopyingStoreLeavesOneWholeOutput() throws IOException {
    set("fs.copying.impl", CopyingStore.class.getName());
    Set<String> outcomes = new TreeSet<>();
    Throwable cut;
    int steps = 0;
    do {
      Path fit = folder.resolve(steps + "/fit");
      String path = "copying://" + fit;
      writeFit(path, "old");
      Files.writeString(fit.resolve("notes.txt"), "mine");
      CopyingStore.STEPS_LEFT.set(steps++);
      cut = catchThrowable(() -> writeFit(path, "new"));
      if (cut != null) {
        assertThat(Read.refusal(path, Read.ALL)).contains("being replaced");
      }
      CopyingStore.STEPS_LEFT.set(Integer.MAX_VALUE);
      Output.fit(Engine.of(Run.spark()), path, true);
      String outcome = Files.readString(fit.resolve("fit.json"));
      ENTRIES.forEach(entry -> assertThat(fit.resolve(entry)).hasContent(outcome));
      assertThat(fit.resolve("notes.txt")).hasContent("mine");
      outcomes.add(outcome + (cut == null ? "" : " after a cut"));
    } while (cut != null);
    assertThat(outcomes).containsExactly("new", "new after a cut", "old after a cut");
  }

  @Test
  void aFileIsReplacedWhereARenameOverItThrows() throws IOException {
    set("fs.copying.impl", CopyingStore.class.getName());
    for (String text : List.of("old", "new")) {
      Output.file(Engine.of(Run.spark()), "copying://" + folder + "/a.csv", true)
          .write(staging -> staging.write(text));
    }
    assertThat(folder.resolve("a.csv")).hasContent("new");
    assertThat(folder.toFile().list()).containsExactly("a.csv");
  }

  @Test
  void localPathsWorkUnderAnotherDefaultSystemWithCompressionAndColons() throws IOException {
    // Any use of this default system fails, since nothing implements it.
    set("fs.defaultFS", "absent:///");
    set("mapreduce.output.fileoutputformat.compress", "true");
    String base = "file://" + folder;
    Run.ok(
        "fit",
        "--input",
        Run.ENGEL.toUri(),
        "--formula",
        "foodexp ~ income",
        "--taus",
        "0.5",
        "--se",
        "none",
        "--output",
        base + "/fit 12:30");
    assertThat(folder.resolve("fit 12:30/fit.json")).exists();
    Run.ok(
        "predict",
        "--model",
        base + "/fit 12:30",
        "--input",
        Run.ENGEL.toUri(),
        "--output",
        base + "/at 12:30.csv");
    // predict(rq(foodexp ~ income, 0.5, engel))[1]
    assertThat(Run.column(folder.resolve("at 12:30.csv"), "q0.5"))
        .hasSize(235)
        .first()
        .asString()
        .startsWith("316.84");
  }

  @Test
  void aColonIsPartOfAName() throws IOException {
    assertThat(Location.of(Run.spark(), "run:1.csv").path().toUri().getPath())
        .isEqualTo(Path.of("run:1.csv").toAbsolutePath().toString());
    assertThat(Read.of(Files.writeString(folder.resolve("a:b.csv"), "y\n1\n"), Read.ALL).lines())
        .containsExactly("y", "1");
    Path parquet =
        Files.copy(
            Run.ROOT.resolve("spark-app-module/src/test/resources/writers/odd-types.parquet"),
            folder.resolve("a:b.parquet"));
    assertThat(Read.of(parquet, Read.formula("y ~ micros")).lines())
        .startsWith("y,micros", "1,1.5");
    new TableOutput(Engine.of(Run.spark()), folder + "/c:d", false)
        .write(Source.of(Run.spark().range(1)), List.of());
    assertThat(Read.of(folder + "/c:d", Read.ALL).lines()).containsExactly("id", "0");
  }

  @Test
  void aMissingConnectorIsNamed() {
    assertThat(Read.refusal("s3a://bucket/data", Read.ALL))
        .contains("--packages org.apache.hadoop:hadoop-aws:3.");
    assertThat(Read.refusal("s3://bucket/data", Read.ALL)).contains("s3a://");
  }
}
