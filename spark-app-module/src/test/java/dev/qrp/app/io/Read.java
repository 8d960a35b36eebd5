package dev.qrp.app.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.qrp.app.io.output.CsvText;
import dev.qrp.app.io.tables.Tables;
import dev.qrp.app.testing.Run;
import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.source.LocalSource;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import picocli.CommandLine;

/** An input as the reader gives it: lines of CSV under a header, and the warnings. */
public record Read(Dataset<Row> rows, List<String> lines, List<String> warnings) {
  public static final Needs ALL =
      new Needs(List.of("."), Map.of(), List.of(), Needs.Others.DROPPED);
  public static final Needs AS_TEXT =
      new Needs(List.of(), Map.of(), List.of(), Needs.Others.AS_TEXT);

  public static Needs formula(String formula, String... clusters) {
    return new Needs(
        List.of(), Map.of(), List.of(clusters), Needs.Others.DROPPED, List.of(formula));
  }

  public static Read of(Object path, Needs needs, String... flags) throws IOException {
    ReadOptions options = CommandLine.populateCommand(new ReadOptions(), flags);
    Progress progress = Progress.silent();
    Source rows =
        Tables.read(Engine.of(Run.spark()), path.toString(), options, needs, true, progress);
    List<String> lines = lines(rows);
    // Text is also read without Spark, and must come out the same.
    Progress own = Progress.silent();
    if (Tables.read(new Engine(Run::spark, false), path.toString(), options, needs, true, own)
        instanceof LocalSource here) {
      assertThat(lines(here)).isEqualTo(lines);
      assertThat(own.messages()).containsExactlyInAnyOrderElementsOf(progress.messages());
    }
    return new Read(rows.dataset(), lines, progress.messages());
  }

  private static List<String> lines(Source rows) {
    return Stream.concat(
            Stream.of(CsvText.line(rows.columns())), rows.collect().stream().map(CsvText::line))
        .toList();
  }

  public static String refusal(Object path, Needs needs, String... flags) {
    Throwable failure = catchThrowable(() -> of(path, needs, flags));
    assertThat(failure).as("a refusal").isNotNull();
    return InputException.behind(failure)
        .orElseThrow(() -> new AssertionError(failure))
        .getMessage();
  }
}
