package dev.qrp.app.io;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import dev.qrp.data.Kind;
import dev.qrp.source.Needs;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;
import picocli.CommandLine.Option;

/** The flags that override what is detected in an input. */
@JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY)
public final class ReadOptions implements Serializable {
  private static final long serialVersionUID = 1L;

  @Option(
      names = "--format",
      paramLabel = "NAME",
      description = "csv, parquet, orc or json. Default: detected.")
  public String format = "";

  @Option(
      names = "--sheet",
      paramLabel = "NAME",
      description =
          "The sheet of a workbook, by name or by number. Default: the one that has the columns.")
  public String sheet = "";

  @Option(
      names = "--comment",
      paramLabel = "MARK",
      description = "Skip every line that starts with this. Default: # lines that are no rows.")
  public String comment = "";

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      description = "What separates the cells: a character, 'tab' or 'space'. Default: detected.")
  public String delimiter = "";

  @Option(names = "--decimal", paramLabel = "MARK", description = "'.' or ','. Default: detected.")
  public String decimal = "";

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Such as UTF-8 or windows-1252. Default: detected.")
  public String encoding = "";

  @Option(
      names = "--date-order",
      paramLabel = "ORDER",
      description = "dmy or mdy, for dates such as 01/02/2024.")
  public String dateOrder = "";

  @Option(
      names = "--skip",
      paramLabel = "LINES",
      description = "Lines above the header. Default: detected.")
  public int skip = -1;

  @Option(
      names = "--multiline",
      description = "Cells may hold line breaks anywhere, so read each file whole.")
  public boolean multiline;

  @Option(
      names = "--na",
      paramLabel = "WORDS",
      split = ",",
      description = "More spellings of a missing value, in any column.")
  public List<String> missing = new ArrayList<>();

  @Option(
      names = "--not-na",
      paramLabel = "LIST",
      split = ",",
      description = "Values that are real, though they look like codes for missing.")
  public List<String> notMissing = new ArrayList<>();

  @Option(
      names = "--text",
      paramLabel = "COLS",
      split = ",",
      description = "Columns to read as text, and so as factors.")
  List<String> text = new ArrayList<>();

  @Option(
      names = "--numeric",
      paramLabel = "COLS",
      split = ",",
      description = "Columns to read as numbers.")
  List<String> numeric = new ArrayList<>();

  @Option(
      names = "--date",
      paramLabel = "COLS",
      split = ",",
      description = "Columns to read as dates, such as 20240113, 2024-01 or 2024q1.")
  List<String> dates = new ArrayList<>();

  /** The numbers among the values that are real. */
  public double[] realNumbers() {
    return notMissing.stream()
        .mapToDouble(word -> NumberUtils.toDouble(word, Double.NaN))
        .filter(Double::isFinite)
        .toArray();
  }

  /** Whether a number is among the missing values. */
  public boolean isListed(double number) {
    return missing.stream().anyMatch(word -> NumberUtils.toDouble(word, Double.NaN) == number);
  }

  /** Whether a flag changes some column's cells. */
  public boolean retypes() {
    return Stream.of(missing, text, numeric, dates).anyMatch(names -> !names.isEmpty());
  }

  /** The kind that a flag gives a column. */
  public Optional<Kind> kindOf(String column) {
    return Needs.mentions(text, column)
        ? Optional.of(Kind.TEXT)
        : Needs.mentions(numeric, column)
            ? Optional.of(Kind.NUMBER)
            : Needs.mentions(dates, column) ? Optional.of(Kind.DATE) : Optional.empty();
  }
}
