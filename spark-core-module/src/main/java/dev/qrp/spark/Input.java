package dev.qrp.spark;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.data.Field;
import dev.qrp.data.Kind;
import dev.qrp.formula.Clock;
import dev.qrp.formula.Declarations;
import dev.qrp.formula.ModelSpec;
import dev.qrp.numeric.Floats;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * One column of a table as frames hold it: numbers, text or vectors.
 *
 * @param key the column's name in a frame
 * @param raw as {@link Declarations#asStored}
 */
public record Input(Field key, StructField field, Kind kind, boolean raw, Clock clock) {
  /**
   * The key in the metadata of a column of seconds that gives the unit in which they were stored,
   * as so many to the second.
   */
  public static final String PER_SECOND = "qrp.perSecond";

  private static final DateTimeFormatter MOMENT =
      new DateTimeFormatterBuilder()
          .appendPattern("uuuu-MM-dd HH:mm:ss")
          .appendFraction(ChronoField.MICRO_OF_SECOND, 0, 6, true)
          .toFormatter(Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  /** The bits of Spark's xxhash64 that a double cannot hold. */
  public static final int SPARE_BITS = 11;

  public Input(Field key, StructField field, Kind kind) {
    this(key, field, kind, false, Clock.UTC);
  }

  public Input readAs(ModelSpec spec) {
    return new Input(key, field, kind, spec.declarations().asStored(), spec.declarations().clock());
  }

  /** Whether an old model gets a duration as counts of whichever unit the file has. */
  public boolean countsUnits() {
    return raw && field.metadata().contains(PER_SECOND);
  }

  /** A reference that treats every character of a name as text. */
  public static Column reference(String name) {
    return functions.col(quoted(name));
  }

  static String quoted(String name) {
    return '`' + name.replace("`", "``") + '`';
  }

  /** The first input of each key. */
  public static List<Input> distinct(List<Input> inputs) {
    Map<Field, Input> firsts = new LinkedHashMap<>();
    for (Input input : inputs) {
      Input first = firsts.computeIfAbsent(input.key(), unseen -> input);
      if ((first.changesZone() || input.changesZone()) && !first.clock.equals(input.clock)) {
        throw InputException.of(
            "column %s cannot be read in two time zones at once. Fit those models apart.",
            Text.quote(input.field.name()));
      }
    }
    return List.copyOf(firsts.values());
  }

  /** Whether local times must become instants, or instants local dates. */
  public boolean changesZone() {
    return !clock.isUtc()
        && isMoment(kind)
        && ColumnNotes.isLocal(field) == (kind == Kind.TIMESTAMP);
  }

  public static Optional<Kind> kindOf(DataType type) {
    if (type instanceof NumericType || type.equals(DataTypes.NullType)) {
      return Optional.of(Kind.NUMBER);
    } else if (type instanceof StringType || type.typeName().matches("(var)?char.*")) {
      return Optional.of(Kind.TEXT);
    }
    return Optional.ofNullable(
        Map.of(
                DataTypes.BooleanType,
                Kind.BOOLEAN,
                DataTypes.DateType,
                Kind.DATE,
                DataTypes.TimestampType,
                Kind.TIMESTAMP,
                DataTypes.TimestampNTZType,
                Kind.TIMESTAMP,
                SQLDataTypes.VectorType(),
                Kind.VECTOR)
            .get(type));
  }

  static StructField field(StructType schema, String name) {
    return schema.apply(Names.resolve(name, List.of(schema.fieldNames()), "column"));
  }

  public static Kind kindOf(StructField field) {
    return kindOf(field.dataType())
        .orElseThrow(
            () ->
                InputException.of(
                    "column %s has the type %s. A model can use numbers, text, booleans, dates,"
                        + " timestamps and ML vectors.",
                    Text.quote(field.name()), field.dataType().simpleString()));
  }

  /** Reads a column as the given kind, where that loses no meaning. */
  public static Input of(StructType schema, String name, Kind wanted) {
    StructField field = field(schema, name);
    Kind found = kindOf(field);
    if (field.dataType().equals(DataTypes.NullType)
        || found == wanted
        || (isMoment(found) && isMoment(wanted))
        || (wanted == Kind.TEXT && found != Kind.VECTOR)
        || (found == Kind.BOOLEAN && wanted == Kind.NUMBER)) {
      return new Input(Field.variable(name), field, wanted);
    }
    throw InputException.of(
        "column %s has the type %s, but the model needs the kind \"%s\" there.",
        Text.quote(field.name()), field.dataType().simpleString(), Names.word(wanted));
  }

  public static boolean isMoment(Kind kind) {
    return kind == Kind.DATE || kind == Kind.TIMESTAMP;
  }

  /**
   * A column that goes with each row. Clusters of any type become whole numbers, and a time stays a
   * number.
   */
  public static Input carried(StructType schema, Field key) {
    StructField field = field(schema, key.name());
    Kind kind = key.role() == Field.Role.CLUSTER ? Kind.NUMBER : kindOf(field);
    if (!kind.isNumeric()) {
      throw InputException.of(
          "the time must be a number, a date or a timestamp, but column %s has the type %s. For"
              + " months or quarters in a file, list it in --date.",
          Text.quote(field.name()), field.dataType().simpleString());
    }
    return new Input(key, field, kind);
  }

  /** The cells on Spark. */
  Column column() {
    Column column = reference(field.name());
    DataType type = field.dataType();
    if (key.role() == Field.Role.CLUSTER) {
      // Numbers are hashed as text, so that a cluster is the same one in any format.
      Column value = type instanceof NumericType ? text(column, type) : column;
      return functions.when(
          value.isNotNull(),
          functions
              .shiftrightunsigned(functions.xxhash64(value), SPARE_BITS)
              .cast(DataTypes.DoubleType));
    } else if (type.equals(DataTypes.NullType)) {
      return column.cast(
          kind == Kind.TEXT
              ? DataTypes.StringType
              : kind == Kind.VECTOR ? SQLDataTypes.VectorType() : DataTypes.DoubleType);
    } else if (changesZone()) {
      Clock zone = clock;
      Kind wanted = kind;
      UDF1<@Nullable Double, @Nullable Double> counting =
          seconds ->
              seconds == null
                  ? null
                  : (Double) zone.count(seconds, wanted == Kind.TIMESTAMP, wanted);
      return functions.udf(counting, DataTypes.DoubleType).apply(seconds(column, type));
    } else if (isMoment(kind)) {
      return seconds(column, type).divide(kind.secondsPerUnit());
    }
    if (kind != Kind.NUMBER && kind != Kind.BOOLEAN) {
      return kind == Kind.TEXT ? text(column, type) : column;
    } else if (type.equals(DataTypes.FloatType) && !raw) {
      UDF1<@Nullable Float, @Nullable Double> widening =
          single -> single == null ? null : (Double) Floats.widened(single);
      return functions.udf(widening, DataTypes.DoubleType).apply(column);
    }
    return countsUnits()
        ? functions.rint(column.multiply(field.metadata().getDouble(PER_SECOND)))
        : column.cast(DataTypes.DoubleType);
  }

  public static long micros(Instant moment) {
    return moment.getEpochSecond() * 1_000_000 + moment.get(ChronoField.MICRO_OF_SECOND);
  }

  /** Whether a number is written with all its digits and no decimal point. */
  static boolean isWhole(double number) {
    return number % 1 == 0 && Math.abs(number) < 0x1p63;
  }

  public static String text(Object value) {
    if ((value instanceof Double || value instanceof Float)
        && isWhole(((Number) value).doubleValue())) {
      return Long.toString(((Number) value).longValue());
    }
    return value instanceof Instant moment
        ? MOMENT.format(moment)
        : value instanceof BigDecimal decimal ? decimal.toPlainString() : value.toString();
  }

  /** A column as text, in which a whole number has all its digits and no decimal point. */
  public static Column text(Column column, DataType type) {
    Column plain = column.cast(DataTypes.StringType);
    if (!type.equals(DataTypes.DoubleType) && !type.equals(DataTypes.FloatType)) {
      return plain;
    }
    return functions
        .when(functions.isnan(column), functions.lit(null))
        .when(
            functions.abs(column).lt(0x1p63).and(column.equalTo(functions.rint(column))),
            column.cast(DataTypes.LongType).cast(DataTypes.StringType))
        .otherwise(plain);
  }

  /** Seconds since 1970. Dates and local times count as UTC, whatever the session's zone. */
  private static Column seconds(Column column, DataType type) {
    if (type.equals(DataTypes.DateType)) {
      return functions.unix_date(column).multiply(Kind.SECONDS_A_DAY);
    } else if (type.equals(DataTypes.TimestampType)) {
      return functions.unix_micros(column).divide(1e6);
    }
    return column
        .minus(functions.lit(LocalDateTime.of(1970, 1, 1, 0, 0)))
        .cast("decimal(20,6)")
        .cast(DataTypes.DoubleType);
  }
}
