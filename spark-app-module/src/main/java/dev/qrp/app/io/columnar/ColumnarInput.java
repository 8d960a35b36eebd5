package dev.qrp.app.io.columnar;

import static java.util.Objects.requireNonNull;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.Engine;
import dev.qrp.app.io.InputFiles;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.app.io.Roles;
import dev.qrp.app.io.text.Numbers;
import dev.qrp.app.io.text.TextColumn;
import dev.qrp.app.io.text.Typing;
import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import dev.qrp.spark.ColumnNotes;
import dev.qrp.spark.Input;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/** Reads Parquet, ORC and JSON files, whose columns have types, and joins them by name. */
public final class ColumnarInput {
  /** Extra columns, under names that no header has, since headers are trimmed. */
  private static final String FILE = " qrp file";

  private static final String PLACE = " qrp place";

  private ColumnarInput() {}

  /** Files of one schema, with their rows. */
  private record Part(DataFile first, Dataset<Row> rows) {
    Optional<StructField> field(String name) {
      return Stream.of(rows.schema().fields())
          .filter(field -> field.name().equalsIgnoreCase(name))
          .findFirst();
    }
  }

  public static Source read(
      Engine engine,
      String format,
      InputFiles input,
      ReadOptions options,
      Needs needs,
      boolean ordered,
      Progress progress) {
    if (!format.equals("parquet")) {
      return Source.of(onSpark(engine, format, Map.of(), input, options, needs, ordered, progress));
    }
    Map<Footer, List<DataFile>> schemas = ParquetInput.bySchema(engine, input.files());
    Configuration hadoop = hadoop(engine, input.files());
    Supplier<Dataset<Row>> onSpark =
        () -> onSpark(engine, format, schemas, input, options, needs, ordered, progress);
    List<String> keys = List.copyOf(input.keys().keySet());
    Roles roles =
        Roles.of(
            needs,
            options,
            Needs.joined(
                Stream.concat(schemas.keySet().stream().map(Footer::columns), Stream.of(keys))),
            List.of());
    List<Map<String, Metadata>> bySchema =
        schemas.entrySet().stream()
            .map(entry -> entry.getKey().notes(entry.getValue(), roles, options, hadoop))
            .toList();
    Map<String, Metadata> notes = new TreeMap<>();
    bySchema.forEach(
        own -> own.forEach((name, stated) -> notes.merge(name, stated, ColumnNotes::joined)));
    for (String name : List.copyOf(notes.keySet())) {
      if (ColumnNotes.listsCategories(requireNonNull(notes.get(name)))
          && !bySchema.stream().allMatch(own -> own.containsKey(name))) {
        progress.warn(
            Warning.Kind.DOUBTFUL_TYPE,
            "not every file lists the categories of column %s, so they are put in the order of the"
                + " alphabet.",
            Text.quote(name));
        notes.remove(name);
      }
    }
    boolean here =
        engine.isLocal(input.files().get(0).path())
            && schemas.size() == 1
            && !options.retypes()
            && keys.stream().allMatch(key -> roles.of(key) == Roles.Role.DROPPED);
    Source rows =
        (here
                ? LocalParquet.read(
                    schemas.keySet().iterator().next(), input.files(), roles, hadoop, onSpark)
                : Optional.<Source>empty())
            .orElseGet(() -> Source.of(onSpark.get()));
    for (StructField field : rows.schema().fields()) {
      if (field.dataType() instanceof NumericType
          && notes.containsKey(field.name())
          && options.kindOf(field.name()).isEmpty()) {
        rows = rows.asText(field.name(), false);
      }
    }
    return rows.noting(notes);
  }

  private static Dataset<Row> onSpark(
      Engine engine,
      String format,
      Map<Footer, List<DataFile>> schemas,
      InputFiles input,
      ReadOptions options,
      Needs needs,
      boolean ordered,
      Progress progress) {
    boolean sorted = ordered && input.files().size() > 1;
    List<Column> extras = new ArrayList<>(List.of(functions.col("_metadata.file_path").as(FILE)));
    if (sorted) {
      extras.add(
          functions
              .struct(
                  functions.col("_metadata.file_block_start"),
                  functions.monotonically_increasing_id().as("row"))
              .as(PLACE));
    }
    Optional<Dataset<Row>> others =
        !schemas.isEmpty()
            ? Optional.empty()
            : Optional.of(
                format.equals("json")
                    ? JsonInput.unwrapped(JsonInput.read(engine, input.files()), needs, extras)
                    : reader(engine.spark(), input.files())
                        .option("mergeSchema", true)
                        .orc(patterns(input.files()))
                        .select(
                            Stream.concat(Stream.of(functions.col("*")), extras.stream())
                                .toArray(Column[]::new)));
    List<List<String>> headers =
        others
            .map(rows -> List.of(List.of(rows.drop(FILE, PLACE).columns())))
            .orElseGet(() -> schemas.keySet().stream().map(Footer::columns).toList());
    List<String> stored = Needs.joined(headers.stream());
    Map<String, List<String>> keys = input.keys();
    List<String> names =
        Stream.concat(
                stored.stream(), keys.keySet().stream().filter(key -> !Needs.mentions(stored, key)))
            .toList();
    Roles roles = Roles.of(needs, options, names, List.of());
    keys.keySet().removeIf(key -> roles.of(key) == Roles.Role.DROPPED);
    List<Part> parts = new ArrayList<>();
    schemas.forEach(
        (footer, files) ->
            parts.add(
                new Part(
                    files.get(0),
                    ParquetInput.read(engine, footer, files, roles, extras, progress))));
    others.ifPresent(rows -> parts.add(new Part(input.files().get(0), rows)));
    Typing typing = new Typing(roles, options, new Numbers('.', true), progress);
    List<TextColumn> keyColumns = typing.columns(keys, key -> true, open -> new int[0]);
    List<Part> keyed =
        parts.stream().map(part -> withKeys(part, keyColumns, input.files())).toList();
    Dataset<Row> rows =
        union(
            keyed,
            Stream.concat(
                    names.stream().filter(name -> roles.of(name) != Roles.Role.DROPPED),
                    Stream.of(FILE, PLACE))
                .toList(),
            roles,
            progress);
    // Spark packs files into partitions by size.
    rows = sorted ? rows.sort(Input.reference(FILE), Input.reference(PLACE)) : rows;
    return Retyping.of(
        rows.drop(FILE, PLACE),
        format.equals("json"),
        typing,
        keyColumns.stream()
            .map(TextColumn::name)
            .filter(key -> !Needs.mentions(stored, key))
            .toList());
  }

  static DataFrameReader reader(SparkSession spark, List<DataFile> files) {
    return spark.read().options(settings(files));
  }

  static Configuration hadoop(Engine engine, List<DataFile> files) {
    Configuration hadoop = engine.hadoop(files.get(0).path());
    settings(files).forEach(hadoop::set);
    return hadoop;
  }

  /** Hadoop's local checksums fail on a name with a colon. */
  private static Map<String, String> settings(List<DataFile> files) {
    return files.stream().anyMatch(file -> file.path().getName().contains(":"))
        ? Map.of(
            "fs.file.impl",
            RawLocalFileSystem.class.getName(),
            "fs.file.impl.disable.cache",
            "true")
        : Map.of();
  }

  /** Spark takes every path for a glob. */
  static String[] patterns(List<DataFile> files) {
    return files.stream()
        .map(file -> file.path().toString().replaceAll("[\\[\\]{}*?\\\\]", "\\\\$0"))
        .toArray(String[]::new);
  }

  /** A column in the file itself wins over a folder's. */
  private static Part withKeys(Part part, List<TextColumn> keys, List<DataFile> files) {
    Dataset<Row> rows = part.rows();
    for (TextColumn key : keys) {
      if (part.field(key.name()).isEmpty()) {
        Map<String, @Nullable Object> byPath = new HashMap<>();
        for (DataFile file : files) {
          byPath.put(
              file.uri().getPath(),
              key.value(
                  file.keys().getOrDefault(key.name(), ""), () -> " in the path " + file.name()));
        }
        Map<String, Optional<Object>> byUri = new HashMap<>();
        UDF1<String, @Nullable Object> lookUp =
            uri ->
                byUri
                    .computeIfAbsent(
                        uri, unseen -> Optional.ofNullable(byPath.get(URI.create(uri).getPath())))
                    .orElse(null);
        rows =
            rows.withColumn(
                key.name(), functions.udf(lookUp, key.type()).apply(Input.reference(FILE)));
      }
    }
    return new Part(part.first(), rows);
  }

  private static Dataset<Row> union(
      List<Part> parts, List<String> names, Roles roles, Progress progress) {
    Map<String, DataType> types = new LinkedHashMap<>();
    for (String name : names) {
      List<Part> having = parts.stream().filter(part -> part.field(name).isPresent()).toList();
      if (!having.isEmpty()) {
        types.put(name, commonType(name, having, roles.of(name).isUsed()));
      }
      if (roles.of(name).isUsed()) {
        parts.stream()
            .filter(part -> !having.contains(part))
            .findFirst()
            .ifPresent(
                part ->
                    progress.warn(
                        Warning.Kind.ABSENT_COLUMN,
                        "%s has no column %s, so its rows miss that value.",
                        part.first().name(),
                        Text.quote(name)));
      }
    }
    return parts.stream()
        .map(
            part ->
                part.rows()
                    .select(
                        types.entrySet().stream()
                            .map(entry -> cast(part, entry.getKey(), entry.getValue()))
                            .toArray(Column[]::new)))
        .reduce(Dataset::union)
        .orElseThrow();
  }

  private static Column cast(Part part, String name, DataType type) {
    Optional<StructField> field = part.field(name);
    Column column = field.isEmpty() ? functions.lit(null) : Input.reference(field.get().name());
    return field.isPresent() && field.get().dataType().equals(type)
        ? column.as(name, field.get().metadata())
        : column.cast(type).as(name);
  }

  private static DataType commonType(String name, List<Part> parts, boolean used) {
    Map<DataType, String> files = new LinkedHashMap<>();
    parts.forEach(
        part -> files.putIfAbsent(part.field(name).orElseThrow().dataType(), part.first().name()));
    if (files.size() > 1) {
      files.remove(DataTypes.NullType);
    }
    Set<DataType> types = files.keySet();
    if (types.size() == 1) {
      return types.iterator().next();
    } else if (Set.of(
            DataTypes.ByteType, DataTypes.ShortType, DataTypes.IntegerType, DataTypes.LongType)
        .containsAll(types)) {
      return DataTypes.LongType;
    } else if (types.stream()
        .allMatch(
            type -> type.simpleString().matches("(tiny|small|big)?int|decimal\\(\\d+,0\\)"))) {
      return DataTypes.createDecimalType(DecimalType.MAX_PRECISION(), 0);
    } else if (types.stream().allMatch(NumericType.class::isInstance)) {
      return DataTypes.DoubleType;
    } else if (Set.of(DataTypes.DateType, DataTypes.TimestampType, DataTypes.TimestampNTZType)
        .containsAll(types)) {
      return types.contains(DataTypes.TimestampType)
          ? DataTypes.TimestampType
          : DataTypes.TimestampNTZType;
    } else if (!used) {
      return DataTypes.StringType;
    }
    throw InputException.of(
        "column %s has types that do not go together: %s. Rewrite the files with one type.",
        Text.quote(name),
        Text.list(
            files.entrySet().stream()
                .map(entry -> entry.getKey().simpleString() + " in " + entry.getValue())
                .toList()));
  }
}
