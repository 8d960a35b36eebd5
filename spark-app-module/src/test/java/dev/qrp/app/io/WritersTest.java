package dev.qrp.app.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.app.testing.Fitted;
import dev.qrp.app.testing.Run;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * One table as several programs save it. scripts/reference/write-tables writes the files, and
 * quantreg's fit.
 */
class WritersTest {
  private static final Path FILES = Run.ROOT.resolve("spark-app-module/src/test/resources/writers");

  @TempDir Path folder;

  private void assertQuantregsFit(Path input) throws IOException {
    Fitted fit =
        Fitted.median(folder, input, "y ~ x + g + factor(k) + factor(id) + flag + day + at");
    List<Row> expected =
        Run.spark()
            .read()
            .option("header", true)
            .option("escape", "\"")
            .schema("term string, median double, rows long")
            .csv(FILES + "/expected.csv")
            .collectAsList();
    Map<String, Double> found = fit.coefficients();
    assertThat(fit.rows()).isEqualTo(expected.get(0).getLong(2));
    assertThat(found).hasSameSizeAs(expected);
    for (Row row : expected) {
      assertThat(found.get(row.getString(0).replace("1e+05", "100000")))
          .as(row.getString(0))
          .isCloseTo(row.getDouble(1), within(1e-7 * Math.abs(row.getDouble(1))));
    }
    assertThat(fit.warnings()).doesNotContain("--");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pandas.csv",
        "pandas.tsv.gz",
        "pandas.parquet",
        "pandas.jsonl",
        "arrow-int96.parquet",
        "arrow-by-id",
        "arrow-by-k",
        "r.csv",
        "r-semicolons.csv",
        "r-table.txt",
        "r-tabs.txt"
      })
  void aFileGivesQuantregsFit(String name) throws IOException {
    assertQuantregsFit(FILES.resolve(name));
  }

  @ParameterizedTest
  @ValueSource(strings = {"csv", "parquet", "orc", "json"})
  void sparksFolderGivesQuantregsFit(String format) throws IOException {
    Path written = folder.resolve(format);
    Run.spark()
        .read()
        .parquet(FILES + "/arrow-int96.parquet")
        .write()
        .format(format)
        .option("header", true)
        .partitionBy("g", "flag")
        .save(written.toString());
    assertQuantregsFit(written);
  }

  @ParameterizedTest
  @ValueSource(strings = {"pandas.csv", "pandas.parquet", "r.csv", "r-table.txt"})
  void aDotLeavesOutRowNamesButPredictKeepsThem(String name) throws IOException {
    assertThat(Read.of(FILES.resolve(name), Read.formula("y ~ .")).lines())
        .startsWith("y,x,g,k,id,flag,day,at");
    assertThat(Read.of(FILES.resolve(name), Read.AS_TEXT).rows().columns()).hasSize(9);
  }

  @Test
  void typesThatSparkRefusesAreRead() throws IOException {
    Path file = FILES.resolve("odd-types.parquet");
    Read carried = Read.of(file, Read.AS_TEXT);
    String uuid = "00000000-0000-0000-0000-00000000000";
    assertThat(carried.lines())
        .containsExactly(
            "y,millis,micros,nanos,local,zoned,uuid,nothing",
            "1,00:00:01.5,00:00:01.5,00:00:01.5,2023-11-14T22:13:20.123456789,2023-11-14T22:13:20.123456789Z,"
                + uuid
                + "0,",
            "2,,,,,," + uuid + "1,",
            "3,13:45:00,13:45:00,13:45:00,1969-12-31T23:59:59.999999999,1969-12-31T23:59:59.999999999Z,"
                + uuid
                + "2,",
            "4,23:59:59,23:59:59,23:59:59,1970-01-01T00:00,1970-01-01T00:00:00Z," + uuid + "3,",
            "5,06:00:00,06:00:00,06:00:00,1970-01-01T00:00:00.000001,1970-01-01T00:00:00.000001Z,"
                + uuid
                + "4,");
    assertThat(carried.warnings()).singleElement().asString().contains("\"times\"", "left out");
    assertThat(Read.of(file, Read.formula("millis ~ micros + nanos + zoned")).lines())
        .startsWith(
            "millis,micros,nanos,zoned",
            "1.5,1.5,1.5,2023-11-14T22:13:20.123456Z",
            ",,,",
            "49500,49500,49500,1969-12-31T23:59:59.999999Z");
    assertThat(Read.refusal(file, Read.ALL)).contains("\"times\"");
  }

  @Test
  void halfPrecisionIsReadExactly() throws IOException {
    Path file = FILES.resolve("half-floats.parquet");
    if (Run.spark().version().startsWith("3.")) {
      assertThat(Read.refusal(file, Read.ALL)).contains("\"y\"", "cannot read");
    } else {
      assertThat(Read.of(file, Read.ALL).rows().as(Encoders.DOUBLE()).collectAsList())
          .containsExactly(0.5, -2.0, 65504.0, 0x1p-24, 0.0);
    }
  }
}
