package dev.qrp.app.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.app.io.output.CsvText;
import dev.qrp.app.testing.Run;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A folder or a glob gives all of its rows, or says what it leaves out. */
class FoldersTest {
  @TempDir Path folder;

  private void write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text);
  }

  private void parquet(String name, String... columns) {
    Run.spark().range(0, 1, 1, 1).selectExpr(columns).write().parquet(folder + "/" + name);
  }

  @Test
  void keysAreColumns() throws IOException {
    write("year=2023/place=a%2Fb+c/0.csv", "y\n1\n");
    write("year=2024/place=S%C3%BCd/0.csv", "y\n2\n");
    write("year=__HIVE_DEFAULT_PARTITION__/0.csv", "y\n3\n");
    List<String> all = List.of("y,year,place", "1,2023,a/b+c", "2,2024,Süd", "3,,");
    assertThat(Read.of(folder, Read.ALL).lines()).isEqualTo(all);
    assertThat(Read.of(folder + "/year=*", Read.ALL).lines()).isEqualTo(all);
    assertThat(Read.of(folder + "/year=2024", Read.ALL).lines())
        .containsExactly("y,place", "2,Süd");
    assertThat(Read.of(folder + "/year=2024", Read.formula("y ~ year")).lines())
        .containsExactly("y,year", "2,2024");
  }

  @Test
  void keysKeepTheirTextInParquetToo() throws IOException {
    parquet("v=1.1", "1 as y");
    parquet("v=1.10/late", "2 as y");
    assertThat(Read.of(folder, Read.formula("y ~ factor(v)")).lines())
        .containsExactly("y,v", "1,1.1", "2,1.10");
  }

  @Test
  void textFilesMatchByName() throws IOException {
    write("a.csv", "y,x\n1,2\n");
    write("b.csv", "Exported today\n\nnote,X,y\nhi,4,3\n");
    write("c.csv", "\n");
    Files.writeString(folder.resolve("d.csv"), "x,y\n6,5\n", StandardCharsets.UTF_16);
    assertThat(Read.of(folder, Read.formula("y ~ x")).lines())
        .containsExactly("y,x", "1,2", "3,4", "5,6");
    assertThat(Read.of(folder, Read.AS_TEXT).lines())
        .containsExactly("y,x,note", "1,2,", "3,4,hi", "5,6,");
    assertThat(Read.refusal(folder, Read.formula("y ~ note"))).contains("no column \"note\"");
    write("readme.txt", "These are the data.\n");
    assertThat(Read.refusal(folder, Read.formula("y ~ x"))).contains("readme.txt has no column");
  }

  @Test
  void filesThatAreNotSampledMatchByNameToo() throws IOException {
    for (int i = 100; i < 220; i++) {
      write(i + ".csv", i % 3 == 0 ? "y,x\n" + i + ",0\n" : "x,y\n0," + i + "\n");
    }
    assertThat(Read.of(folder, Read.ALL).rows().select("y").as(Encoders.DOUBLE()).collectAsList())
        .isEqualTo(IntStream.range(100, 220).mapToObj(i -> (double) i).toList());
    write("101.csv", "x,y,z\n0,101,1\n");
    assertThat(Read.refusal(folder, Read.ALL)).contains("101.csv", "\"z\"");
  }

  @Test
  void markersAndUncommittedFilesAreSkippedInAGlobToo() throws IOException {
    write("sub/a.csv", "y\n1\n");
    for (String name :
        List.of("sub/.a.csv.crc", "sub/_SUCCESS", "sub/~$a.csv", "_temporary/d.csv")) {
      write(name, "y\n2\n");
    }
    for (String pattern : List.of("", "/*", "/*/*", "/{sub,sub,_temporary}/*")) {
      Read read = Read.of(folder + pattern, Read.ALL);
      assertThat(read.lines()).containsExactly("y", "1");
      assertThat(String.join(" ", read.warnings())).contains("_temporary");
    }
    assertThat(Read.of(folder + "/_temporary/*", Read.ALL).lines()).containsExactly("y", "2");
    write("sub/c.csv.tmp", "y\n2\n");
    assertThat(Read.refusal(folder + "/*/*", Read.ALL)).contains("sub/c.csv.tmp", "unfinished");
    assertThat(Read.of(folder + "/sub/c.csv.tmp", Read.ALL).lines()).containsExactly("y", "2");
  }

  @Test
  void parquetSchemasMerge() throws IOException {
    parquet("a", "1 as y", "cast(0.5 as float) as x", "date'2024-01-13' as day", "1 as code");
    parquet(
        "b",
        "'u' as code",
        "2L as X",
        "5000000000L as y",
        "timestamp'2024-01-14 10:00:00Z' as day",
        "7 as z");
    Read read = Read.of(folder, Read.formula("y ~ x + day + z"));
    assertThat(read.rows().drop("day").collectAsList().stream().map(CsvText::line))
        .containsExactly("1,0.5,", "5000000000,2,7");
    assertThat(read.rows().schema().apply("day").dataType()).isEqualTo(DataTypes.TimestampType);
    assertThat(read.warnings())
        .singleElement()
        .asString()
        .startsWith("a/part-")
        .contains("no column \"z\"");
    assertThat(Read.refusal(folder, Read.formula("y ~ code")))
        .contains("int in a/", "string in b/");
    assertThat(
            Read.of(folder, Read.AS_TEXT)
                .rows()
                .select("code")
                .as(Encoders.STRING())
                .collectAsList())
        .containsExactly("1", "u");
    write("c.csv", "y,x\n1,2\n3,4\n5,6\n");
    assertThat(Read.refusal(folder, Read.ALL)).contains("c.csv is not a whole Parquet file");
  }

  @Test
  void manyParquetFilesKeepTheirOrder() throws IOException {
    Run.spark().range(0, 70, 1, 35).write().mode("overwrite").parquet(folder.toString());
    assertThat(Read.of(folder, Read.ALL).lines().stream().skip(1))
        .isEqualTo(IntStream.range(0, 70).mapToObj(String::valueOf).toList());
  }

  @ParameterizedTest
  @CsvSource({
    "_delta_log/0.json, Delta",
    ".hoodie/hoodie.properties, Hudi",
    "metadata/v1.metadata.json, Iceberg"
  })
  void aTableWithALogIsNeverReadAsPlainFiles(String log, String format) throws IOException {
    write("table/k=1/a.csv", "y\n1\n");
    write("table/" + log, "{}");
    for (String path :
        List.of("", "/table", "/table/*", "/table/k=1", "/table/k=1/*.csv", "/*/*/*.csv")) {
      assertThat(Read.refusal(folder + path, Read.ALL)).as(path).contains(format, "removed rows");
    }
  }

  @Test
  void aStreamsFolderGivesOnlyItsCommittedFiles() throws Exception {
    parquet("source", "1 as y");
    Run.spark()
        .readStream()
        .schema("y int")
        .parquet(folder + "/source")
        .writeStream()
        .option("checkpointLocation", folder + "/state")
        .trigger(Trigger.AvailableNow())
        .start(folder + "/sink")
        .awaitTermination();
    parquet("sink/failed", "2 as y");
    assertThat(Read.of(folder + "/sink", Read.ALL).lines()).containsExactly("y", "1");
  }
}
