package dev.qrp.app.io.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.app.io.Read;
import dev.qrp.app.io.output.CsvText;
import dev.qrp.source.Needs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cells keep their meaning, and identifiers their text, also beyond the sample. */
class CellsTest {
  /** So many rows, each with this padding, are more than is sampled. */
  private static final int MANY = 3000;

  private static final String WIDE = " ".repeat(TextSample.BYTES / MANY);

  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("a.csv"), text);
  }

  /** One byte for each letter. */
  private Path bytes(String text) throws IOException {
    return Files.writeString(folder.resolve("a.csv"), text, StandardCharsets.ISO_8859_1);
  }

  private Path column(String... cells) throws IOException {
    return file(
        "y\tv\n"
            + Stream.of(cells).map(cell -> "1.5\t" + cell + "\n").collect(Collectors.joining()));
  }

  private static List<String> cells(Read read) {
    return read.rows().select("v").collectAsList().stream().map(CsvText::line).toList();
  }

  @ParameterizedTest
  @CsvSource({
    "1.1, 1.10",
    "7, 007",
    "12000, 12E3",
    "250, 250.0",
    "1, +1",
    "0.12, 12%",
    "1, V1",
    "1234567890123456789, 1234567890123456788",
    "1.2.10, 1.02.10"
  })
  void factorsAndClustersKeepTheirText(String first, String late) throws IOException {
    Path file =
        file("y,v\n" + (WIDE + "1.5," + first + "\n").repeat(MANY) + "1.5," + late + "\n1.5,NA\n");
    for (Needs needs :
        List.of(
            Read.formula("y ~ factor(v)"),
            Read.formula("y ~ . - v + factor(V)"),
            Read.formula("y ~ .", "v"))) {
      assertThat(Read.of(file, needs).lines()).endsWith("1.5," + first, "1.5," + late, "1.5,");
    }
  }

  @Test
  void aFactorOfPlainNumbersStaysNumeric() throws IOException {
    Read read = Read.of(column("2.0", "10.0", "0.5", "NA"), Read.formula("y ~ factor(v)"));
    assertThat(read.rows().schema().apply("v").dataType()).isEqualTo(DataTypes.DoubleType);
    assertThat(read.warnings()).isEmpty();
  }

  @Test
  void spellingsThatMayBeOneAreFlagged() throws IOException {
    assertThat(Read.of(column("2", "2.0"), Read.formula("y ~ factor(v)")).warnings())
        .singleElement()
        .asString()
        .contains("--numeric");
    assertThat(cells(Read.of(column("2", "2.0"), Read.formula("y ~ factor(v)"), "--numeric=v")))
        .containsExactly("2", "2");
    assertThat(Read.of(column("1.1", "1.10"), Read.formula("y ~ v", "v")).warnings())
        .singleElement()
        .asString()
        .contains("\"1.10\" count as one");
  }

  @Test
  void unusedCellsComeBackAsTyped() throws IOException {
    List<String> typed =
        List.of(
            " padded ", "NA", "1.50", "-12%", "13/01/2024", "e\u0301", "TRUE", "-", "(3)", "1e3");
    assertThat(cells(Read.of(column(typed.toArray(String[]::new)), Read.AS_TEXT, "--na=1.50")))
        .isEqualTo(typed);
  }

  @Test
  void parquetOutputTypesOnlyWhatLosesNothing() throws IOException {
    Path file =
        file(
            "a,b,c,d,e\n"
                + (WIDE + "1.5,1.5,2024-01-13,TRUE,2024-01-13 10:00\n").repeat(MANY)
                + "NA,1.50,,false,\n");
    Read read = Read.of(file, new Needs(List.of(), Map.of(), List.of(), Needs.Others.TYPED));
    assertThat(read.rows().schema().simpleString())
        .isEqualTo("struct<a:double,b:string,c:date,d:boolean,e:timestamp_ntz>");
    assertThat(read.lines()).endsWith(",1.50,,false,");
  }

  @Test
  void aColumnThatTheFormulaRemovesIsNotChecked() throws IOException {
    assertThat(Read.of(column("1", "2", "oops"), Read.formula("y ~ . - v")).lines()).hasSize(4);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "29JAN2021 | 2021-01-29",
        "29jan2021 | 2021-01-29",
        "1Feb21 | 2021-02-01",
        "29-JAN-21 | 2021-01-29",
        "2021JAN29 | 2021-01-29",
        "FRIDAY, JANUARY 29, 2021 | 2021-01-29",
        "29JAN2021:00:00:00 | 2021-01-29",
        "29JAN21:13:45:10 | 2021-01-29T13:45:10",
        "29JAN2021:13:45:10.25 | 2021-01-29T13:45:10.250",
        "29jan2021 13:45:10 | 2021-01-29T13:45:10",
        "29JAN2021:01:45:10 PM | 2021-01-29T13:45:10",
        "2021-01-29t13:45:10z | 2021-01-29T13:45:10Z"
      })
  void datesFromSasAndStataAreRead(String cell, String expected) throws IOException {
    assertThat(cells(Read.of(column(cell, ".", ".a", "._"), Read.ALL)))
        .containsExactly(expected, "", "", "");
  }

  @ParameterizedTest
  @CsvSource({
    "2021m2, 2021-02-01",
    "2021Q3, 2021-07-01",
    "2021h2, 2021-07-01",
    "2021-02, 2021-02-01",
    "FEB2021, 2021-02-01"
  })
  void aPeriodIsADateOnRequest(String cell, String expected) throws IOException {
    assertThat(Read.refusal(column(cell), Read.ALL)).contains(cell, "--date");
    assertThat(cells(Read.of(column(cell, "20210129"), Read.ALL, "--date=v")))
        .containsExactly(expected, "2021-01-29");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "29 janv. 2021",
        "29MAI2021",
        "2021年1月29日",
        "2021w5",
        "13:45:10",
        "2021-01-29 13:45:10 CET",
        "Fri Jan 29 13:45:10 2021",
        "29-Okt-21",
        "20210129T134510",
        "31/31/2021"
      })
  void unknownDatesDoNotBecomeAFactorSilently(String cell) throws IOException {
    assertThat(Read.refusal(column(cell), Read.formula("y ~ v"))).contains(cell, "factor");
    assertThat(Read.of(column(cell), Read.formula("y ~ factor(v)")).warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"18-24", "May", "A12", "north east", "Mazda RX4", "1000-1999"})
  void ordinaryCategoriesGetNoWarning(String cell) throws IOException {
    assertThat(Read.of(column(cell), Read.ALL).warnings()).isEmpty();
  }

  @Test
  void writeTableIsReadWithAnyRowNames() throws IOException {
    String cars =
        """
        "y" "v"
        "Mazda RX4" 21 "NA"
        "Fiat" NA NA
        "Volvo" 3 "C:\\"
        """;
    assertThat(Read.of(file(cars), Read.ALL).lines())
        .containsExactly("y,v", "21,NA", ",", "3,C:\\");
    assertThat(Read.of(file("\"y\"\n\"7\" 21\n\"3\" 22\n"), Read.formula("y ~ 1")).lines())
        .containsExactly("y", "21", "22");
    assertThat(Read.of(file("   y     v\n 1.5    a\n10.5    b  \n"), Read.ALL).lines())
        .containsExactly("y,v", "1.5,a", "10.5,b");
    assertThat(Read.of(file("y\n1 234\n2 345\n"), Read.formula("y ~ 1")).lines())
        .containsExactly("y", "1234", "2345");
    assertThat(Read.refusal(file("name,y\nSmith, Jo,1\nJones, Al,2\n"), Read.formula("y ~ name")))
        .contains("3 cells");
  }

  @Test
  void aByteThatDoesNotFitIsRefusedByItsLine() throws IOException {
    Path file =
        bytes(
            "r\u00c3\u00a9gion,y\n" + (WIDE + "S\u00c3\u00bcd,1\n").repeat(MANY) + "caf\u00e9,2\n");
    assertThat(Read.refusal(file, Read.ALL))
        .contains("line " + (MANY + 2), "not UTF-8", "--encoding");
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, é",
    "UTF-8, Süd",
    "UTF-8, £5",
    "UTF-8, 上海",
    "UTF-8, Łódź",
    "windows-1252, café",
    "windows-1252, Süd",
    "windows-1252, São Paulo",
    "windows-1252, Málaga"
  })
  void oneForeignWordIsEnoughToTellTheEncoding(String charset, String word) throws IOException {
    Read read =
        Read.of(
            bytes(
                new String(
                    ("v,y\nplain,1\nother,1\n" + word + ",2\n").getBytes(charset), ISO_8859_1)),
            Read.AS_TEXT);
    assertThat(read.lines()).endsWith(word + ",2");
    assertThat(read.warnings()).hasSize(charset.equals("UTF-8") ? 0 : 1);
  }

  @Test
  void aQuoteLeftOpenDoesNotSwallowRowsSilently() throws IOException {
    assertThat(Read.refusal(column("\"a", "b", "c\""), Read.ALL))
        .contains("line 2", "look like rows");
    assertThat(Read.refusal(column("\"a", "b", "\"c\""), Read.ALL))
        .contains("line 2", "never closed");
  }

  /** Random cells of awkward letters, quoted as RFC 4180 says or as Spark does. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anyQuotedTextComesBack(boolean backslash) throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    String letters = backslash ? "ab\"\\, ;" : "ab\"\\, ;\n";
    List<String> cells =
        Stream.generate(
                () ->
                    random
                        .ints(random.nextInt(1, 7), 0, letters.length())
                        .mapToObj(at -> letters.substring(at, at + 1))
                        .collect(Collectors.joining()))
            .limit(3000)
            .toList();
    String text =
        cells.stream()
            .map(
                cell ->
                    backslash
                        ? cell.replace("\\", "\\\\").replace("\"", "\\\"")
                        : cell.replace("\"", "\"\""))
            .map(cell -> "1,\"" + cell + "\",\"z\"\n")
            .collect(Collectors.joining("", "y,v,w\n", ""));
    assertThat(
            Read.of(file(text), Read.AS_TEXT, "--multiline")
                .rows()
                .select("v")
                .as(Encoders.STRING())
                .collectAsList())
        .isEqualTo(cells);
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n", "\r"})
  void piecesShareOutEveryLineOnce(String end) throws IOException {
    List<String> lines = List.of("a", "", "bcd", "é", "last");
    byte[] bytes = String.join(end, lines).getBytes(UTF_8);
    for (int size = 1; size <= bytes.length; size++) {
      List<String> found = new ArrayList<>();
      for (int start = 0; start < bytes.length; start += size) {
        Lines piece =
            Lines.of(
                new ByteArrayInputStream(bytes, start, bytes.length),
                start > 0,
                size,
                Encoding.of(bytes, ""));
        for (String line; (line = piece.next()) != null; ) {
          found.add(line);
        }
      }
      assertThat(found).as("pieces of %d", size).isEqualTo(lines);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "2024-01-01 00:00:00, true",
    "2024-01-01T00:00:00.000Z, true",
    "1/13/2024 0:00, true",
    "29OCT2021:00:00:00, true",
    "2024-01-01 01:00:00, false",
    "2024-01-01T10:00:00Z, false",
    "2024-01-01 10:00, false",
    "29OCT2021:13:00:00, false",
    "2024-01-01 00:00:01, false",
    "2024-01-01 00:00:00+01:00, false"
  })
  void aTimeOnTheHourIsNotTakenForMidnight(String cell, boolean midnight) {
    assertThat(Dates.isMidnight(cell)).isEqualTo(midnight);
  }
}
