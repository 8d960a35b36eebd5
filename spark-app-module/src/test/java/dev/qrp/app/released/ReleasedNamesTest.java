package dev.qrp.app.released;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.app.testing.Run;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionEvaluator;
import dev.qrp.ml.QuantileRegressionModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fails when a name of an earlier release is gone. The README beside the records says more. */
class ReleasedNamesTest {
  private static final Path MODULE = Run.ROOT.resolve("spark-app-module");
  private static final Path RECORDS = MODULE.resolve("src/test/resources/released");

  private static final Set<String> present = new TreeSet<>();

  @BeforeAll
  static void listThePresentNames(@TempDir Path scratch) throws Exception {
    Outputs outputs = new Outputs(scratch);
    for (String call : lines(RECORDS.resolve("calls.txt"))) {
      present.addAll(outputs.of(call));
    }
    QuantileRegressionModel model = QuantileRegressionModel.load(scratch + "/fit/model");
    Stream.of(
            Signatures.ofPublicApi(),
            Choices.flags(),
            Stream.of(new QuantileRegression(), model, new QuantileRegressionEvaluator())
                .flatMap(Choices::parameters),
            Outputs.columns(model.transform(Run.spark().sql("select 0.5 x1, 0.5 w")).columns())
                .stream()
                .map(column -> "output transform: " + column),
            Pattern.compile("<mainClass>(.*)</mainClass>")
                .matcher(Files.readString(MODULE.resolve("pom.xml")))
                .results()
                .map(found -> "jar: main class " + found.group(1)))
        .forEach(names -> names.forEach(present::add));

    Set<String> unrecorded = new TreeSet<>(present);
    unrecorded.removeAll(released());
    Files.write(Files.createDirectories(MODULE.resolve("target")).resolve("new.names"), unrecorded);
  }

  private static List<String> lines(Path file) throws IOException {
    return Files.readAllLines(file).stream()
        .filter(line -> !line.isBlank() && !line.startsWith("#"))
        .toList();
  }

  private static Set<String> released() throws IOException {
    Set<String> names = new TreeSet<>();
    try (Stream<Path> files = Files.list(RECORDS)) {
      for (Path file : files.filter(each -> each.toString().endsWith(".names")).toList()) {
        names.addAll(lines(file));
      }
    }
    return names;
  }

  private static List<String> goneFrom(Set<String> names) throws IOException {
    return released().stream().filter(name -> !names.contains(name)).toList();
  }

  @Test
  void everyReleasedNameIsStillThere() throws IOException {
    assertThat(present).filteredOn(name -> name.startsWith("refused ")).isEmpty();
    assertThat(goneFrom(present)).as("released names that are gone").isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "java dev.qrp.ml.Target: derivative(String, int) -> Target",
        "java dev.qrp.ml.LevelScore: new(double, double, double, double)",
        "java dev.qrp.spark.Registrator: new()",
        "jar: main class dev.qrp.app.cli.Main",
        "parameter QuantileRegression: draws = 2000",
        "flag fit: --cluster VALUE",
        "output se=nid: runs",
        "output curve: column 7 band_lower",
        "output fit: fit.json field .levels[].remainder is NUMBER"
      })
  void theLossOfEachKindOfNameIsNoticed(String name) throws IOException {
    Set<String> fewer = new TreeSet<>(present);
    assertThat(fewer.remove(name)).isTrue();
    assertThat(goneFrom(fewer)).contains(name);
  }
}
