package dev.qrp.app.io.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.source.Batch;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Types;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StructField;

/** A column of batches in Parquet's plain encoding. */
final class ParquetValues {

  private ByteBuffer bytes;

  private ParquetValues(int size) {
    bytes = ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
  }

  static PrimitiveType typeOf(StructField field) {
    if (field.dataType() instanceof DecimalType decimal) {
      return Types.optional(
              decimal.precision() <= 18 ? PrimitiveTypeName.INT64 : PrimitiveTypeName.BINARY)
          .as(LogicalTypeAnnotation.decimalType(decimal.scale(), decimal.precision()))
          .named(field.name());
    }
    Types.PrimitiveBuilder<PrimitiveType> type =
        switch (field.dataType().typeName()) {
          case "boolean" -> Types.optional(PrimitiveTypeName.BOOLEAN);
          case "byte" ->
              Types.optional(PrimitiveTypeName.INT32).as(LogicalTypeAnnotation.intType(8, true));
          case "short" ->
              Types.optional(PrimitiveTypeName.INT32).as(LogicalTypeAnnotation.intType(16, true));
          case "integer" -> Types.optional(PrimitiveTypeName.INT32);
          case "long" -> Types.optional(PrimitiveTypeName.INT64);
          case "float" -> Types.optional(PrimitiveTypeName.FLOAT);
          case "double" -> Types.optional(PrimitiveTypeName.DOUBLE);
          case "date" ->
              Types.optional(PrimitiveTypeName.INT32).as(LogicalTypeAnnotation.dateType());
          case "timestamp", "timestamp_ntz" ->
              Types.optional(PrimitiveTypeName.INT64)
                  .as(
                      LogicalTypeAnnotation.timestampType(
                          field.dataType().equals(DataTypes.TimestampType),
                          LogicalTypeAnnotation.TimeUnit.MICROS));
          case "string" ->
              Types.optional(PrimitiveTypeName.BINARY).as(LogicalTypeAnnotation.stringType());
          case "binary" -> Types.optional(PrimitiveTypeName.BINARY);
          default -> throw new IllegalArgumentException(field.toString());
        };
    return type.named(field.name());
  }

  /** The bits that say which rows have a value, and then those values. */
  static byte[] page(List<Batch> batches, int column, PrimitiveType type) {
    int rows = batches.stream().mapToInt(Batch::rows).sum();
    BitSet present = new BitSet(rows);
    present.set(0, rows);
    int at = 0;
    for (Batch batch : batches) {
      for (int row = 0; row < batch.rows(); row++, at++) {
        if (batch.columns()[column] instanceof double[] numbers
            ? Double.isNaN(numbers[row])
            : batch.get(column, row) == null) {
          present.clear(at);
        }
      }
    }
    ByteBuffer levels = levels(present, rows);
    ParquetValues page =
        new ParquetValues(levels.remaining() + Double.BYTES * present.cardinality());
    page.bytes.put(levels);
    BitSet truths = new BitSet();
    int booleans = 0;
    for (Batch batch : batches) {
      if (batch.columns()[column] instanceof double[] numbers && present.cardinality() == rows) {
        page.bytes.asDoubleBuffer().put(numbers);
        page.bytes.position(page.bytes.position() + Double.BYTES * numbers.length);
        continue;
      }
      for (int row = 0; row < batch.rows(); row++) {
        Object value = batch.get(column, row);
        if (value instanceof Boolean truth) {
          truths.set(booleans++, truth);
        } else if (value != null) {
          page.add(value, type);
        }
      }
    }
    page.bytes.put(Arrays.copyOf(truths.toByteArray(), (booleans + 7) / 8));
    return page.bytes.hasRemaining()
        ? Arrays.copyOf(page.bytes.array(), page.bytes.position())
        : page.bytes.array();
  }

  /** Their length, and one run: of ones, or of packed bits. */
  private static ByteBuffer levels(BitSet present, int rows) {
    boolean all = present.cardinality() == rows;
    byte[] run = all ? new byte[] {1} : Arrays.copyOf(present.toByteArray(), (rows + 7) / 8);
    ByteBuffer levels =
        ByteBuffer.allocate(run.length + 16).order(ByteOrder.LITTLE_ENDIAN).putInt(0);
    for (long rest = all ? 2L * rows : 2L * run.length + 1; rest > 0; rest >>>= 7) {
      levels.put((byte) ((rest & 127) | (rest > 127 ? 128 : 0)));
    }
    return levels.put(run).putInt(0, levels.position() - Integer.BYTES).flip();
  }

  private void add(Object cell, PrimitiveType type) {
    Object value =
        cell instanceof Instant moment ? LocalDateTime.ofInstant(moment, ZoneOffset.UTC) : cell;
    switch (type.getPrimitiveTypeName()) {
      case INT32 ->
          bytes.putInt(
              value instanceof LocalDate day
                  ? (int) day.toEpochDay()
                  : ((Number) value).intValue());
      case INT64 ->
          bytes.putLong(
              value instanceof LocalDateTime time
                  ? time.toEpochSecond(ZoneOffset.UTC) * 1_000_000
                      + time.getLong(ChronoField.MICRO_OF_SECOND)
                  : value instanceof BigDecimal decimal
                      ? decimal.unscaledValue().longValue()
                      : (Long) value);
      case FLOAT -> bytes.putFloat((Float) value);
      case DOUBLE -> bytes.putDouble((Double) value);
      default -> {
        byte[] stored =
            value instanceof String text
                ? text.getBytes(UTF_8)
                : value instanceof BigDecimal decimal
                    ? decimal.unscaledValue().toByteArray()
                    : (byte[]) value;
        room(Integer.BYTES + stored.length).putInt(stored.length).put(stored);
      }
    }
  }

  private ByteBuffer room(int size) {
    if (bytes.remaining() < size) {
      bytes =
          ByteBuffer.allocate(2 * bytes.capacity() + size)
              .order(ByteOrder.LITTLE_ENDIAN)
              .put(bytes.flip());
    }
    return bytes;
  }
}
