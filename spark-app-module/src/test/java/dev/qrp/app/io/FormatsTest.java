package dev.qrp.app.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.qrp.app.testing.Run;
import dev.qrp.common.Limits;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorOutputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorOutputStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One table gives one fit, whichever program wrote it. Its README says how each file was made. */
class FormatsTest {
  private static final Path FILES = Run.ROOT.resolve("spark-app-module/src/test/resources/formats");
  private static final String FORMULA = "y ~ x + I(dose > 0.2) + town + day + n + ";
  private static final String ORDERED = "factor(grade, levels = c('low', 'médium', 'high'))";
  @TempDir Path folder;

  private double[] fit(String file, String grade, String... flags) throws IOException {
    Run.ok(
        Stream.concat(
                Stream.of(
                    "fit",
                    "--input",
                    FILES.resolve(file),
                    "--formula",
                    FORMULA + grade,
                    "--taus",
                    0.5,
                    "--se",
                    "none",
                    "--overwrite",
                    "--output",
                    folder.resolve("fit")),
                Stream.of(flags))
            .toArray());
    return Files.readAllLines(folder.resolve("fit/coefficients.csv")).stream()
        .skip(1)
        .mapToDouble(line -> Double.parseDouble(line.replaceFirst(".*,0.5,([^,]*),.*", "$1")))
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pandas-114.dta",
        "pandas-117.dta",
        "pandas-118.dta",
        "pandas-119.dta",
        "haven.dta",
        "haven.sav",
        "haven.sas7bdat",
        "pandas.xlsx",
        "pandas.feather",
        "zstd.feather",
        "polars.feather",
        "pandas.parquet",
        "v2.parquet",
        "brotli.parquet",
        "lz4.parquet",
        "gzip.parquet",
        "split.parquet",
        "decimal.parquet"
      })
  void eachFormatGivesTheFitOfTheText(String file) throws IOException {
    assumeFalse(
        file.endsWith("feather") && Run.spark().version().startsWith("3."),
        "its Arrow has neither views of text nor compressed categories");
    assertThat(fit(file, file.matches(".*(xlsx|sas7bdat)") ? ORDERED : "grade"))
        .containsExactly(fit("pandas.csv", ORDERED), within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(strings = {"haven.sav", "split.parquet", "decimal.parquet"})
  void soDoesSpark(String file) throws IOException {
    assertThat(fit(file, "grade", "--master", "local[2]"))
        .containsExactly(fit("pandas.csv", ORDERED), within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pandas-114.dta",
        "haven.dta",
        "haven.sav",
        "haven.sas7bdat",
        "pandas.xlsx",
        "pandas.feather",
        "v2.parquet"
      })
  void aFileThatIsCutShortIsRefused(String name) throws IOException {
    byte[] bytes = Files.readAllBytes(FILES.resolve(name));
    Path cut = Files.write(folder.resolve(name), Arrays.copyOf(bytes, bytes.length * 4 / 5));
    assertThat(Read.refusal(cut, Read.ALL)).contains(name);
  }

  @Test
  void aDamagedPageIsNamed() throws IOException {
    byte[] bytes = Files.readAllBytes(FILES.resolve("v2.parquet"));
    bytes[60] ^= 1;
    Run.of(
            "fit",
            "--input",
            Files.write(folder.resolve("v2.parquet"), bytes),
            "--formula",
            "y ~ x",
            "--output",
            folder.resolve("fit"))
        .isRefusedWith("v2.parquet", "damaged");
  }

  @Test
  void labelsGiveWayToAFlagAndSheetsAreChosen() throws IOException {
    assertThat(
            Read.of(FILES.resolve("haven.dta"), Read.formula("y ~ grade"), "--numeric", "grade")
                .lines()
                .get(1))
        .isEqualTo("3,2.213");
    assertThat(Read.of(FILES.resolve("pandas.xlsx"), Read.ALL, "--sheet", "1").lines())
        .containsExactly("note", "about");
    assertThat(Read.refusal(FILES.resolve("pandas.xlsx"), Read.ALL, "--sheet", "Row"))
        .contains("Did you mean \"Rows\"");
  }

  @Test
  void durationsAreSecondsAndAnUnknownTypeIsLeftOut() throws IOException {
    assertThat(Read.of(FILES + "/?s.parquet", Read.formula("y ~ wait")).lines())
        .containsExactly("y,wait", "1,1.5", "2,2.5", "3,4", "4,7");
    Read rest = Read.of(FILES.resolve("unknown.parquet"), Read.AS_TEXT);
    assertThat(rest.lines()).containsExactly("y", "1", "2");
    assertThat(rest.warnings()).singleElement().asString().contains("\"id\"", "left out");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "y,x\n1,2\n# a note\n3,4\n#\n",
        "y,x\nPay,Years\n1,2\n3,4\n",
        "X,y,x\n1,1,2\n2,3,4\n",
        "y,street,x\n1,\"B\" Road,2\n3,Lane,4\n"
      })
  void whatIsNoDataIsPassedOver(String text) throws IOException {
    assertThat(
            Read.of(Files.writeString(folder.resolve("rows.csv"), text), Read.formula("y ~ x"))
                .lines())
        .containsExactly("y,x", "1,2", "3,4");
  }

  @ParameterizedTest
  @ValueSource(strings = {"xz", "zstd", "zip"})
  void compressedTextIsRead(String kind) throws IOException {
    Path file = folder.resolve("rows.csv." + kind);
    try (OutputStream raw = Files.newOutputStream(file);
        OutputStream out =
            kind.equals("xz")
                ? new XZCompressorOutputStream(raw)
                : kind.equals("zip")
                    ? new ZipOutputStream(raw)
                    : new ZstdCompressorOutputStream(raw)) {
      if (out instanceof ZipOutputStream zip) {
        zip.putNextEntry(new ZipEntry("rows.csv"));
      }
      out.write("y,x\n1,2\n".getBytes(UTF_8));
    }
    assertThat(Read.of(file, Read.ALL).lines()).containsExactly("y,x", "1,2");
  }

  @Test
  void aWorkbookThatExpandsBeyondTheHeapIsRefused() throws IOException {
    Path file = folder.resolve("large.xlsx");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
      zip.setLevel(1);
      zip.putNextEntry(new ZipEntry("xl/workbook.xml"));
      byte[] zeros = new byte[1 << 20];
      for (long size = 0; size <= Limits.localBytes() / 2; size += zeros.length) {
        zip.write(zeros);
      }
    }
    assertThat(Read.refusal(file, Read.ALL)).contains("expands to more than");
  }

  @Test
  void doubtfulColumnsAndEmptyPartsAreNamed() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("rows.csv"),
            IntStream.range(0, 40)
                .mapToObj(i -> i + "," + i + ".5 b," + (45_000 + i) + ",New\u00a0York\n")
                .collect(Collectors.joining("", "y,x,date,town\n", "")));
    assertThat(Read.refusal(file, Read.ALL)).contains("letters after them");
    assertThat(Read.of(file, Read.ALL, "--text=x").warnings())
        .anyMatch(line -> line.contains("serial numbers"));
    assertThat(Read.of(file, Read.formula("date ~ town"), "--date", "date").lines().get(1))
        .isEqualTo("2023-03-15,New York");
    Files.createFile(folder.resolve("part-1.parquet"));
    assertThat(Read.refusal(folder, Read.ALL)).contains("part-1.parquet has no bytes");
  }

  @Test
  void jsonIsUnwrappedAndItsBrokenLineIsNamed() throws IOException {
    assertThat(
            Read.of(
                    Files.writeString(
                        folder.resolve("a.json"), "{\n\"data\": [\n{\"y\": 1, \"x\": 2}\n]}"),
                    Read.formula("y ~ x"))
                .lines())
        .containsExactly("x,y", "2,1");
    assertThat(
            Read.refusal(
                Files.writeString(folder.resolve("b.json"), "{\"y\": 1}\n{\"y\": \n{\"y\": 3}\n"),
                Read.ALL))
        .contains("line 2 of b.json");
  }

  @ParameterizedTest
  @CsvSource({"metadata/v1.metadata.json, data", ".hoodie/hoodie.properties, americas/brazil"})
  void aFolderInsideATableIsRefused(String log, String inside) throws IOException {
    Files.createDirectories(folder.resolve(log).getParent());
    Files.createFile(folder.resolve(log));
    Files.copy(
        FILES.resolve("pandas.parquet"),
        Files.createDirectories(folder.resolve(inside)).resolve("a.parquet"));
    assertThat(Read.refusal(folder.resolve(inside), Read.ALL)).contains("removed rows");
  }

  @Test
  void predictWritesTheSameWithoutSpark() throws IOException {
    assertThat(fit("pandas.parquet", "grade")).isNotEmpty();
    List<List<String>> written = new ArrayList<>();
    for (String master : List.of("", "local[2]")) {
      Path output = folder.resolve("scored" + master.length());
      Run.ok(
          "predict",
          "--model",
          folder.resolve("fit"),
          "--input",
          FILES.resolve("decimal.parquet"),
          "--master=" + master,
          "--output",
          output);
      Dataset<Row> rows = Run.spark().read().parquet(output.toString());
      written.add(
          Stream.concat(
                  Stream.of(rows.schema().toDDL()),
                  rows
                      .withColumn("q0.5", functions.round(functions.col("`q0.5`"), 7))
                      .collectAsList()
                      .stream()
                      .map(Row::toString)
                      .sorted())
              .toList());
    }
    assertThat(written.get(0)).hasSize(61).isEqualTo(written.get(1));
  }

  @Test
  void editedFilesAreReadOrRefusedInOneLine() throws IOException {
    Random random = new Random(1);
    for (int attempt = 0; attempt < Integer.getInteger("qrp.edits", 200); attempt++) {
      byte[] edits = new byte[1 + 3 * (1 + random.nextInt(4))];
      random.nextBytes(edits);
      ForeignFuzzer.fuzzerTestOneInput(edits);
    }
  }
}
