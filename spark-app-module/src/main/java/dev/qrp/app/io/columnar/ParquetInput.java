package dev.qrp.app.io.columnar;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.Needs;
import dev.qrp.app.io.Roles;
import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.spark.Input;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.execution.datasources.parquet.ParquetToSparkSchemaConverter;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/** Reads Parquet files of one schema, including the types that Spark's own reader refuses. */
final class ParquetInput {
  private static final String SPARK_SCHEMA = "org.apache.spark.sql.parquet.row.metadata";

  /** Above this many files, tasks read the footers. */
  private static final int FILES_ON_DRIVER = 32;

  private ParquetInput() {}

  /** A file's columns, and Spark's own account of them if it wrote the file. */
  record Footer(MessageType stored, String declared) {
    List<String> columns() {
      return stored.getFields().stream().map(Type::getName).toList();
    }
  }

  /** The files of each distinct schema. */
  static Map<Footer, List<DataFile>> bySchema(SparkSession spark, List<DataFile> files) {
    SerializableConfiguration hadoop =
        new SerializableConfiguration(ColumnarInput.hadoop(spark, files));
    List<Integer> numbers = IntStream.range(0, files.size()).boxed().toList();
    List<String> digests =
        files.size() <= FILES_ON_DRIVER
            ? files.stream().map(file -> digest(file, hadoop)).toList()
            : JavaSparkContext.fromSparkContext(spark.sparkContext())
                .parallelize(numbers)
                .map(i -> digest(files.get(i), hadoop))
                .collect();
    Map<String, List<DataFile>> groups = new LinkedHashMap<>();
    numbers.forEach(
        i -> groups.computeIfAbsent(digests.get(i), unseen -> new ArrayList<>()).add(files.get(i)));
    Map<Footer, List<DataFile>> bySchema = new LinkedHashMap<>();
    for (List<DataFile> group : groups.values()) {
      bySchema
          .computeIfAbsent(footer(group.get(0), hadoop), unseen -> new ArrayList<>())
          .addAll(group);
    }
    return bySchema;
  }

  private static String digest(DataFile file, SerializableConfiguration hadoop) {
    Footer footer = footer(file, hadoop);
    return UUID.nameUUIDFromBytes(
            (footer.stored() + footer.declared()).getBytes(StandardCharsets.UTF_8))
        .toString();
  }

  private static Footer footer(DataFile file, SerializableConfiguration hadoop) {
    try (ParquetFileReader reader =
        ParquetFileReader.open(HadoopInputFile.fromPath(file.path(), hadoop.value()))) {
      FileMetaData footer = reader.getFileMetaData();
      return new Footer(
          footer.getSchema(), footer.getKeyValueMetaData().getOrDefault(SPARK_SCHEMA, ""));
    } catch (IOException failure) {
      throw file.unreadable(failure);
    } catch (RuntimeException damage) {
      throw InputException.of(
          "%s is not a whole Parquet file, or has a type that is too new for this Spark. Write it"
              + " again, or leave it out with a pattern such as folder/*.parquet.",
          file.name());
    }
  }

  /** The columns that have a role, and then the extra ones. */
  static Dataset<Row> read(
      SparkSession spark,
      Footer footer,
      List<DataFile> files,
      Roles roles,
      List<Column> extras,
      Progress progress) {
    spark.conf().set("spark.sql.legacy.parquet.nanosAsLong", "true");
    List<StructField> fields = new ArrayList<>();
    List<Column> columns = new ArrayList<>();
    for (Type stored : footer.stored().getFields()) {
      String name = stored.getName();
      Roles.Role role = roles.of(name);
      if (role == Roles.Role.DROPPED) {
        continue;
      }
      Optional<ParquetCells.Form> form = ParquetCells.formOf(stored, role.isUsed());
      Optional<StructField> field =
          form.isPresent() ? Optional.empty() : field(spark, footer, stored);
      if (form.isPresent()) {
        ParquetCells cells =
            new ParquetCells(
                name,
                form.get(),
                new SerializableConfiguration(ColumnarInput.hadoop(spark, files)));
        columns.add(
            functions
                .udf(cells, form.get().type())
                .apply(functions.col("_metadata.file_path"), functions.col("_metadata.row_index"))
                .as(name));
      } else if (field.isPresent()) {
        boolean asText =
            role == Roles.Role.CARRIED && roles.needs().others() == Needs.Others.AS_TEXT;
        if (stored.getLogicalTypeAnnotation()
                instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation stamp
            && stamp.getUnit() == LogicalTypeAnnotation.TimeUnit.NANOS) {
          fields.add(DataTypes.createStructField(name, DataTypes.LongType, true));
          columns.add(fromNanos(Input.reference(name), stamp.isAdjustedToUTC(), asText).as(name));
        } else {
          fields.add(field.get());
          columns.add(Input.reference(name));
        }
      } else if (role.isUsed()) {
        throw InputException.of(
            "column %s of %s has a Parquet type that Spark cannot read.",
            Text.quote(name), files.get(0).name());
      } else {
        progress.warn(
            Warning.Kind.COLUMN_LEFT_OUT,
            "column %s has a Parquet type that Spark cannot read, so it is left out.",
            Text.quote(name));
      }
    }
    columns.addAll(extras);
    // Files that do not say which calendar they use come from Arrow, which uses today's throughout.
    return ColumnarInput.reader(spark, files)
        .schema(DataTypes.createStructType(fields))
        .option("datetimeRebaseMode", "CORRECTED")
        .option("int96RebaseMode", "CORRECTED")
        .parquet(ColumnarInput.patterns(files))
        .select(columns.toArray(Column[]::new));
  }

  /** Only Spark's own account tells an ML vector from a struct. */
  private static Optional<StructField> field(SparkSession spark, Footer footer, Type stored) {
    MessageType alone = new MessageType("field", stored);
    // Spark 4.3 gives a nested time of day a type, and then refuses to read it.
    if (alone.getColumns().stream()
        .map(leaf -> leaf.getPrimitiveType().getLogicalTypeAnnotation())
        .anyMatch(LogicalTypeAnnotation.TimeLogicalTypeAnnotation.class::isInstance)) {
      return Optional.empty();
    }
    try {
      StructField plain =
          new ParquetToSparkSchemaConverter(spark.sessionState().conf()).convert(alone).fields()[0];
      return Optional.of(declared(footer, stored.getName()).orElse(plain));
    } catch (Exception refused) {
      return Optional.empty();
    }
  }

  private static Optional<StructField> declared(Footer footer, String name) {
    try {
      return footer.declared().isEmpty()
          ? Optional.empty()
          : Optional.of(((StructType) DataType.fromJson(footer.declared())).apply(name));
    } catch (Exception fromAnotherSpark) {
      return Optional.empty();
    }
  }

  /** Spark's timestamps stop at microseconds. Text keeps every digit. */
  private static Column fromNanos(Column nanos, boolean zoned, boolean asText) {
    UDF1<@Nullable Long, @Nullable Object> convert =
        count -> {
          if (count == null) {
            return null;
          }
          Instant instant = Instant.EPOCH.plusNanos(count);
          Object moment = zoned ? instant : LocalDateTime.ofInstant(instant, ZoneOffset.UTC);
          return asText ? moment.toString() : moment;
        };
    return functions
        .udf(
            convert,
            asText
                ? DataTypes.StringType
                : zoned ? DataTypes.TimestampType : DataTypes.TimestampNTZType)
        .apply(nanos);
  }
}
