package dev.qrp.app.io.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.common.Text;
import dev.qrp.ml.Result;
import dev.qrp.storage.Location;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.Arrays;
import java.util.Base64;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;

/** Rows as lines of CSV in which text cannot run as a spreadsheet formula. */
public final class CsvText {
  /** A sign before nothing but an amount, which can call no function. */
  private static final Pattern NUMBER =
      Pattern.compile(" *[-+](\\p{Sc}?[\\d., ]*+([eE][-+]?\\d+)?[%\\p{Sc}]?|[Ii]nf(inity)?)");

  private static final String STARTS_FORMULA = "-=+@";
  private static final String NEEDS_QUOTES = "\",;\t\r\n";
  private static final Pattern FORMULA =
      Pattern.compile("(?s)[\\t\\r].*|\\s*[" + STARTS_FORMULA + "].*");

  private CsvText() {}

  public static String line(List<String> names) {
    return line(RowFactory.create(names.toArray()));
  }

  public static String line(Row row) {
    String[] cells = new String[row.length()];
    Arrays.setAll(cells, j -> cell(row.get(j)));
    return String.join(",", cells);
  }

  public static void write(Result<?> result, Location file) throws IOException {
    try (Writer out = new BufferedWriter(new OutputStreamWriter(file.create(), UTF_8))) {
      out.write(line(result.columns()) + "\n");
      for (Iterator<Row> rows = result.cells().iterator(); rows.hasNext(); ) {
        out.write(line(rows.next()) + "\n");
      }
    }
  }

  private static String cell(@Nullable Object value) {
    String text =
        value == null
            ? ""
            : value instanceof byte[] bytes
                ? Base64.getEncoder().encodeToString(bytes)
                : Text.cell(value);
    if (value instanceof Number || StringUtils.containsNone(text, STARTS_FORMULA + NEEDS_QUOTES)) {
      return text;
    }
    text = FORMULA.matcher(text).matches() && !NUMBER.matcher(text).matches() ? "'" + text : text;
    return StringUtils.containsAny(text, NEEDS_QUOTES)
        ? '"' + text.replace("\"", "\"\"") + '"'
        : text;
  }
}
