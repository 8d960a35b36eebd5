package dev.qrp.app.io.text;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.Read;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.app.io.output.CsvText;
import dev.qrp.app.testing.OneLine;
import dev.qrp.common.Progress;
import dev.qrp.data.Kind;
import dev.qrp.source.Batch;
import dev.qrp.source.Needs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Takes bytes through detection, typing and parsing. The first byte chooses the call. */
public final class DelimitedFuzzer {
  private static final List<Needs> CALLS =
      List.of(
          Read.ALL,
          Read.AS_TEXT,
          Read.formula("y ~ x + factor(g)", "id"),
          Read.formula("y ~ ."),
          new Needs(List.of("x"), Map.of("x", Kind.DATE), List.of(), Needs.Others.TYPED));

  private DelimitedFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    if (input.length > 0) {
      int call = Byte.toUnsignedInt(input[0]);
      OneLine.orResult(
          () ->
              read(
                  Arrays.copyOfRange(input, 1, input.length),
                  CALLS.get(call % CALLS.size()),
                  call >= 128));
    }
  }

  /** With {@code partial}, half of the bytes lie beyond the sample. */
  private static void read(byte[] bytes, Needs needs, boolean partial) throws IOException {
    ReadOptions options = new ReadOptions();
    byte[] head = partial ? Arrays.copyOf(bytes, bytes.length / 2) : bytes;
    Optional<TextSample> sample =
        TextSample.of("a.csv", head, !partial, options, "", needs.names());
    if (sample.isEmpty()) {
      return;
    }
    Dialect dialect = sample.get().dialect();
    TextTable table =
        TextTable.of(
            List.of(sample.get().excerpt()),
            sample.get().delimiter(),
            !partial,
            Map.of(),
            options,
            needs,
            open -> parser(open, dialect, bytes).spellings(),
            Progress.silent());
    RowParser parser = parser(table, dialect, bytes);
    int rows = 0;
    for (Batch batch = parser.batch(); batch.rows() > 0; batch = parser.batch()) {
      IntStream.range(0, batch.rows()).mapToObj(batch::row).forEach(CsvText::line);
      rows += batch.rows();
    }
    if (!partial) {
      assertThat(rows)
          .as("the rows that the task finds, against the sample's")
          .isEqualTo(sample.get().rows().size());
    }
  }

  private static RowParser parser(TextTable table, Dialect dialect, byte[] bytes) {
    DataFile file = new DataFile(URI.create("file:/a.csv"), "a.csv", bytes.length, Map.of());
    try {
      Lines lines =
          Lines.of(new ByteArrayInputStream(bytes), false, bytes.length, dialect.encoding());
      return new RowParser(table, file, dialect, lines, false, () -> 0, () -> {});
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }
}
