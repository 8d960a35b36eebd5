package dev.qrp.app.io.foreign;

import static java.util.Objects.requireNonNull;

import dev.qrp.app.io.text.TextColumn;
import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.data.Kind;
import dev.qrp.spark.ColumnNotes;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.arrow.compression.CommonsCompressionFactory;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BaseIntVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.FloatingPointVector;
import org.apache.arrow.vector.TimeStampVector;
import org.apache.arrow.vector.UInt8Vector;
import org.apache.arrow.vector.ipc.ArrowFileReader;
import org.apache.arrow.vector.types.TimeUnit;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.DictionaryEncoding;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.apache.spark.sql.types.Metadata;
import org.jspecify.annotations.Nullable;

/**
 * A Feather file, which is held in memory since its index comes last. Durations and times of day
 * are seconds.
 */
final class FeatherTable implements StoredTable {

  private final BufferAllocator memory = new RootAllocator(Limits.localBytes());
  private final ArrowFileReader reader;

  /** Lists and records have no place in a model. */
  private final List<FieldVector> columns;

  private final List<Heading> headings = new ArrayList<>();
  private boolean more;
  private int row;
  private long earlier;

  FeatherTable(InputStream file) throws IOException {
    int limit = (int) Math.min(1 << 30, Limits.localBytes());
    byte[] bytes;
    try (file) {
      bytes = file.readNBytes(limit);
    }
    if (bytes.length == limit) {
      throw InputException.of(
          "it is larger than the limit of %,d MB. Save it as Parquet.", limit >> 20);
    }
    reader =
        new ArrowFileReader(
            new SeekableInMemoryByteChannel(bytes), memory, CommonsCompressionFactory.INSTANCE);
    columns =
        reader.getVectorSchemaRoot().getFieldVectors().stream()
            .filter(column -> !column.getField().getType().isComplex())
            .toList();
    load();
    for (FieldVector column : columns) {
      FieldVector values = values(column);
      Kind kind =
          switch (values.getField().getType().getTypeID().name()) {
            case "Utf8", "LargeUtf8", "Utf8View" -> Kind.TEXT;
            case "Timestamp" -> Kind.TIMESTAMP;
            case "Date" -> Kind.DATE;
            case "Bool" -> Kind.BOOLEAN;
            default -> Kind.NUMBER;
          };
      Map<Double, String> labels = new LinkedHashMap<>();
      Metadata notes = Metadata.empty();
      if (column.getField().getDictionary() != null) {
        List<String> categories = new ArrayList<>();
        for (int at = 0; at < values.getValueCount(); at++) {
          Object category = value(values, at);
          categories.add(TextColumn.text(category));
          if (category instanceof Number code && Math.abs(code.doubleValue()) < 0x1p53) {
            labels.put(code.doubleValue(), categories.get(at));
          }
        }
        kind = kind == Kind.NUMBER && labels.size() < categories.size() ? Kind.TEXT : kind;
        notes = ColumnNotes.ofCategories(categories, column.getField().getDictionary().isOrdered());
      } else if (values.getField().getType() instanceof ArrowType.Timestamp stamp
          && stamp.getTimezone() != null) {
        notes = ColumnNotes.ofZone(stamp.getTimezone());
      }
      headings.add(new Heading(column.getName(), kind, labels, notes));
    }
  }

  private void load() throws IOException {
    earlier += row;
    more = reader.loadNextBatch();
    row = 0;
  }

  private FieldVector values(FieldVector column) throws IOException {
    DictionaryEncoding coding = column.getField().getDictionary();
    return coding == null
        ? column
        : requireNonNull(reader.getDictionaryVectors().get(coding.getId())).getVector();
  }

  @Override
  public List<Heading> headings() {
    return headings;
  }

  @Override
  public Optional<List<@Nullable Object>> next() throws IOException {
    while (more && row == reader.getVectorSchemaRoot().getRowCount()) {
      load();
    }
    if (!more) {
      return Optional.empty();
    }
    List<@Nullable Object> cells = new ArrayList<>();
    for (FieldVector column : columns) {
      cells.add(
          column.isNull(row)
              ? null
              : value(
                  values(column),
                  column.getField().getDictionary() == null
                      ? row
                      : (int) ((BaseIntVector) column).getValueAsLong(row)));
    }
    row++;
    return Optional.of(cells);
  }

  private static @Nullable Object value(FieldVector column, int row) {
    ArrowType type = column.getField().getType();
    Object value = column.getObject(row);
    if (value == null) {
      return null;
    } else if (type instanceof ArrowType.Timestamp stamp) {
      Instant moment =
          Instant.EPOCH.plus(((TimeStampVector) column).get(row), unit(stamp.getUnit()));
      return stamp.getTimezone() == null ? LocalDateTime.ofInstant(moment, ZoneOffset.UTC) : moment;
    } else if (type instanceof ArrowType.Date) {
      return value instanceof Integer days
          ? LocalDate.ofEpochDay(days)
          : ((LocalDateTime) value).toLocalDate();
    } else if (type instanceof ArrowType.Time time) {
      return (value instanceof LocalDateTime moment
              ? moment.toLocalTime().toNanoOfDay()
              : ((Number) value).longValue() * unit(time.getUnit()).getDuration().toNanos())
          / 1e9;
    } else if (column instanceof UInt8Vector unsigned) {
      return unsigned.getObjectNoOverflow(row);
    } else if (column instanceof BaseIntVector whole) {
      return whole.getValueAsLong(row);
    } else if (column instanceof FloatingPointVector real && !(value instanceof Float)) {
      return real.getValueAsDouble(row);
    }
    return value instanceof Number || value instanceof Boolean || value instanceof Duration
        ? value
        : value instanceof byte[] bytes
            ? Base64.getEncoder().encodeToString(bytes)
            : value.toString();
  }

  private static ChronoUnit unit(TimeUnit unit) {
    return switch (unit) {
      case SECOND -> ChronoUnit.SECONDS;
      case MILLISECOND -> ChronoUnit.MILLIS;
      case MICROSECOND -> ChronoUnit.MICROS;
      case NANOSECOND -> ChronoUnit.NANOS;
    };
  }

  @Override
  public long row() {
    return earlier + row;
  }

  @Override
  public long size() throws IOException {
    while (more) {
      row = reader.getVectorSchemaRoot().getRowCount();
      load();
    }
    return earlier;
  }

  @Override
  public void close() throws IOException {
    reader.close();
    memory.close();
  }
}
