package dev.qrp.spark;

import dev.qrp.common.InputException;
import dev.qrp.data.Conversion;
import dev.qrp.estimators.GroupFit;
import dev.qrp.format.PackedFit;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Hashing;
import dev.qrp.storage.Location;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * The groups' fits as a Dataset, with the columns that docs/contributing/model-format.md describes.
 */
public record GroupTable(GroupKeys keys, Dataset<Row> rows) implements Serializable {
  static final String KEY = "key";
  static final String PROBLEM = "problem";
  static final String FIT = "fit";
  static final String COVARIANCE = "covariance";
  static final String EFFECTS = "effects";

  public static final StructType SCHEMA =
      new StructType()
          .add(KEY, DataTypes.StringType)
          .add("rows", DataTypes.LongType)
          .add("optimal", DataTypes.BooleanType)
          .add(PROBLEM, DataTypes.StringType)
          .add(FIT, DataTypes.BinaryType)
          .add(COVARIANCE, DataTypes.BinaryType)
          .add(EFFECTS, DataTypes.BinaryType);

  /** A writer and a reader hold a whole block of a Parquet file. */
  private static final long BLOCK_BYTES = 16 << 20;

  static GroupTable of(SparkSession spark, GroupKeys keys, JavaRDD<GroupFit> fits) {
    return new GroupTable(
        keys,
        spark.createDataFrame(
            fits.map(group -> RowFactory.create(cells(group).toArray())), SCHEMA));
  }

  public static List<@Nullable Object> cells(GroupFit group) {
    return Arrays.asList(
        group.key,
        group.rows,
        group.optimal,
        group.isFitted() ? null : group.problem,
        group.fit,
        group.covariance,
        group.effects);
  }

  /** Formats before 6 have no column of effects. */
  public static GroupTable read(SparkSession spark, GroupKeys keys, Location folder) {
    return new GroupTable(
        keys,
        spark
            .read()
            .schema(SCHEMA)
            .parquet(folder.pattern())
            .withColumn(
                EFFECTS, functions.coalesce(functions.col(EFFECTS), functions.lit(new byte[0]))));
  }

  /**
   * The same fits on the executors' disks, from where they outlive their folder. Spark deletes that
   * first when a pipeline is saved over itself.
   */
  public GroupTable held() {
    return holding(cells());
  }

  JavaRDD<Object[]> cells() {
    return rows.javaRDD().map(row -> IntStream.range(0, row.length()).mapToObj(row::get).toArray());
  }

  GroupTable holding(JavaRDD<Object[]> cells) {
    SparkSession spark = rows.sparkSession();
    cells
        .setName("qrp: fits by group")
        .persist(
            spark.sparkContext().isLocal() ? StorageLevel.DISK_ONLY() : StorageLevel.DISK_ONLY_2());
    return new GroupTable(keys, spark.createDataFrame(cells.map(RowFactory::create), SCHEMA));
  }

  public void write(Location folder) {
    rows.write()
        .option("parquet.block.size", BLOCK_BYTES)
        .option("parquet.page.size.row.check.min", 1)
        .option("parquet.enable.dictionary", false)
        .option("compression", "snappy")
        .parquet(folder.path().toString());
  }

  public Dataset<Row> listing() {
    return keyed(ordered(rows.drop(FIT, COVARIANCE, EFFECTS)));
  }

  public Dataset<Row> answers(StructType schema, Conversion<Fit, List<Row>> question) {
    StructField[] fields =
        Stream.concat(Stream.of(SCHEMA.apply(KEY)), Arrays.stream(schema.fields()))
            .toArray(StructField[]::new);
    FlatMapFunction<Row, Row> asking =
        group -> {
          String key = group.getString(0);
          return question.apply(unpack(group)).stream()
              .map(
                  row ->
                      RowFactory.create(
                          IntStream.rangeClosed(0, row.length())
                              .mapToObj(j -> j == 0 ? key : row.get(j - 1))
                              .toArray()))
              .iterator();
        };
    return keyed(ordered(fitted()).flatMap(asking, Encoders.row(new StructType(fields))));
  }

  public Iterator<Map.Entry<String, Fit>> sample(double share) {
    FilterFunction<Row> sampled = group -> isSampled(group.getString(0), share);
    return fitted().select(KEY, FIT).filter(sampled).collectAsList().stream()
        .map(group -> named(group.getString(0), group.getAs(FIT)))
        .iterator();
  }

  public static boolean isSampled(String key, double share) {
    return Hashing.uniform(Hashing.mix(key.hashCode(), 0), 0) < share;
  }

  public static Map.Entry<String, Fit> named(String key, byte[] fit) {
    return Map.entry(
        GroupKeys.values(key).stream()
            .map(value -> Objects.toString(value, "(missing)"))
            .collect(Collectors.joining(", ")),
        PackedFit.estimates(fit));
  }

  /** Empty if there is no such group. A group that has no fit is refused. */
  public Optional<Fit> find(String key) {
    Optional<Row> found =
        chosen(
            rows.filter(
                    keys.likeness(functions.col(KEY), true)
                        .equalTo(keys.likeness(functions.lit(key), true)))
                .collectAsList(),
            key);
    if (found.isPresent() && found.get().getAs(PROBLEM) != null) {
      throw new InputException(unfitted(keys, key, found.get().getAs(PROBLEM)) + ".");
    }
    return found.map(GroupTable::unpack);
  }

  /** Of the groups whose keys are like one: that with the same spelling, or else the only one. */
  static Optional<Row> chosen(List<Row> alike, String key) {
    return alike.stream()
        .filter(group -> alike.size() == 1 || group.getString(0).equals(key))
        .findFirst();
  }

  static String unfitted(GroupKeys keys, String key, String problem) {
    return "the group with "
        + keys.describe(key)
        + " has no fit, because "
        + StringUtils.removeEnd(problem, ".");
  }

  private Dataset<Row> fitted() {
    return rows.filter(functions.col(PROBLEM).isNull());
  }

  private static Fit unpack(Row group) {
    return new PackedFit(group.getAs(FIT), group.getAs(COVARIANCE), group.getAs(EFFECTS)).unpack();
  }

  private Dataset<Row> ordered(Dataset<Row> table) {
    return table.orderBy(keys.typed(functions.col(KEY)).toArray(Column[]::new));
  }

  /** The group's columns in place of the key. */
  private Dataset<Row> keyed(Dataset<Row> table) {
    return table.select(
        Stream.concat(
                keys.typed(functions.col(KEY)).stream(),
                Arrays.stream(table.columns()).skip(1).map(functions::col))
            .toArray(Column[]::new));
  }
}
