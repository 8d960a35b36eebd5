package dev.qrp.spark;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import dev.qrp.design.ModelSpec;
import java.time.LocalDateTime;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * One column of a Dataset as frames hold it: numbers, text or vectors.
 *
 * @param key the column's name in a frame
 */
public record Input(String key, Column column, Kind kind) {
  private static final double SECONDS_A_DAY = 86_400;

  /** A reference that treats every character of a name as text. */
  public static Column reference(String name) {
    return functions.col('`' + name.replace("`", "``") + '`');
  }

  /** The first input of each key. */
  static List<Input> distinct(List<Input> inputs) {
    Set<String> keys = new HashSet<>();
    return inputs.stream().filter(input -> keys.add(input.key())).toList();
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

  static Kind kindOf(StructField field) {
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
    Column column = reference(field.name());
    boolean moments =
        (found == Kind.DATE || found == Kind.TIMESTAMP)
            && (wanted == Kind.DATE || wanted == Kind.TIMESTAMP);
    if (field.dataType().equals(DataTypes.NullType)) {
      return new Input(
          name,
          column.cast(
              wanted == Kind.TEXT
                  ? DataTypes.StringType
                  : wanted == Kind.VECTOR ? SQLDataTypes.VectorType() : DataTypes.DoubleType),
          wanted);
    } else if (moments) {
      return new Input(
          name,
          seconds(column, field.dataType()).divide(wanted == Kind.DATE ? SECONDS_A_DAY : 1),
          wanted);
    } else if (wanted == Kind.TEXT && found != Kind.VECTOR) {
      return new Input(name, text(column, field.dataType()), wanted);
    } else if (found == wanted || (found == Kind.BOOLEAN && wanted == Kind.NUMBER)) {
      return new Input(
          name, wanted == Kind.VECTOR ? column : column.cast(DataTypes.DoubleType), wanted);
    }
    throw InputException.of(
        "column %s has the type %s, but the model needs the kind \"%s\" there.",
        Text.quote(field.name()), field.dataType().simpleString(), Names.word(wanted));
  }

  /** Clusters of any type become whole numbers, under a key that no formula can name. */
  public static Input ofClusters(StructType schema, String name) {
    Column column = reference(field(schema, name).name());
    Column present =
        field(schema, name).dataType() instanceof NumericType
            ? functions.not(functions.isnan(column)).and(column.isNotNull())
            : column.isNotNull();
    return new Input(
        ModelSpec.clusterKey(name),
        functions.when(
            present,
            functions
                .shiftrightunsigned(
                    functions.xxhash64(hashed(column, field(schema, name).dataType())), 11)
                .cast(DataTypes.DoubleType)),
        Kind.NUMBER);
  }

  /** Numbers are hashed as text, so that a cluster is the same one in any format. */
  private static Column hashed(Column column, DataType type) {
    return type instanceof NumericType ? text(column, type) : column;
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
      return functions.unix_date(column).multiply(SECONDS_A_DAY);
    } else if (type.equals(DataTypes.TimestampType)) {
      return functions.unix_micros(column).divide(1e6);
    }
    return column
        .minus(functions.lit(LocalDateTime.of(1970, 1, 1, 0, 0)))
        .cast("decimal(20,6)")
        .cast(DataTypes.DoubleType);
  }
}
