package dev.qrp.spark;

import java.util.function.BiFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.YearMonthIntervalType;

/**
 * Carries columns through a {@code Row} unchanged. Spark's own conversion would alter bytes that
 * are not UTF-8, dates in October 1582 and intervals of months, so those travel as bytes and
 * numbers.
 */
final class Verbatim {
  private Verbatim() {}

  static Column packed(Column column, DataType type) {
    return mapped(column, type, Verbatim::packedLeaf);
  }

  /** The type is the column's own, from before it was packed. */
  static Column unpacked(Column column, DataType type) {
    return mapped(column, type, Verbatim::unpackedLeaf);
  }

  private static Column packedLeaf(Column column, DataType type) {
    return type.equals(DataTypes.DateType)
        ? functions.unix_date(column)
        : type.equals(DataTypes.TimestampType)
            ? functions.unix_micros(column)
            : column.cast(
                type instanceof StringType ? DataTypes.BinaryType : DataTypes.IntegerType);
  }

  private static Column unpackedLeaf(Column column, DataType type) {
    return type.equals(DataTypes.DateType)
        ? functions.date_from_unix_date(column)
        : type.equals(DataTypes.TimestampType)
            ? functions.timestamp_micros(column)
            : column.cast(type);
  }

  private static boolean isFragile(DataType type) {
    return type.equals(DataTypes.DateType)
        || type.equals(DataTypes.TimestampType)
        || type instanceof StringType
        || type instanceof YearMonthIntervalType;
  }

  private static Column mapped(
      Column column, DataType type, BiFunction<Column, DataType, Column> leaf) {
    if (!type.existsRecursively(Verbatim::isFragile)) {
      return column;
    } else if (type instanceof ArrayType array) {
      return functions.transform(column, entry -> mapped(entry, array.elementType(), leaf));
    } else if (type instanceof MapType map) {
      return functions.transform_values(
          functions.transform_keys(column, (key, value) -> mapped(key, map.keyType(), leaf)),
          (key, value) -> mapped(value, map.valueType(), leaf));
    } else if (type instanceof StructType struct) {
      Column changed = column;
      for (StructField field : struct.fields()) {
        if (field.dataType().existsRecursively(Verbatim::isFragile)) {
          changed =
              changed.withField(
                  Input.quoted(field.name()),
                  mapped(column.getField(field.name()), field.dataType(), leaf));
        }
      }
      return changed;
    }
    return leaf.apply(column, type);
  }
}
