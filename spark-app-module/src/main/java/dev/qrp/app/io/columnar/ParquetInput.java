package dev.qrp.app.io.columnar;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.Engine;
import dev.qrp.app.io.Roles;
import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.spark.Input;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.datasources.parquet.ParquetToSparkSchemaConverter;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;

/** Reads Parquet files of one schema, including the types that Spark's own reader refuses. */
final class ParquetInput {
  /** Above this many files, tasks read the footers. */
  private static final int FILES_ON_DRIVER = 32;

  private ParquetInput() {}

  /** The files of each distinct schema. */
  static Map<Footer, List<DataFile>> bySchema(Engine engine, List<DataFile> files) {
    SerializableConfiguration hadoop =
        new SerializableConfiguration(ColumnarInput.hadoop(engine, files));
    List<Integer> numbers = IntStream.range(0, files.size()).boxed().toList();
    List<String> digests =
        files.size() <= FILES_ON_DRIVER || engine.isLocal(files.get(0).path())
            ? files.stream().map(file -> digest(file, hadoop)).toList()
            : JavaSparkContext.fromSparkContext(engine.spark().sparkContext())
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
    return UUID.nameUUIDFromBytes(footer(file, hadoop).toString().getBytes(StandardCharsets.UTF_8))
        .toString();
  }

  private static Footer footer(DataFile file, SerializableConfiguration hadoop) {
    return Footer.of(ParquetFile.of(file, hadoop.value()));
  }

  /** The columns that have a role, and then the extra ones. */
  static Dataset<Row> read(
      Engine engine,
      Footer footer,
      List<DataFile> files,
      Roles roles,
      List<Column> extras,
      Progress progress) {
    SparkSession spark = engine.spark();
    spark.conf().set("spark.sql.legacy.parquet.nanosAsLong", "true");
    SerializableConfiguration hadoop =
        new SerializableConfiguration(ColumnarInput.hadoop(engine, files));
    List<StructField> fields = new ArrayList<>();
    List<Column> columns = new ArrayList<>();
    for (String name :
        footer.columns().stream().filter(each -> roles.of(each) != Roles.Role.DROPPED).toList()) {
      boolean beyond = footer.beyondSpark().contains(name) || !footer.unknown().isEmpty();
      Optional<ParquetType> own = footer.typeOf(name, roles).filter(type -> type.own() || beyond);
      Optional<StructField> field =
          own.isPresent() || beyond
              ? Optional.empty()
              : field(spark, footer, footer.stored().getType(name));
      if (own.isPresent()) {
        columns.add(
            functions
                .udf(new ParquetCells(name, own.get(), hadoop), own.get().type())
                .apply(functions.col("_metadata.file_path"), functions.col("_metadata.row_index"))
                .as(name, footer.field(name, own.get()).metadata()));
      } else if (field.isPresent()) {
        fields.add(field.get());
        columns.add(Input.reference(name));
      } else if (roles.of(name).isUsed()) {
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
    return (footer.unknown().isEmpty()
            ? ColumnarInput.reader(spark, files)
                .schema(DataTypes.createStructType(fields))
                .option("datetimeRebaseMode", "CORRECTED")
                .option("int96RebaseMode", "CORRECTED")
                .parquet(ColumnarInput.patterns(files))
            : places(spark, files, hadoop))
        .select(columns.toArray(Column[]::new));
  }

  /** Where each row is, as Spark would say it of files that it could open. */
  private static Dataset<Row> places(
      SparkSession spark, List<DataFile> files, SerializableConfiguration hadoop) {
    return spark.createDataFrame(
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(IntStream.range(0, files.size()).boxed().toList(), files.size())
            .flatMap(
                i ->
                    LongStream.range(
                            0, ParquetFile.of(files.get(i), hadoop.value()).footer().num_rows)
                        .mapToObj(
                            row ->
                                RowFactory.create(
                                    RowFactory.create(files.get(i).uri().toString(), 0L, row)))
                        .iterator()),
        StructType.fromDDL(
            "_metadata struct<file_path: string, file_block_start: bigint, row_index: bigint>"));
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
}
