package dev.qrp.app.io.foreign;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.data.Kind;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A .sav file. The values that it declares missing are missing. */
final class SpssTable implements StoredTable {
  private static final LocalDateTime ORIGIN = LocalDateTime.of(1582, 10, 14, 0, 0);

  /**
   * SPSS's numbers for the formats DATE, ADATE, JDATE, MOYR, QYR, WKYR, EDATE and SDATE; and
   * DATETIME and YMDHMS.
   */
  private static final Set<Integer> DATES = Set.of(20, 23, 24, 28, 29, 30, 38, 39);

  private static final Set<Integer> MOMENTS = Set.of(22, 41);

  /** In compressed rows, a code below these is a whole number plus the bias. */
  private static final int END = 252;

  private static final int STORED = 253;
  private static final int SPACES = 254;

  private final Binary in;
  private final SpssDictionary dictionary;
  private final List<Heading> headings = new ArrayList<>();
  private final Deque<Integer> codes = new ArrayDeque<>();
  private long rows;

  SpssTable(InputStream file) throws IOException {
    in = new Binary(file);
    dictionary = new SpssDictionary(in);
    for (int at = 0;
        at < dictionary.variables.size();
        at += dictionary.variables.get(at).segments) {
      SpssDictionary.Variable variable = dictionary.variables.get(at);
      Kind kind =
          variable.width > 0
              ? Kind.TEXT
              : DATES.contains(variable.format)
                  ? Kind.DATE
                  : MOMENTS.contains(variable.format) ? Kind.TIMESTAMP : Kind.NUMBER;
      Map<Double, String> labels = new HashMap<>();
      variable.labels.forEach(
          (code, label) -> {
            if (kind == Kind.NUMBER && !dictionary.isMissing(variable, code)) {
              labels.put(code, dictionary.text(label));
            }
          });
      headings.add(Heading.of(variable.name, kind, labels));
    }
  }

  @Override
  public List<Heading> headings() {
    return headings;
  }

  @Override
  public Optional<List<@Nullable Object>> next() throws IOException {
    if (rows++ == dictionary.rows || (dictionary.compressed ? !hasCode() : in.isAtEnd())) {
      if (--rows < dictionary.rows) {
        throw new EOFException();
      }
      return Optional.empty();
    }
    List<@Nullable Object> cells = new ArrayList<>();
    for (int at = 0;
        at < dictionary.variables.size();
        at += dictionary.variables.get(at).segments) {
      Kind kind = headings.get(cells.size()).kind();
      SpssDictionary.Variable variable = dictionary.variables.get(at);
      cells.add(
          kind == Kind.TEXT
              ? text(dictionary.variables.subList(at, at + variable.segments))
              : number(variable, kind));
    }
    return Optional.of(cells);
  }

  private @Nullable String text(List<SpssDictionary.Variable> segments) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (SpssDictionary.Variable segment : segments) {
      for (int left = segment.width; left > 0; left -= 8) {
        bytes.write(slot(), 0, Math.min(8, left));
      }
    }
    String text = dictionary.text(bytes.toByteArray());
    return segments.get(0).missing.stream().map(dictionary::text).anyMatch(text::equals)
        ? null
        : text;
  }

  private @Nullable Object number(SpssDictionary.Variable variable, Kind kind) throws IOException {
    double value = dictionary.number(slot());
    if (Double.isNaN(value) || dictionary.isMissing(variable, value)) {
      return null;
    } else if (kind == Kind.NUMBER) {
      return value;
    }
    LocalDateTime moment = ORIGIN.plus(Duration.ofMillis(Math.round(1000 * value)));
    return kind == Kind.DATE ? moment.toLocalDate() : moment;
  }

  private byte[] slot() throws IOException {
    if (dictionary.compressed && !hasCode()) {
      throw new EOFException();
    }
    int code = dictionary.compressed ? codes.remove() : STORED;
    return code == STORED
        ? in.bytes(8)
        : code == SPACES
            ? " ".repeat(8).getBytes(UTF_8)
            : in.wrap(new byte[8])
                .putDouble(code < END ? code - dictionary.bias : -Double.MAX_VALUE)
                .array();
  }

  /** Codes come eight at a time, and 0 only fills up. */
  private boolean hasCode() throws IOException {
    while (codes.isEmpty() && !in.isAtEnd()) {
      for (byte code : in.bytes(8)) {
        if (code != 0) {
          codes.add(code & 255);
        }
      }
    }
    return !codes.isEmpty() && codes.element() != END;
  }

  @Override
  public long row() {
    return rows;
  }

  @Override
  public long size() throws IOException {
    boolean more = dictionary.rows < 0;
    while (more) {
      more = next().isPresent();
    }
    return Math.max(rows, dictionary.rows);
  }

  @Override
  public Optional<String> encoding() {
    return Optional.of(dictionary.encoding());
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
