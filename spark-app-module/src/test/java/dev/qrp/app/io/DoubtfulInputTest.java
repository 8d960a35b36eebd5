package dev.qrp.app.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.app.testing.Fitted;
import dev.qrp.app.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Inputs that could be read in two ways stop the run, until the user says which is meant. */
class DoubtfulInputTest {
  private static final Path FAULTS = Run.ROOT.resolve("spark-app-module/src/test/resources/faults");

  @TempDir Path folder;

  /** Loading a model needs it. */
  @BeforeAll
  static void startSpark() {
    assertThat(Run.spark().version()).isNotEmpty();
  }

  private Run fit(Object input, String formula, String... flags) {
    return Run.of(
        Stream.concat(
                Stream.of("fit", "--input", input, "--formula", formula, "--taus=0.5"),
                Stream.concat(Stream.of("--output", folder.resolve("fit")), Stream.of(flags)))
            .toArray());
  }

  private Path parts(String second) throws IOException {
    Path parts = Files.createDirectory(folder.resolve("parts"));
    Files.writeString(parts.resolve("rows.csv"), "y\n1\n");
    Files.createDirectories(parts.resolve(second).getParent());
    Files.writeString(parts.resolve(second), "y\n2\n");
    return parts;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "_south.csv",
        ".south.csv",
        "_south/a.csv",
        "rows.csv.bak",
        "rows.bak.csv",
        "rows.csv~",
        "rows - Copy.csv",
        "rows copy 2.csv",
        "Copy of rows.csv",
        "rows (1).csv",
        "more.csv.tmp"
      })
  void aFileWhoseRowsMayNotCountIsNamed(String name) throws IOException {
    Path parts = parts(name);
    assertThat(Read.refusal(parts, Read.ALL)).startsWith(name.replaceFirst("/.*", "") + " ");
    assertThat(Read.of(parts.resolve(name), Read.ALL).lines()).containsExactly("y", "2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"_SUCCESS", ".rows.csv.crc", "._rows.csv", ".DS_Store", ".git/HEAD"})
  void aMarkerIsSkippedQuietly(String name) throws IOException {
    Read read = Read.of(parts(name), Read.ALL);
    assertThat(read.lines()).containsExactly("y", "1");
    assertThat(read.warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"rows2.csv", "spectroscopy.csv", "sold.csv", "tables (1).csv"})
  void anOrdinaryNameIsRead(String name) throws IOException {
    assertThat(Read.of(parts(name), Read.ALL).lines()).containsExactly("y", "1", "2");
  }

  @Test
  void strayQuotesAreRefusedAtTheirLine() throws IOException {
    Path file = FAULTS.resolve("stray-quotes.csv");
    fit(file, "y ~ x", "--quiet").isRefusedWith("line 32", "--multiline");
    assertThat(Fitted.median(folder, file, "y ~ x", "--multiline").rows()).isEqualTo(62);
  }

  @Test
  void aCodeForMissingNeedsAnAnswer() throws IOException {
    Path file = FAULTS.resolve("code.csv");
    fit(file, "y ~ x", "--quiet").isRefusedWith("\"x\"", "--na=-999,", "--not-na=-999,");
    assertThat(Fitted.median(folder, file, "y ~ x", "--na=-999").coefficients().get("x"))
        .isCloseTo(2, within(0.1));
    assertThat(Fitted.median(folder, file, "y ~ x", "--not-na=-999").rows()).isEqualTo(301);
  }

  @Test
  void aListedCodeIsMissingInAnySpelling() throws IOException {
    Path file = Files.writeString(folder.resolve("a.csv"), "y,x\n1,-999.0\n2,-9.99e2\n3,4\n");
    assertThat(Read.of(file, Read.ALL, "--na=-999").lines())
        .containsExactly("y,x", "1,", "2,", "3,4");
  }

  @Test
  void aBareNaIsMissingUnlessItMayBeACode() throws IOException {
    Path words = Files.writeString(folder.resolve("a.csv"), "y,g\n1,low\n2,NA\n3,\"NA\"\n");
    assertThat(Read.of(words, Read.ALL).lines()).containsExactly("y,g", "1,low", "2,", "3,NA");
    Path codes = Files.writeString(folder.resolve("b.csv"), "y,g\n1,DE\n2,NA\n");
    fit(codes, "y ~ g", "--quiet").isRefusedWith("line 3", "--na=NA", "--not-na=NA");
    assertThat(Read.of(codes, Read.ALL, "--not-na=NA").lines()).endsWith("2,NA");
    assertThat(Read.of(codes, Read.ALL, "--na=NA").lines()).endsWith("2,");
  }

  @ParameterizedTest
  @ValueSource(strings = {"pmax(end - (day + 10), 0)", "pmin(end, day)", "I(end - min(day))"})
  void daysAreNotTakenFromSeconds(String term) {
    fit(FAULTS.resolve("late.csv"), "y ~ " + term, "--quiet").isRefusedWith("as.Date()");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "months.csv; y ~ fourier(m, 2); y ~ fourier(m, 2, period = 12)",
        "months.csv; y ~ fourier(m / 2, 2); y ~ fourier(m, 2, period = 12)",
        "late.csv; y ~ fourier(month(day), 2); y ~ fourier(month(day), 2, period = 12)",
        "late.csv; y ~ I(as.Date(end) - (day + 10)); y ~ I(as.Date(end) - day - 10)",
        "grades.csv; Surv(y, status) ~ x; Surv(y, status == 2) ~ x"
      })
  void twoSpellingsGiveOneFit(String input, String first, String second) throws IOException {
    assertThat(estimates(input, first)).containsExactly(estimates(input, second), within(1e-9));
  }

  private double[] estimates(String input, String formula) throws IOException {
    return Fitted.median(folder, FAULTS.resolve(input), formula).coefficients().values().stream()
        .mapToDouble(Double::doubleValue)
        .toArray();
  }
}
