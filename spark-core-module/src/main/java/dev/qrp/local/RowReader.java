package dev.qrp.local;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.formula.Clock;
import dev.qrp.formula.ModelSpec;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Floats;
import java.math.BigDecimal;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns a map of Java values into a frame of one row, by the rules that Datasets follow. */
final class RowReader {

  private RowReader() {}

  static Frame frame(Map<String, ?> row, ModelSpec spec) {
    Map<String, Cells> columns = new HashMap<>();
    for (String name : spec.formula().scored()) {
      Object value = row.get(key(row, name));
      Kind kind = requireNonNull(spec.kinds().get(name));
      columns.put(
          name,
          cell(
              name,
              kind,
              spec.declarations().clock(),
              value instanceof Float single
                      && kind == Kind.NUMBER
                      && !spec.declarations().asStored()
                  ? (Object) Floats.widened(single)
                  : value));
    }
    return Frame.of(0, 1, columns);
  }

  private static String key(Map<String, ?> row, String name) {
    return row.containsKey(name)
        ? name
        : Names.find(name, new ArrayList<>(row.keySet()))
            .orElseThrow(() -> InputException.of("the row has no column %s.", Text.quote(name)));
  }

  private static Cells cell(String name, Kind kind, Clock clock, @Nullable Object value) {
    if (value == null) {
      return kind == Kind.VECTOR ? vector(Double.NaN) : Cells.numbers(Double.NaN);
    }
    Optional<Cells> cell =
        switch (kind) {
          case TEXT -> text(value).map(text -> Cells.coded(new double[1], new String[] {text}));
          case VECTOR ->
              value instanceof double[] entries ? Optional.of(vector(entries)) : Optional.empty();
          case DATE, TIMESTAMP ->
              moment(value)
                  .map(moment -> Cells.numbers(clock.count(seconds(moment), isLocal(value), kind)));
          case NUMBER ->
              value instanceof Number number
                  ? Optional.of(Cells.numbers(number.doubleValue()))
                  : truth(value);
          case BOOLEAN -> truth(value);
        };
    return cell.orElseThrow(
        () ->
            InputException.of(
                "column %s has the type %s, but the model needs the kind \"%s\" there.",
                Text.quote(name), value.getClass().getTypeName(), Names.word(kind)));
  }

  private static Optional<Cells> truth(Object value) {
    return value instanceof Boolean holds
        ? Optional.of(Cells.numbers(holds ? 1 : 0))
        : Optional.empty();
  }

  private static Optional<String> text(Object value) {
    if (value instanceof BigDecimal decimal) {
      return Optional.of(decimal.toPlainString());
    } else if (value instanceof Enum<?> constant) {
      return Optional.of(constant.name());
    }
    boolean spelled =
        value instanceof CharSequence
            || value instanceof Character
            || value instanceof Number
            || value instanceof Boolean
            || value instanceof LocalDate;
    return spelled ? Optional.of(value.toString()) : Optional.empty();
  }

  private static boolean isLocal(Object value) {
    return value instanceof LocalDate
        || value instanceof LocalDateTime
        || value instanceof java.sql.Date;
  }

  /** Dates and local times as if they were in UTC. */
  private static Optional<Instant> moment(Object value) {
    if (value instanceof LocalDate date) {
      return moment(date.atStartOfDay());
    } else if (value instanceof LocalDateTime time) {
      return Optional.of(time.toInstant(ZoneOffset.UTC));
    } else if (value instanceof java.sql.Date date) {
      return moment(date.toLocalDate());
    } else if (value instanceof Timestamp time) {
      return Optional.of(time.toInstant());
    }
    return value instanceof TemporalAccessor time && time.isSupported(ChronoField.INSTANT_SECONDS)
        ? Optional.of(Instant.from(time))
        : Optional.empty();
  }

  /** Spark keeps whole microseconds. */
  private static double seconds(Instant moment) {
    return Math.fma(
            (double) moment.getEpochSecond(),
            1e6,
            (double) moment.getLong(ChronoField.MICRO_OF_SECOND))
        / 1e6;
  }

  private static Cells vector(double... entries) {
    int[] present = IntStream.range(0, entries.length).filter(j -> entries[j] != 0).toArray();
    double length = Arrays.stream(entries).anyMatch(Double::isNaN) ? Double.NaN : entries.length;
    return Cells.vectors(
        new double[] {length},
        new int[] {0, present.length},
        present,
        Arithmetic.gather(entries, present, present.length));
  }
}
