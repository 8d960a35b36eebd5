package dev.qrp.app.io.foreign;

import com.bedatadriven.spss.SpssDataFileReader;
import com.bedatadriven.spss.SpssVariable;
import dev.qrp.data.Kind;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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

  private final InputStream in;
  private final SpssDataFileReader reader;
  private final List<SpssVariable> variables;
  private final List<Heading> headings;
  private long rows;

  SpssTable(InputStream in) throws IOException {
    this.in = new BufferedInputStream(in);
    reader = new SpssDataFileReader(this.in);
    variables =
        reader.getVariables().stream()
            .filter(variable -> !variable.isVeryLongStringSegment())
            .toList();
    headings = variables.stream().map(SpssTable::heading).toList();
  }

  private static Heading heading(SpssVariable variable) {
    int format = variable.getPrintFormat().getType();
    Kind kind =
        !variable.isNumeric()
            ? Kind.TEXT
            : DATES.contains(format)
                ? Kind.DATE
                : MOMENTS.contains(format) ? Kind.TIMESTAMP : Kind.NUMBER;
    Map<Double, String> labels =
        new HashMap<>(
            kind == Kind.NUMBER
                ? Objects.requireNonNullElse(variable.getValueLabels(), Map.of())
                : Map.of());
    labels.keySet().removeIf(variable::isMissing);
    return Heading.of(variable.getVariableName(), kind).labelled(labels);
  }

  @Override
  public List<Heading> headings() {
    return headings;
  }

  @Override
  public Optional<List<@Nullable Object>> next() throws IOException {
    if (rows == reader.getNumCases() || !reader.readNextCase()) {
      if (rows < reader.getNumCases()) {
        throw new EOFException();
      }
      return Optional.empty();
    }
    rows++;
    List<@Nullable Object> cells = new ArrayList<>();
    for (SpssVariable variable : variables) {
      cells.add(cell(variable, headings.get(cells.size()).kind()));
    }
    return Optional.of(cells);
  }

  private @Nullable Object cell(SpssVariable variable, Kind kind) {
    int place = variable.getIndex();
    if (kind == Kind.TEXT) {
      String text =
          variable.isVeryLongString()
              ? reader.getVeryLongStringValue(place)
              : reader.getStringValue(place);
      return text == null
              || variable.getMissingStrings().stream()
                  .map(String::strip)
                  .anyMatch(text.strip()::equals)
          ? null
          : text;
    }
    double value = reader.getDoubleValue(place);
    if (reader.isSystemMissing(place)
        || value == -Double.MAX_VALUE
        || Double.isNaN(value)
        || variable.isMissing(value)) {
      return null;
    } else if (kind == Kind.NUMBER) {
      return value;
    }
    LocalDateTime moment = ORIGIN.plus(Duration.ofMillis(Math.round(1000 * value)));
    return kind == Kind.DATE ? moment.toLocalDate() : moment;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
