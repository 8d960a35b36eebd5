package dev.qrp.app.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.app.testing.Fitted;
import dev.qrp.app.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files whose cells have types, labels or zones, beside the text files that mean the same. */
class TypedFilesTest {
  private static final Path FAULTS = Run.ROOT.resolve("spark-app-module/src/test/resources/faults");

  @TempDir Path folder;

  /** Loading a model needs it. */
  @BeforeAll
  static void startSpark() {
    assertThat(Run.spark().version()).isNotEmpty();
  }

  private Run fit(String input, String formula) {
    return Run.of(
        "fit",
        "--input",
        FAULTS.resolve(input),
        "--formula",
        formula,
        "--taus=0.5",
        "--output",
        folder.resolve("fit"));
  }

  private Path predicted(Path input, String name, Object... flags) throws IOException {
    Path model = Fitted.median(folder, FAULTS.resolve("labels.csv"), "y ~ x").folder();
    Run.ok(
        Stream.concat(
                Stream.of(
                    "predict",
                    "--model",
                    model,
                    "--input",
                    input,
                    "--output",
                    folder.resolve(name)),
                Stream.of(flags))
            .toArray());
    return folder.resolve(name);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Surv(t, died) ~ x",
        "Surv(t, died != 0) ~ x",
        "y ~ x + I(educ > 8) + log(educ + 1)"
      })
  void aFormulaComputesWithTheCodesOfLabels(String formula) throws IOException {
    assertThat(Fitted.median(folder, FAULTS.resolve("labels.dta"), formula).coefficients())
        .isEqualTo(Fitted.median(folder, FAULTS.resolve("labels.csv"), formula).coefficients());
  }

  @Test
  void codesThatShareALabelAreNamedApart() throws IOException {
    Fitted labelled = Fitted.median(folder, FAULTS.resolve("labels.dta"), "y ~ x + county");
    assertThat(labelled.coefficients().values())
        .containsExactlyElementsOf(
            Fitted.median(folder, FAULTS.resolve("labels.csv"), "y ~ x + factor(county)")
                .coefficients()
                .values());
    assertThat(labelled.coefficients().keySet())
        .anyMatch(name -> name.matches("county.+ \\(\\d+\\)"));
  }

  @Test
  void aDoubtfulCellIsRefusedByItsRow() {
    fit("mixed.xlsx", "y ~ x").isRefusedWith("mixes times", "row");
    fit("commas.xlsx", "y ~ x").isRefusedWith("--decimal", "row 2");
    fit("zone.csv", "y ~ hour(at)").isRefusedWith("--zone");
  }

  @Test
  void aRowWithoutValuesIsKept() throws IOException {
    assertThat(Run.column(predicted(FAULTS.resolve("empty-rows.dta"), "scored.csv"), "x"))
        .hasSize(5)
        .startsWith("1.5", "", "2.5");
  }

  @Test
  void aShortDurationKeepsItsSign() throws IOException {
    assertThat(Run.column(predicted(FAULTS.resolve("negative.feather"), "scored.csv"), "x"))
        .map(Double::valueOf)
        .containsExactly(-0.0005, 0.0005);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--quiet", "--master=local[2]"})
  void aZonedTimeIsWrittenInMicroseconds(String flag) throws IOException {
    Path scored = predicted(FAULTS.resolve("far-date.parquet"), "scored", flag);
    try (Stream<Path> files = Files.list(scored);
        ParquetFileReader reader =
            ParquetFileReader.open(
                HadoopInputFile.fromPath(
                    new org.apache.hadoop.fs.Path(
                        files
                            .filter(file -> file.toString().endsWith(".parquet"))
                            .findFirst()
                            .orElseThrow()
                            .toString()),
                    new Configuration()))) {
      assertThat(reader.getFileMetaData().getSchema().getType("until").toString())
          .contains("int64", "TIMESTAMP(MICROS,true)");
    }
    assertThat(
            Run.spark()
                .read()
                .parquet(scored.toString())
                .selectExpr("max(until)")
                .first()
                .getInstant(0)
                .toString())
        .startsWith("9999-12-31");
  }

  /** The clock of Los Angeles shows 13:00 at each of these. */
  @ParameterizedTest
  @ValueSource(strings = {"2024-07-01 13:00", "2024-07-01T20:00:00Z", "2024-01-01T22:00:00+01:00"})
  void aModelKeepsItsZone(String time) throws IOException {
    Fitted fit =
        Fitted.median(
            folder, FAULTS.resolve("zone.csv"), "y ~ hour(at)", "--zone", "America/Los_Angeles");
    for (String flag : List.of("--quiet", "--master=local[2]")) {
      Path scored = folder.resolve("scored.csv");
      Run.ok(
          "predict",
          "--model",
          fit.folder(),
          "--input",
          Files.writeString(folder.resolve("new.csv"), "at\n" + time),
          "--output",
          scored,
          "--overwrite",
          flag);
      assertThat(Double.parseDouble(Run.column(scored, "q0.5").get(0)))
          .isCloseTo(fit.coefficients().get("(Intercept)") + 13 * 0.24932, within(1e-8));
    }
  }

  @Test
  void aLabelCanBeListedAsMissing() throws IOException {
    Path labelled = FAULTS.resolve("labels.dta");
    for (String formula : List.of("y ~ x + health", "y ~ x + I(health > 2)")) {
      assertThat(Fitted.median(folder, labelled, formula, "--na=refused").rows()).isEqualTo(295);
    }
  }

  @Test
  void timesWithAndWithoutOffsetsDoNotMix() throws IOException {
    Path mixed =
        Files.writeString(
            folder.resolve("mixed.csv"), "at,y\n2024-01-01 10:00+09:00,1\n2024-01-01 11:00,2\n");
    assertThat(Read.refusal(mixed, Read.ALL)).contains("line 3", "no offset");
  }

  @Test
  void aBareNaIsMissingWhenRowsAreScoredToo() throws IOException {
    Path rows = FAULTS.resolve("bare-na.csv");
    Path scored = folder.resolve("scored.csv");
    Run.ok(
        "predict",
        "--model",
        Fitted.median(folder, rows, "y ~ x + lump(g, 2)").folder(),
        "--input",
        rows,
        "--output",
        scored);
    assertThat(Run.column(scored, "q0.5").stream().filter(cell -> !cell.isEmpty())).hasSize(261);
  }

  @Test
  void aModelKeepsItsCodesForMissing() throws IOException {
    Path model =
        Fitted.median(folder, FAULTS.resolve("labels.csv"), "y ~ health", "--na=-9").folder();
    Path scored = folder.resolve("scored.csv");
    Run.ok(
        "predict", "--model", model, "--input", FAULTS.resolve("labels.csv"), "--output", scored);
    assertThat(Run.column(scored, "q0.5").stream().filter(cell -> !cell.isEmpty())).hasSize(295);
  }

  @Test
  void aRowOfTotalsIsRefused() throws IOException {
    String rows = "name,y\na,1.5\nb,2\nc,3\nd,4\ne,5\n";
    assertThat(
            Read.refusal(
                Files.writeString(folder.resolve("a.csv"), rows + "Total,15.5\n"), Read.ALL))
        .contains("totals");
    assertThat(
            Read.of(Files.writeString(folder.resolve("b.csv"), rows + "f,15\n"), Read.ALL).lines())
        .hasSize(7);
  }
}
