package dev.qrp.app.pyspark;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.app.bridge.Json;
import dev.qrp.spark.Input;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import scala.collection.Seq;

/**
 * A pandas frame arrives as the number of each row and the columns that the call reads, under plain
 * names. A list gives every column's own {@code name}, its {@code source} if it was sent, and its
 * {@code metadata}. Vectors travel as arrays.
 */
final class PandasFrames {
  private static final String ROW = "row";

  /** A name that no user's column is likely to have. */
  private static final String KEPT_ROW = "__qrp_row__";

  private PandasFrames() {}

  /** A column that was not sent is empty, and is there so that messages know its name. */
  static Dataset<Row> restored(Dataset<Row> sent, JsonNode columns) {
    return sent.select(columns(sent, columns).toArray(Column[]::new));
  }

  /** Each row's number, and the columns that scoring adds to it. */
  static Dataset<Row> added(
      Dataset<Row> sent, JsonNode columns, UnaryOperator<Dataset<Row>> scoring) {
    Dataset<Row> scored =
        scoring.apply(
            sent.select(
                Stream.concat(columns(sent, columns), Stream.of(sent.col(ROW).as(KEPT_ROW)))
                    .toArray(Column[]::new)));
    return scored.select(
        Arrays.stream(scored.schema().fields())
            .skip(columns.size())
            .map(PandasFrames::returned)
            .toArray(Column[]::new));
  }

  private static Stream<Column> columns(Dataset<Row> sent, JsonNode columns) {
    return Json.items(columns)
        .map(
            column ->
                (column.has("source")
                        ? received(sent.schema().apply(column.get("source").asText()))
                        : functions.lit(null))
                    .as(
                        column.path("name").asText(),
                        Metadata.fromJson(column.path("metadata").toString())));
  }

  private static Column received(StructField field) {
    Column column = Input.reference(field.name());
    UDF1<@Nullable Seq<?>, @Nullable Vector> toVector = PandasFrames::vector;
    return field.dataType() instanceof ArrayType
        ? functions.udf(toVector, SQLDataTypes.VectorType()).apply(column)
        : column;
  }

  private static Column returned(StructField field) {
    Column column = Input.reference(field.name());
    UDF1<@Nullable Vector, double @Nullable []> toArray =
        vector -> vector == null ? null : vector.toArray();
    return field.dataType().equals(SQLDataTypes.VectorType())
        ? functions
            .udf(toArray, DataTypes.createArrayType(DataTypes.DoubleType, false))
            .apply(column)
            .as(field.name(), field.metadata())
        : column;
  }

  private static @Nullable Vector vector(@Nullable Seq<?> entries) {
    if (entries == null) {
      return null;
    }
    double[] values = new double[entries.length()];
    Arrays.setAll(values, j -> entries.apply(j) instanceof Double value ? value : Double.NaN);
    return Vectors.dense(values);
  }
}
