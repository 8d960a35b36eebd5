package dev.qrp.app.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.qrp.app.io.output.CsvText;
import dev.qrp.app.io.tables.Tables;
import dev.qrp.app.testing.Run;
import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** Files as people save them give the rows of the clean file, or a message that names the cause. */
class TablesTest {
  private static final String CLEAN =
      "y,région,day\n1234.5,Nord,2024-01-13\n-2,Süd,2024-02-01\n,a b,\n";
  private static final List<String> EXPECTED =
      List.of("y,région,day", "1234.5,Nord,2024-01-13", "-2,Süd,2024-02-01", ",a b,");

  @TempDir Path folder;

  private Dataset<Row> read(Path file, String... flags) throws IOException {
    return Tables.read(
            Engine.of(Run.spark()),
            file.toString(),
            CommandLine.populateCommand(new ReadOptions(), flags),
            Read.ALL,
            true,
            Progress.silent())
        .dataset();
  }

  private List<String> lines(String text, Charset charset, String... flags) throws IOException {
    return lines(read(Files.write(folder.resolve("a [1].csv"), text.getBytes(charset)), flags));
  }

  private static List<String> lines(Dataset<Row> rows) {
    return Stream.concat(
            Stream.of(CsvText.line(List.of(rows.columns()))),
            rows.collectAsList().stream().map(CsvText::line))
        .toList();
  }

  private static String text(String... lines) {
    return String.join("\n", lines) + "\n";
  }

  private String refusal(String text) {
    return InputException.behind(catchThrowable(() -> lines(text, StandardCharsets.ISO_8859_1)))
        .orElseThrow()
        .getMessage();
  }

  static Stream<String> variants() {
    return Stream.concat(
        Stream.of(
            "\ufeff" + CLEAN,
            CLEAN.replace("\n", "\r\n"),
            CLEAN.replace('\n', '\r'),
            CLEAN.strip(),
            CLEAN.replace(',', '\t'),
            "sep=;\n" + CLEAN.replace(',', ';').replace("1234.5", "1.234,5"),
            CLEAN.replace("1234.5", "\"1,234.50\""),
            CLEAN.replace("1234.5", "$1 234.5").replace("-2", "(2)"),
            CLEAN.replace(",", " , "),
            "Wages, 2024\n\n" + CLEAN,
            "Wages,,\n,,\n" + CLEAN,
            CLEAN.replace("\n", "\n,,\n\n"),
            CLEAN.replace("\n", ",\n"),
            text(
                "\"\",y,région,day",
                "\"1\",1234.5,Nord,2024-01-13",
                "\"2\",-2,\"Süd\",2024-02-01",
                "\"3\",NA,a b,NA"),
            "y,région,day\n1,1234.5,Nord,2024-01-13\n2,-2,Süd,2024-02-01\n3,NA,a b,NA\n",
            CLEAN.replace("2024-01-13", "13/01/2024").replace("2024-02-01", "1/2/2024"),
            CLEAN.replace("2024-01-13", "1/13/24").replace("2024-02-01", "2/1/24"),
            CLEAN
                .replace("2024-01-13", "13-Jan-2024")
                .replace("2024-02-01", "\"February 1, 2024\""),
            CLEAN.replace("2024-01-13", "2024/01/13 00:00").replace("2024-02-01", "01.02.2024")),
        Stream.of("NA", "NaN", "NULL", "#N/A", ".")
            .map(word -> CLEAN.replace("\n,a", "\n" + word + ",a")));
  }

  @ParameterizedTest
  @MethodSource("variants")
  void aVariantGivesTheCleanRows(String text) throws IOException {
    assertThat(lines(text, UTF_8)).isEqualTo(EXPECTED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16", "x-UTF-16LE-BOM", "X-UTF-32BE-BOM", "windows-1252"})
  void anEncodingGivesTheCleanRows(String charset) throws IOException {
    assertThat(lines(CLEAN, Charset.forName(charset))).isEqualTo(EXPECTED);
  }

  @Test
  void utf16WithoutItsMarkNeedsTheFlag() throws IOException {
    assertThatThrownBy(() -> lines(CLEAN, Charset.forName("UTF-16LE")))
        .hasMessageContaining("--encoding");
    assertThat(lines(CLEAN, Charset.forName("UTF-16LE"), "--encoding=UTF-16LE"))
        .isEqualTo(EXPECTED);
  }

  @Test
  void quotedCellsKeepTheirText() throws IOException {
    assertThat(
            read(
                    Files.writeString(
                        folder.resolve("q.csv"),
                        text(
                            "y,g",
                            "1,\"a",
                            "",
                            "b\"",
                            "2,\"say \"\"hi\"\", ok\"",
                            "3,\"say \\\"hi\\\"\"",
                            "4,5\" nail",
                            "5,\"C:\\\"")))
                .collectAsList()
                .stream()
                .map(row -> row.get(1).toString()))
        .containsExactly("a\n\nb", "say \"hi\", ok", "say \"hi\"", "5\" nail", "C:\\");
  }

  @Test
  void whatIsAmbiguousIsRefusedWithTheFlagThatSettlesIt() throws IOException {
    assertThat(refusal("y;x\n1.234;1\n")).contains("1.234", "--decimal");
    assertThat(lines("y;x\n1.234;1\n", UTF_8, "--decimal=,")).endsWith("1234,1");
    assertThat(refusal("y,d\n1,01/02/2024\n")).contains("--date-order");
    assertThat(lines("y,d\n1,01/02/2024 1:05 PM\n", UTF_8, "--date-order=mdy"))
        .endsWith("1,2024-01-02T13:05");
    assertThat(refusal("1,2\n3,4\n")).contains("no header");
    assertThat(refusal("y,x\n1,2\n3\n4,5\n")).contains("line 3", "1 cell");
  }

  @Test
  void troubleBeyondTheSampleIsReportedWithItsLine() throws IOException {
    String many = "y,g\n" + "1.25,abcdefghijklmnopqrstuvwxyz\n".repeat(100_000);
    assertThat(refusal(many + "n/a?,a\n"))
        .contains("column \"y\"", "\"n/a?\"", "line 100002", "--na");
    assertThat(refusal(many + "1,\"open\n")).contains("line 100002", "--multiline");
    Dataset<Row> rows =
        read(Files.writeString(folder.resolve("many.csv"), many + "n/a?,a\n"), "--na=n/a?");
    assertThat(rows.rdd().getNumPartitions()).isEqualTo(2);
    assertThat(rows.count()).isEqualTo(100_001);
  }

  @Test
  void foldersAndOtherFormatsKeepTheirOrder() throws IOException {
    Dataset<Row> clean = read(Files.writeString(folder.resolve("clean.csv"), CLEAN));
    for (String format : List.of("parquet", "orc", "json", "csv")) {
      clean
          .repartitionByRange(3, functions.col("y").desc())
          .write()
          .format(format)
          .option("header", true)
          .option("compression", format.equals("csv") ? "gzip" : "none")
          .save(folder + "/" + format);
      assertThat(lines(read(folder.resolve(format)).select("y", "région", "day")))
          .isEqualTo(EXPECTED);
    }
    assertThat(
            InputException.behind(
                    catchThrowable(
                        () ->
                            lines(
                                read(
                                    Files.writeString(
                                        folder.resolve("a.json"),
                                        "{\"y\": 1}\n{\"y\": 2}\n{\"y\": \"oops\"}\n")))))
                .orElseThrow())
        .hasMessageContaining("oops");
  }

  @Test
  void aJsonArrayOverManyLinesIsRead() throws IOException {
    Path file = Files.writeString(folder.resolve("a.json"), "[\n {\"y\": 1},\n {\"y\": 2}\n]");
    assertThat(lines(read(file))).containsExactly("y", "1", "2");
  }

  @Test
  void textCannotRunInASpreadsheet() {
    assertThat(CsvText.line(RowFactory.create("=1+1", "@x", "-2+3", " +cmd", "a;=b", -2.0, "-2.5")))
        .isEqualTo("'=1+1,'@x,'-2+3,' +cmd,\"a;=b\",-2,-2.5");
  }
}
