package dev.qrp.app.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.data.Frame;
import dev.qrp.spark.Batch;
import dev.qrp.spark.LocalSource;
import java.io.DataInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A pandas frame that comes through the {@link Pipe}. Each column is listed as for {@link
 * PandasFrames}, with its {@code type} if it is sent.
 *
 * <p>A cell has eight bytes: a double, or else a long that is the value, or its place among the
 * column's {@code labels}. The least long is null. A vector is its length, and then its entries.
 */
final class PipedFrames {
  private PipedFrames() {}

  static LocalSource read(JsonNode request, DataInputStream in) throws IOException {
    int rows = request.path("length").asInt();
    List<JsonNode> columns = Json.items(request.path("columns")).toList();
    List<Batch> batches =
        IntStream.iterate(0, from -> from < rows, from -> from + Frame.ROWS)
            .mapToObj(
                from -> new Batch(Math.min(Frame.ROWS, rows - from), new Object[columns.size()]))
            .toList();
    Object[] absent = new Object[Frame.ROWS];
    for (int j = 0; j < columns.size(); j++) {
      String type = columns.get(j).path("type").asText("null");
      List<String> labels = Json.texts(columns.get(j).path("labels"));
      for (Batch batch : batches) {
        batch.columns()[j] =
            type.equals("null")
                ? absent
                : type.equals("double")
                    ? doubles(in, batch.rows())
                    : others(in, batch.rows(), type, labels);
      }
    }
    return new LocalSource(
        new StructType(columns.stream().map(PipedFrames::field).toArray(StructField[]::new)),
        List.of(batches::forEach),
        () -> {
          throw new IllegalStateException("a frame from the pipe is not on Spark");
        });
  }

  /** Reading metadata by Spark's own JSON would load much of Scala. */
  private static StructField field(JsonNode column) {
    MetadataBuilder metadata = new MetadataBuilder();
    column
        .path("metadata")
        .properties()
        .forEach(
            entry -> {
              JsonNode value = entry.getValue();
              if (!value.isArray()) {
                metadata.putString(entry.getKey(), value.asText());
              } else if (value.path(0).isNumber()) {
                metadata.putDoubleArray(entry.getKey(), Json.numbers(value));
              } else {
                metadata.putStringArray(entry.getKey(), Json.texts(value).toArray(String[]::new));
              }
            });
    DataType type =
        switch (column.path("type").asText("null")) {
          case "double" -> DataTypes.DoubleType;
          case "float" -> DataTypes.FloatType;
          case "long" -> DataTypes.LongType;
          case "boolean" -> DataTypes.BooleanType;
          case "date" -> DataTypes.DateType;
          case "timestamp" -> DataTypes.TimestampType;
          case "string" -> DataTypes.StringType;
          case "decimal" ->
              DataTypes.createDecimalType(
                  column.path("precision").asInt(), column.path("scale").asInt());
          case "vector" -> SQLDataTypes.VectorType();
          default -> DataTypes.NullType;
        };
    return DataTypes.createStructField(column.path("name").asText(), type, true, metadata.build());
  }

  private static double[] doubles(DataInputStream in, int count) throws IOException {
    byte[] bytes = new byte[Double.BYTES * count];
    in.readFully(bytes);
    double[] numbers = new double[count];
    Pipe.little(bytes).asDoubleBuffer().get(numbers);
    return numbers;
  }

  private static @Nullable Object[] others(
      DataInputStream in, int rows, String type, List<String> labels) throws IOException {
    @Nullable Object[] cells = new Object[rows];
    for (int row = 0; row < rows; row++) {
      long bits = Long.reverseBytes(in.readLong());
      cells[row] =
          type.equals("float")
              ? (Object) (float) Double.longBitsToDouble(bits)
              : bits == Long.MIN_VALUE
                  ? null
                  : switch (type) {
                    case "boolean" -> bits != 0;
                    case "date" -> LocalDate.ofEpochDay(bits);
                    case "timestamp" -> Instant.EPOCH.plus(bits, ChronoUnit.MICROS);
                    case "string" -> labels.get((int) bits);
                    case "decimal" -> new BigDecimal(labels.get((int) bits));
                    case "vector" -> doubles(in, (int) bits);
                    default -> bits;
                  };
    }
    return cells;
  }
}
