package dev.qrp.app.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.source.Batch;
import dev.qrp.source.LocalSource;
import dev.qrp.source.Source;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Tables on their way through the {@link Pipe}, in either direction. */
final class PipedFrames {
  /**
   * Each row's place among those that were sent, which a prediction returns before its own columns.
   */
  private static final String ROW = "__qrp_row__";

  private PipedFrames() {}

  /**
   * A column of doubles or of vectors has its numbers in the binary part, and any other its {@code
   * cells} in the JSON.
   */
  record Written(int length, List<Map<String, Object>> columns, List<double[]> numbers) {}

  static Written write(Source rows, List<String> names) {
    List<Batch> batches = rows.batches();
    Written written =
        new Written(
            batches.stream().mapToInt(Batch::rows).sum(), new ArrayList<>(), new ArrayList<>());
    for (String name :
        Stream.concat(Stream.of(ROW).filter(rows.columns()::contains), names.stream()).toList()) {
      StructField field = rows.schema().apply(name);
      int place = rows.schema().fieldIndex(name);
      Map<String, Object> column =
          new HashMap<>(Map.of("name", name, "type", field.dataType().typeName()));
      Supplier<Stream<@Nullable Object>> cells =
          () -> batches.stream().flatMap(batch -> Stream.of((Object[]) batch.columns()[place]));
      if (batches.stream().allMatch(batch -> batch.columns()[place] instanceof double[])
          && field.dataType().equals(DataTypes.DoubleType)) {
        batches.forEach(batch -> written.numbers.add((double[]) batch.columns()[place]));
      } else if (field.dataType().equals(SQLDataTypes.VectorType())) {
        double[] none =
            new double
                [cells
                    .get()
                    .filter(Objects::nonNull)
                    .findFirst()
                    .map(cell -> ((Vector) cell).size())
                    .orElse(1)];
        Arrays.fill(none, Double.NaN);
        column.putAll(Map.of("size", none.length, "metadata", Json.read(field.metadata().json())));
        cells
            .get()
            .forEach(cell -> written.numbers.add(cell == null ? none : ((Vector) cell).toArray()));
      } else {
        column.put(
            "cells",
            cells
                .get()
                .map(
                    cell ->
                        cell == null || cell instanceof Number || cell instanceof Boolean
                            ? cell
                            : cell.toString())
                .toList());
      }
      written.columns.add(column);
    }
    return written;
  }

  /** Nothing if the call sends no rows. The stream ends with its message. */
  static Optional<Source> read(JsonNode request, DataInputStream in, Supplier<SparkSession> spark)
      throws IOException {
    try {
      Optional<Source> rows =
          request.has("columns") ? Optional.of(rows(request, in, spark)) : Optional.empty();
      if (in.read() < 0) {
        return rows;
      }
    } catch (EOFException early) {
      throw new InputException(
          "the call's binary data are shorter than its columns and its length imply.");
    }
    throw new InputException(
        "the call's binary data are longer than its columns and its length imply.");
  }

  private static Source rows(JsonNode request, DataInputStream in, Supplier<SparkSession> spark)
      throws IOException {
    int rows = request.path("length").asInt();
    List<JsonNode> columns = Json.items(request.path("columns")).toList();
    StructType schema =
        new StructType(columns.stream().map(PipedFrames::field).toArray(StructField[]::new));
    List<Batch> batches =
        IntStream.iterate(0, from -> from < rows, from -> from + Batch.ROWS)
            .mapToObj(
                from -> new Batch(Math.min(Batch.ROWS, rows - from), new Object[columns.size()]))
            .toList();
    Object[] absent = new Object[Batch.ROWS];
    for (int j = 0; j < columns.size(); j++) {
      String type = columns.get(j).path("type").asText("null");
      List<String> labels = Json.texts(columns.get(j).path("labels"));
      for (Batch batch : batches) {
        batch.columns()[j] =
            type.equals("null")
                ? absent
                : type.equals("double")
                    ? doubles(in, batch.rows())
                    : others(in, batch.rows(), type, labels, request.path("doubles").asBoolean());
      }
    }
    if (!request.path("call").asText().equals("predict")) {
      return LocalSource.of(schema, List.of(batches::forEach), spark);
    }
    List<Batch> numbered =
        IntStream.range(0, batches.size())
            .mapToObj(
                at ->
                    batches
                        .get(at)
                        .beside(
                            new Object[] {
                              IntStream.range(0, batches.get(at).rows())
                                  .mapToDouble(row -> (double) at * Batch.ROWS + row)
                                  .toArray()
                            }))
            .toList();
    return LocalSource.of(schema.add(ROW, DataTypes.DoubleType), List.of(numbered::forEach), spark);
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
          case "null" -> DataTypes.NullType;
          default -> throw InputException.of("the pipe has no type %s.", column.path("type"));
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

  /** R has no longs, so with {@code asDoubles} they come as doubles. */
  private static @Nullable Object[] others(
      DataInputStream in, int rows, String type, List<String> labels, boolean asDoubles)
      throws IOException {
    @Nullable Object[] cells = new Object[rows];
    for (int row = 0; row < rows; row++) {
      long sent = Long.reverseBytes(in.readLong());
      double number = Double.longBitsToDouble(sent);
      long bits = !asDoubles ? sent : Double.isFinite(number) ? Math.round(number) : Long.MIN_VALUE;
      cells[row] =
          type.equals("float")
              ? (Object) (float) number
              : bits == Long.MIN_VALUE
                  ? null
                  : switch (type) {
                    case "boolean" -> bits != 0;
                    case "date" -> LocalDate.ofEpochDay(bits);
                    case "timestamp" -> Instant.EPOCH.plus(bits, ChronoUnit.MICROS);
                    case "string" -> label(labels, bits);
                    case "decimal" -> new BigDecimal(label(labels, bits));
                    case "vector" -> Vectors.dense(doubles(in, (int) bits));
                    default -> bits;
                  };
    }
    return cells;
  }

  private static String label(List<String> labels, long place) {
    if (place < 0 || place >= labels.size()) {
      throw InputException.of(
          "a cell has the place %d among %s.", place, Text.count(labels.size(), "label"));
    }
    return labels.get((int) place);
  }
}
