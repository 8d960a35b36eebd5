package dev.qrp.ml;

import dev.qrp.common.Warning;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Typed rows, with the warnings that go with them.
 *
 * @param <T> one row
 */
public final class Result<T extends Record> {
  /**
   * Reflection is slow to start for each new accessor, and a fit by group makes a result for every
   * group.
   */
  private static final ClassValue<List<RecordComponent>> FIELDS =
      new ClassValue<>() {
        @Override
        protected List<RecordComponent> computeValue(Class<?> type) {
          return List.of(type.getRecordComponents());
        }
      };

  /** The columns in which an infinite end differs from none. */
  private static final Set<String> OPEN_ENDED = Set.of("lower", "upper", "value", "df");

  private final List<RecordComponent> fields;
  private final List<T> rows;
  private final List<Warning> warnings;

  /** The columns of the rows' points, and each row's values in them. */
  private StructType pointColumns = new StructType();

  private Function<T, List<@Nullable Object>> point = row -> List.of();

  /**
   * Internal.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has this tag.
  public Result(Class<T> type, List<T> rows, List<Warning> warnings) {
    fields = FIELDS.get(type);
    this.rows = List.copyOf(rows);
    this.warnings = warnings;
  }

  /**
   * Internal.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has this tag.
  public Result<T> naming(StructType columns, Function<T, List<@Nullable Object>> values) {
    for (StructField column : columns.fields()) {
      String name = column.name();
      while (columns().stream().anyMatch(name::equalsIgnoreCase)) {
        name += "_";
      }
      pointColumns = pointColumns.add(name, column.dataType());
    }
    point = values;
    return this;
  }

  public List<T> rows() {
    return rows;
  }

  public List<String> warnings() {
    return Warning.messages(warnings);
  }

  /**
   * Internal.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has this tag.
  public List<Warning> said() {
    return warnings;
  }

  /** The rows under the command line's column names, with null for NaN. */
  public Dataset<Row> toDataset(SparkSession spark) {
    return spark.createDataFrame(cells().toList(), schema());
  }

  /** The names of the columns of {@link #toDataset} and {@link #cells}. */
  public List<String> columns() {
    return Stream.concat(
            fields.stream().map(Result::columnName), Stream.of(pointColumns.fieldNames()))
        .toList();
  }

  /** The rows of {@link #toDataset}, without the cost of a Spark job. */
  public Stream<Row> cells() {
    return rows.stream().map(this::cellsOf);
  }

  private Row cellsOf(T row) {
    @Nullable Object[] cells = new Object[fields.size()];
    Arrays.setAll(cells, j -> cell(row, fields.get(j)));
    return RowFactory.create(ArrayUtils.addAll(cells, point.apply(row).toArray()));
  }

  /** The schema of {@link #toDataset}. */
  public StructType schema() {
    return new StructType(
        Stream.concat(
                fields.stream()
                    .map(
                        field ->
                            DataTypes.createStructField(columnName(field), typeOf(field), true)),
                Stream.of(pointColumns.fields()))
            .toArray(StructField[]::new));
  }

  private static String columnName(RecordComponent field) {
    return field.getName().equals("hypothesis")
        ? "null"
        : field.getName().replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT);
  }

  private static DataType typeOf(RecordComponent field) {
    return switch (field.getType().getSimpleName()) {
      case "String" -> DataTypes.StringType;
      case "boolean" -> DataTypes.BooleanType;
      case "int" -> DataTypes.IntegerType;
      case "long" -> DataTypes.LongType;
      default -> DataTypes.DoubleType;
    };
  }

  private static @Nullable Object cell(Record row, RecordComponent field) {
    try {
      Object value = field.getAccessor().invoke(row);
      return value instanceof Double number
              && (number.isNaN() || (number.isInfinite() && !OPEN_ENDED.contains(field.getName())))
          ? null
          : value;
    } catch (ReflectiveOperationException unreachable) {
      throw new IllegalStateException(unreachable);
    }
  }
}
