package dev.qrp.app.io;

import dev.qrp.app.io.output.CsvText;
import dev.qrp.app.io.tables.Tables;
import dev.qrp.app.testing.OneLine;
import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Takes bytes as edits to one of the files of another program, or of Parquet: three for each, a
 * place and a value.
 */
public final class ForeignFuzzer {
  private static final List<String> FILES =
      List.of(
          "pandas-114.dta",
          "pandas-117.dta",
          "haven.dta",
          "haven.sav",
          "pandas.parquet",
          "v2.parquet",
          "split.parquet");

  private ForeignFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    if (input.length == 0) {
      return;
    }
    byte[] bytes =
        Files.readAllBytes(
            Path.of(
                System.getProperty("qrp.root"),
                "spark-app-module/src/test/resources/formats",
                FILES.get((input[0] & 255) % FILES.size())));
    for (int at = 1; at + 2 < input.length; at += 3) {
      bytes[((input[at] & 255) << 8 | (input[at + 1] & 255)) % bytes.length] = input[at + 2];
    }
    Path file = Files.write(Files.createTempFile("qrp", ".data"), bytes);
    try {
      OneLine.orResult(
          () ->
              Tables.read(
                      new Engine(
                          () -> {
                            throw new InputException("it needs Spark.");
                          },
                          false),
                      file.toString(),
                      new ReadOptions(),
                      Read.AS_TEXT,
                      true,
                      Progress.silent())
                  .collect()
                  .forEach(CsvText::line));
    } finally {
      Files.delete(file);
    }
  }
}
