package dev.qrp.app.io.foreign;

import static java.util.Objects.requireNonNull;

import dev.qrp.app.io.Engine;
import dev.qrp.common.InputException;
import dev.qrp.data.Kind;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BaseIntVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.FloatingPointVector;
import org.apache.arrow.vector.TimeStampVector;
import org.apache.arrow.vector.UInt8Vector;
import org.apache.arrow.vector.compression.AbstractCompressionCodec;
import org.apache.arrow.vector.compression.CompressionCodec;
import org.apache.arrow.vector.compression.CompressionUtil;
import org.apache.arrow.vector.compression.NoCompressionCodec;
import org.apache.arrow.vector.ipc.ArrowFileReader;
import org.apache.arrow.vector.types.TimeUnit;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.DictionaryEncoding;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.jspecify.annotations.Nullable;

/**
 * A Feather file, which is held in memory since its index comes last. Durations and times of day
 * are seconds.
 */
final class FeatherTable implements StoredTable {

  private final BufferAllocator memory = new RootAllocator(Engine.localBytes());
  private final ArrowFileReader reader;

  /** Lists and records have no place in a table of text. */
  private final List<FieldVector> columns;

  private final List<Heading> headings = new ArrayList<>();
  private boolean more;
  private int row;

  FeatherTable(InputStream file) throws IOException {
    int limit = (int) Math.min(1 << 30, Engine.localBytes());
    byte[] bytes;
    try (file) {
      bytes = file.readNBytes(limit);
    }
    if (bytes.length == limit) {
      throw InputException.of(
          "it is larger than the limit of %,d MB. Save it as Parquet.", limit >> 20);
    }
    reader = new ArrowFileReader(new SeekableInMemoryByteChannel(bytes), memory, new Unpacking());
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
      List<String> categories =
          kind == Kind.TEXT && column.getField().getDictionary() != null
              ? IntStream.range(0, values.getValueCount())
                  .mapToObj(at -> String.valueOf(value(values, at)))
                  .toList()
              : List.of();
      headings.add(new Heading(column.getName(), kind, categories, new TreeMap<>()));
    }
  }

  private void load() throws IOException {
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
      return Instant.EPOCH.plus(((TimeStampVector) column).get(row), unit(stamp.getUnit()));
    } else if (type instanceof ArrowType.Date) {
      return value instanceof Integer days
          ? LocalDate.ofEpochDay(days)
          : ((LocalDateTime) value).toLocalDate();
    } else if (type instanceof ArrowType.Time time) {
      return (value instanceof LocalDateTime moment
              ? moment.toLocalTime().toNanoOfDay()
              : ((Number) value).longValue() * unit(time.getUnit()).getDuration().toNanos())
          / 1e9;
    } else if (value instanceof Duration span) {
      return span.toMillis() / 1e3 + span.toNanosPart() % 1_000_000 / 1e9;
    } else if (column instanceof UInt8Vector unsigned) {
      return unsigned.getObjectNoOverflow(row);
    } else if (column instanceof BaseIntVector whole) {
      return whole.getValueAsLong(row);
    } else if (column instanceof FloatingPointVector real && !(value instanceof Float)) {
      return real.getValueAsDouble(row);
    }
    return value instanceof Number || value instanceof Boolean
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
  public void close() throws IOException {
    reader.close();
    memory.close();
  }

  /** Arrow's own codecs are not among Spark's jars, and allocate whatever a file asks for. */
  private static final class Unpacking implements CompressionCodec.Factory {
    @SuppressWarnings({
      "MissingOverride",
      "UnusedMethod",
      "EffectivelyPrivate",
      "UnusedVariable"
    }) // Only the Arrow of Spark 4 has it.
    public CompressionCodec createCodec(CompressionUtil.CodecType type, int level) {
      return createCodec(type);
    }

    @Override
    public CompressionCodec createCodec(CompressionUtil.CodecType type) {
      return type == CompressionUtil.CodecType.NO_COMPRESSION
          ? NoCompressionCodec.INSTANCE
          : new AbstractCompressionCodec() {
            @Override
            protected ArrowBuf doDecompress(BufferAllocator allocator, ArrowBuf packed) {
              long size = readUncompressedLength(packed);
              if (size > Math.min(1 << 30, Engine.localBytes() / 4)) {
                throw InputException.of(
                    "a column expands to %,d MB at once, which is more than the limit. Raise"
                        + " QRP_HEAP, or save it as Parquet.",
                    size >> 20);
              }
              byte[] bytes = new byte[Math.toIntExact(packed.writerIndex() - Long.BYTES)];
              packed.getBytes(Long.BYTES, bytes);
              try (InputStream plain =
                  type == CompressionUtil.CodecType.ZSTD
                      ? new ZstdCompressorInputStream(new ByteArrayInputStream(bytes))
                      : new FramedLZ4CompressorInputStream(new ByteArrayInputStream(bytes))) {
                byte[] whole = plain.readNBytes((int) size);
                if (whole.length < size) {
                  throw new EOFException();
                }
                ArrowBuf result = allocator.buffer(size);
                result.writeBytes(whole);
                return result;
              } catch (IOException damage) {
                throw new UncheckedIOException(damage);
              }
            }

            @Override
            protected ArrowBuf doCompress(BufferAllocator allocator, ArrowBuf plain) {
              throw new UnsupportedOperationException();
            }

            @Override
            public CompressionUtil.CodecType getCodecType() {
              return type;
            }
          };
    }
  }
}
