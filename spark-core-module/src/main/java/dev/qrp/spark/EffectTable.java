package dev.qrp.spark;

import dev.qrp.common.InputException;
import dev.qrp.data.CountingTable;
import dev.qrp.estimators.Fitted;
import dev.qrp.format.EffectFiles;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Labeller;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Parts;
import dev.qrp.model.Effects;
import dev.qrp.model.Fit;
import dev.qrp.panels.UnitEffects;
import dev.qrp.storage.Location;
import dev.qrp.storage.SparkSetup;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.compress.GzipCodec;
import org.apache.hadoop.mapred.FileOutputFormat;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.TextOutputFormat;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** A panel's effects on the executors' disks, as {@linkplain EffectFiles lines}. */
public record EffectTable(Dataset<String> lines, int levels) {
  private static final String NAME = "qrp: effects";

  /** The fit with its effects, and their table unless they are in this process. */
  public record Kept(Fit fit, @Nullable EffectTable table) {}

  /** Computes the effects now, so that they outlive the cached rows. */
  public static Kept keep(Fitted fitted, SparkSession spark) {
    Fit fit = fitted.fit();
    if (fitted.effects().isEmpty()) {
      return new Kept(fit, null);
    }
    UnitEffects effects = fitted.effects().get();
    JavaRDD<String> lines =
        ((SparkTable) CountingTable.unwrapped(effects.lines()))
            .frames()
            .flatMap(frame -> UnitEffects.in(frame).iterator());
    return joined(
        fit,
        spark,
        lines.union(
            JavaSparkContext.fromSparkContext(lines.context())
                .parallelize(new ArrayList<>(effects.ofLargeUnits()), 1)),
        ChangedRows::new);
  }

  /** The effects are copied to the executors, where they outlive their folder. */
  public static Kept read(
      Fit fit, SparkSession spark, Location folder, Supplier<InputException> damage) {
    return joined(fit, spark, spark.read().textFile(folder.pattern()).javaRDD(), damage);
  }

  private static Kept joined(
      Fit fit, SparkSession spark, JavaRDD<String> lines, Supplier<InputException> incomplete) {
    lines
        .setName(NAME)
        .persist(
            spark.sparkContext().isLocal() ? StorageLevel.DISK_ONLY() : StorageLevel.DISK_ONLY_2());
    if (SparkTable.described(spark.sparkContext(), "keeping the units' effects", lines::count)
        != fit.particulars().units()) {
      throw incomplete.get();
    }
    return new Kept(
        fit.with(fit.particulars().with(new Effects.Joined())),
        new EffectTable(spark.createDataset(lines.rdd(), Encoders.STRING()), fit.grid().size()));
  }

  /** The fit with these effects in this process. */
  public Fit collected(Fit fit) {
    return EffectFiles.held(fit, lines.collectAsList());
  }

  public void write(Location folder) {
    JobConf hadoop = SparkSetup.job(lines.sparkSession(), folder);
    FileOutputFormat.setOutputCompressorClass(hadoop, GzipCodec.class);
    lines
        .javaRDD()
        .mapToPair(line -> new Tuple2<>(NullWritable.get(), new org.apache.hadoop.io.Text(line)))
        .saveAsHadoopFile(
            folder.path().toString(),
            NullWritable.class,
            org.apache.hadoop.io.Text.class,
            TextOutputFormat.class,
            hadoop);
  }

  /** The rows, in no order, with their units' effects as a vector in a new column. */
  public Dataset<Row> attach(Dataset<?> rows, ModelSpec spec, String name) {
    SparkTable.checkWhole(rows);
    String column = spec.formula().parts().unit();
    List<Input> inputs = Binding.inputs(rows.schema(), spec, Parts.columnsOf(column));
    Layout layout = Layout.of(inputs);
    Computation text = spec.text(column);
    int count = levels;
    String key = name + "_unit";
    UDF1<Row, @Nullable String> naming =
        row -> Labeller.at(Labeller.labels(text, layout.frame(List.of(row))), 0);
    MapFunction<String, Row> parsing =
        line -> {
          Effects.Unit unit = EffectFiles.unit(line, count);
          return RowFactory.create(unit.name(), Vectors.dense(unit.values()));
        };
    Dataset<Row> effects =
        lines.map(
            parsing,
            Encoders.row(
                new StructType()
                    .add(key, DataTypes.StringType)
                    .add(name, SQLDataTypes.VectorType())));
    return rows.withColumn(
            key, functions.udf(naming, DataTypes.StringType).apply(Layout.struct(inputs)))
        .join(effects, key, "left")
        .drop(key);
  }
}
