package dev.qrp.app.io.columnar;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.Roles;
import dev.qrp.common.Limits;
import dev.qrp.data.Frame;
import dev.qrp.source.Batch;
import dev.qrp.source.LocalSource;
import dev.qrp.source.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/** Reads Parquet files in this process, if they are few enough and need nothing of Spark's. */
final class LocalParquet {
  private LocalParquet() {}

  static Optional<Source> read(
      Footer footer,
      List<DataFile> files,
      Roles roles,
      Configuration hadoop,
      Supplier<Dataset<Row>> onSpark) {
    List<StructField> fields = new ArrayList<>();
    List<ParquetType> types = new ArrayList<>();
    for (String name : footer.columns()) {
      if (roles.of(name) != Roles.Role.DROPPED) {
        Optional<ParquetType> type = footer.typeOf(name, roles);
        if (type.isEmpty() || footer.needsSpark()) {
          return Optional.empty();
        }
        types.add(type.get());
        fields.add(footer.field(name, type.get()));
      }
    }
    if (fields.stream().map(field -> field.name().toLowerCase(Locale.ROOT)).distinct().count()
            < fields.size()
        || !isAsDeclared(footer, fields)) {
      return Optional.empty();
    }
    List<Consumer<Consumer<Batch>>> pieces = new ArrayList<>();
    long rows = 0;
    for (DataFile each : files) {
      ParquetFile file = ParquetFile.of(each, hadoop);
      rows += file.footer().num_rows;
      IntStream.range(0, file.footer().row_groups.size())
          .forEach(
              group ->
                  pieces.add(
                      consumer -> read(file, group, fields, types, roles, hadoop, consumer)));
    }
    return rows * (fields.size() + 2) * Double.BYTES > Limits.localBytes()
        ? Optional.empty()
        : Optional.of(new LocalSource(DataTypes.createStructType(fields), pieces, onSpark, rows));
  }

  /** Spark's account may add a collation, an interval or metadata, which only it reads. */
  private static boolean isAsDeclared(Footer footer, List<StructField> fields) {
    Map<String, String> types = new HashMap<>();
    fields.forEach(field -> types.put(field.name(), field.dataType().typeName()));
    try {
      for (JsonNode field : new ObjectMapper().readTree(footer.declared()).path("fields")) {
        String type = types.get(field.path("name").asText());
        if (type != null
            && !(type.equals(field.path("type").asText()) && field.path("metadata").isEmpty())) {
          return false;
        }
      }
      return true;
    } catch (IOException fromAnotherSpark) {
      return false;
    }
  }

  private static void read(
      ParquetFile file,
      int group,
      List<StructField> fields,
      List<ParquetType> types,
      Roles roles,
      Configuration hadoop,
      Consumer<Batch> consumer) {
    List<ParquetColumn> columns = new ArrayList<>();
    try {
      IntStream.range(0, fields.size())
          .forEach(
              j ->
                  columns.add(
                      new ParquetColumn(file, group, fields.get(j).name(), types.get(j), hadoop)));
      for (long left = file.footer().row_groups.get(group).num_rows; left > 0; left -= Frame.ROWS) {
        int rows = (int) Math.min(left, Frame.ROWS);
        // A column that passes on keeps NaN apart from null.
        consumer.accept(
            new Batch(
                rows,
                IntStream.range(0, columns.size())
                    .mapToObj(
                        j ->
                            columns
                                .get(j)
                                .next(
                                    rows,
                                    types.get(j).type().equals(DataTypes.DoubleType)
                                        && roles.of(fields.get(j).name()).isUsed()))
                    .toArray()));
      }
    } finally {
      columns.forEach(ParquetColumn::close);
    }
  }
}
