package dev.qrp.app.io.columnar;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.data.Conversion;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.time.temporal.JulianFields;
import java.util.Optional;
import java.util.UUID;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;

/**
 * How the stored values of a flat Parquet column become those of a row.
 *
 * @param meaning takes an Integer, Long, Float, Double, Boolean or byte array
 * @param own whether Spark would give something else, or nothing
 */
record ParquetType(DataType type, Conversion<Object, Object> meaning, boolean own)
    implements Serializable {
  private static final long JULIAN_1970 = LocalDate.EPOCH.getLong(JulianFields.JULIAN_DAY);

  /**
   * Empty for a nested column, and for a type without values. A time of day is seconds since
   * midnight to a model, and otherwise text such as 13:45:00.
   *
   * @param exactText whether the column only passes on to text, where nanoseconds keep their digits
   */
  static Optional<ParquetType> of(Type field, boolean computedWith, boolean exactText) {
    if (!field.isPrimitive() || field.isRepetition(Type.Repetition.REPEATED)) {
      return Optional.empty();
    }
    LogicalTypeAnnotation note = field.getLogicalTypeAnnotation();
    if (note == null) {
      return Optional.of(plain(field.asPrimitiveType().getPrimitiveTypeName()));
    } else if (note instanceof IntLogicalTypeAnnotation whole) {
      return Optional.of(whole(whole.getBitWidth(), whole.isSigned()));
    } else if (note instanceof DecimalLogicalTypeAnnotation decimal) {
      return Optional.of(decimal(decimal.getPrecision(), decimal.getScale(), computedWith));
    } else if (note instanceof TimestampLogicalTypeAnnotation stamp) {
      return Optional.of(moment(nanos(stamp.getUnit()), stamp.isAdjustedToUTC(), exactText));
    } else if (note instanceof TimeLogicalTypeAnnotation time) {
      long unit = nanos(time.getUnit());
      return Optional.of(
          computedWith
              ? new ParquetType(
                  DataTypes.DoubleType, count -> ((Number) count).longValue() * unit / 1e9, true)
              : new ParquetType(
                  DataTypes.StringType,
                  count ->
                      DateTimeFormatter.ISO_LOCAL_TIME.format(
                          LocalTime.MIDNIGHT.plusNanos(((Number) count).longValue() * unit)),
                  true));
    }
    return Optional.ofNullable(
        switch (note.toString()) {
          case "STRING", "ENUM", "JSON" ->
              new ParquetType(
                  DataTypes.StringType, bytes -> new String((byte[]) bytes, UTF_8), false);
          case "DATE" ->
              new ParquetType(
                  DataTypes.DateType, days -> LocalDate.ofEpochDay((Integer) days), false);
          case "UUID" ->
              new ParquetType(
                  DataTypes.StringType,
                  bytes ->
                      new UUID(
                              ByteBuffer.wrap((byte[]) bytes).getLong(),
                              ByteBuffer.wrap((byte[]) bytes).getLong(8))
                          .toString(),
                  true);
          case "FLOAT16" ->
              new ParquetType(DataTypes.DoubleType, bytes -> half(little(bytes).getShort()), true);
          default -> null;
        });
  }

  /** A count of some unit of time, as seconds. */
  static ParquetType seconds(double perSecond) {
    return new ParquetType(DataTypes.DoubleType, count -> (Long) count / perSecond, true);
  }

  private static ParquetType plain(PrimitiveTypeName stored) {
    return switch (stored) {
      case BOOLEAN -> same(DataTypes.BooleanType);
      case INT32 -> same(DataTypes.IntegerType);
      case INT64 -> same(DataTypes.LongType);
      case FLOAT -> same(DataTypes.FloatType);
      case DOUBLE -> same(DataTypes.DoubleType);
      case BINARY, FIXED_LEN_BYTE_ARRAY -> same(DataTypes.BinaryType);
      case INT96 ->
          new ParquetType(
              DataTypes.TimestampType,
              bytes ->
                  Instant.ofEpochSecond(
                          (little(bytes).getInt(8) - JULIAN_1970) * 86_400, little(bytes).getLong())
                      .truncatedTo(ChronoUnit.MICROS),
              false);
    };
  }

  private static ParquetType same(DataType type) {
    return new ParquetType(type, value -> value, false);
  }

  /** A type without a sign takes the next wider one. */
  private static ParquetType whole(int bits, boolean signed) {
    return switch (signed ? bits : 2 * bits) {
      case 8 -> new ParquetType(DataTypes.ByteType, value -> ((Integer) value).byteValue(), false);
      case 16 ->
          new ParquetType(DataTypes.ShortType, value -> ((Integer) value).shortValue(), false);
      case 32 -> same(DataTypes.IntegerType);
      case 64 ->
          new ParquetType(
              DataTypes.LongType,
              value -> value instanceof Integer small ? Integer.toUnsignedLong(small) : value,
              false);
      default ->
          new ParquetType(
              DataTypes.createDecimalType(20, 0),
              value -> new BigDecimal(Long.toUnsignedString((Long) value)),
              false);
    };
  }

  private static ParquetType decimal(int digits, int scale, boolean computedWith) {
    Conversion<Object, BigDecimal> exact =
        value ->
            new BigDecimal(
                value instanceof byte[] bytes
                    ? new BigInteger(bytes)
                    : BigInteger.valueOf(((Number) value).longValue()),
                scale);
    if (digits <= DecimalType.MAX_PRECISION()) {
      return new ParquetType(DataTypes.createDecimalType(digits, scale), exact::apply, false);
    }
    return computedWith
        ? new ParquetType(DataTypes.DoubleType, value -> exact.apply(value).doubleValue(), true)
        : new ParquetType(DataTypes.StringType, value -> exact.apply(value).toPlainString(), true);
  }

  /** Spark's timestamps stop at microseconds. */
  private static ParquetType moment(long unit, boolean zoned, boolean exactText) {
    boolean asText = exactText && unit == 1;
    long perSecond = 1_000_000_000 / unit;
    return new ParquetType(
        asText
            ? DataTypes.StringType
            : zoned ? DataTypes.TimestampType : DataTypes.TimestampNTZType,
        count -> {
          Instant exact =
              Instant.ofEpochSecond(
                  Math.floorDiv((Long) count, perSecond),
                  Math.floorMod((Long) count, perSecond) * unit);
          Instant instant = asText ? exact : exact.truncatedTo(ChronoUnit.MICROS);
          Object moment = zoned ? instant : LocalDateTime.ofInstant(instant, ZoneOffset.UTC);
          return asText ? moment.toString() : moment;
        },
        unit == 1);
  }

  private static long nanos(LogicalTypeAnnotation.TimeUnit unit) {
    return switch (unit) {
      case MILLIS -> 1_000_000;
      case MICROS -> 1000;
      case NANOS -> 1;
    };
  }

  private static ByteBuffer little(Object bytes) {
    return ByteBuffer.wrap((byte[]) bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** IEEE 754's binary16: a sign, five bits of exponent and ten of fraction. */
  private static double half(short bits) {
    int exponent = (bits >> 10) & 31;
    int fraction = bits & 1023;
    double size =
        exponent == 31
            ? (fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN)
            : Math.scalb(
                (double) (exponent == 0 ? fraction : 1024 + fraction), Math.max(exponent, 1) - 25);
    return bits < 0 ? -size : size;
  }
}
