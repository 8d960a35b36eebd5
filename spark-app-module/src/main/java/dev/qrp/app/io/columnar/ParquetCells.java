package dev.qrp.app.io.columnar;

import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReadStoreImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * Reads a Parquet column of a type that Spark refuses, given a row's file and index. Each task has
 * a copy, which keeps the row group that it is in.
 */
final class ParquetCells implements UDF2<String, Long, @Nullable Object> {
  private static final long serialVersionUID = 1L;

  /** What a stored value becomes. */
  enum Form {
    SECONDS,
    CLOCK,
    UUID,
    HALF_FLOAT;

    DataType type() {
      return this == SECONDS || this == HALF_FLOAT ? DataTypes.DoubleType : DataTypes.StringType;
    }
  }

  private final String column;
  private final Form form;
  private final SerializableConfiguration hadoop;
  private String file = "";
  private long first;
  private @Nullable Object[] values = new Object[0];

  ParquetCells(String column, Form form, SerializableConfiguration hadoop) {
    this.column = column;
    this.form = form;
    this.hadoop = hadoop;
  }

  /** A time of day is seconds since midnight to a model, and otherwise text such as 13:45:00. */
  static Optional<Form> formOf(Type field, boolean computedWith) {
    LogicalTypeAnnotation meaning = field.getLogicalTypeAnnotation();
    if (!field.isPrimitive() || field.isRepetition(Type.Repetition.REPEATED)) {
      return Optional.empty();
    } else if (meaning instanceof LogicalTypeAnnotation.TimeLogicalTypeAnnotation) {
      return Optional.of(computedWith ? Form.SECONDS : Form.CLOCK);
    }
    return Optional.ofNullable(
        Map.of("UUID", Form.UUID, "FLOAT16", Form.HALF_FLOAT).get(String.valueOf(meaning)));
  }

  @Override
  public @Nullable Object call(String uri, Long row) throws IOException {
    if (!uri.equals(file) || row < first || row >= first + values.length) {
      load(uri, row);
    }
    return values[(int) (row - first)];
  }

  private void load(String uri, long row) throws IOException {
    try (ParquetFileReader reader =
        ParquetFileReader.open(
            HadoopInputFile.fromPath(new Path(URI.create(uri)), hadoop.value()))) {
      MessageType schema =
          new MessageType("cells", reader.getFileMetaData().getSchema().getType(column));
      reader.setRequestedSchema(schema);
      int group = 0;
      for (first = 0; first + reader.getRowGroups().get(group).getRowCount() <= row; group++) {
        first += reader.getRowGroups().get(group).getRowCount();
      }
      PageReadStore pages = reader.readRowGroup(group);
      ColumnDescriptor descriptor = schema.getColumns().get(0);
      ColumnReader cells =
          new ColumnReadStoreImpl(
                  pages,
                  new GroupRecordConverter(schema).getRootConverter(),
                  schema,
                  reader.getFileMetaData().getCreatedBy())
              .getColumnReader(descriptor);
      values = new Object[Math.toIntExact(pages.getRowCount())];
      for (int i = 0; i < values.length; i++, cells.consume()) {
        if (cells.getCurrentDefinitionLevel() == descriptor.getMaxDefinitionLevel()) {
          values[i] = value(cells, descriptor.getPrimitiveType());
        }
      }
      file = uri;
    }
  }

  private Object value(ColumnReader cells, PrimitiveType type) {
    if (type.getLogicalTypeAnnotation()
        instanceof LogicalTypeAnnotation.TimeLogicalTypeAnnotation time) {
      long nanos =
          switch (time.getUnit()) {
            case MILLIS -> cells.getInteger() * 1_000_000L;
            case MICROS -> cells.getLong() * 1000;
            case NANOS -> cells.getLong();
          };
      return form == Form.SECONDS
          ? (Object) (nanos / 1e9)
          : DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.MIDNIGHT.plusNanos(nanos));
    }
    ByteBuffer bytes = cells.getBinary().toByteBuffer();
    return form == Form.UUID
        ? new UUID(bytes.getLong(), bytes.getLong()).toString()
        : (Object) half(bytes.order(ByteOrder.LITTLE_ENDIAN).getShort());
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
