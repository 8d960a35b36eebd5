package dev.qrp.spark;

import dev.qrp.common.InputException;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.estimators.Fitted;
import dev.qrp.format.EffectFiles;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Labeller;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Parts;
import dev.qrp.model.Effects;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.panels.UnitEffects;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.fs.FileSystem;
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
  public static Kept keep(Fitted fitted, Supplier<SparkSession> spark) {
    Fit fit = fitted.fit();
    if (fitted.effects().isEmpty() || fitted.effects().get().lines() instanceof LocalTable) {
      return new Kept(collected(fitted), null);
    }
    UnitEffects effects = fitted.effects().get();
    JavaRDD<String> lines =
        ((SparkTable) effects.lines()).frames().flatMap(frame -> UnitEffects.in(frame).iterator());
    return joined(
        fit,
        spark.get(),
        lines.union(
            JavaSparkContext.fromSparkContext(lines.context())
                .parallelize(new ArrayList<>(effects.ofLargeUnits()), 1)),
        ChangedRows::new);
  }

  /** The fit with any effects in this process. */
  static Fit collected(Fitted fitted) {
    return fitted
        .effects()
        .map(
            effects ->
                held(
                    fitted.fit(),
                    Stream.concat(
                        effects.lines() instanceof LocalTable here
                            ? here.partitions().stream()
                                .flatMap(List::stream)
                                .map(UnitEffects::in)
                                .flatMap(List::stream)
                            : ((SparkTable) effects.lines())
                                    .frames()
                                    .flatMap(frame -> UnitEffects.in(frame).iterator())
                                    .collect()
                                    .stream(),
                        effects.ofLargeUnits().stream())))
        .orElse(fitted.fit());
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

  private static Fit held(Fit fit, Stream<String> lines) {
    return fit.with(
        fit.particulars()
            .with(Effects.Held.of(lines.map(line -> EffectFiles.unit(line, fit.grid().size())))));
  }

  /** The fit with these effects in this process. */
  public Fit collected(Fit fit) {
    return held(fit, lines.collectAsList().stream());
  }

  public void write(Location folder) {
    JobConf hadoop = new JobConf(lines.sparkSession().sessionState().newHadoopConf());
    // Without this, Hadoop asks the default file system, which need not be in reach.
    FileSystem.setDefaultUri(hadoop, folder.system().getUri());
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

  /**
   * A row for each unit and level, under the unit's column and {@code tau, effect, rows}. Units
   * that were whole numbers are so again.
   */
  public static Source listing(Fit fit, @Nullable EffectTable table, Supplier<SparkSession> spark) {
    ModelSpec spec = fit.design().spec();
    String column = spec.formula().parts().unit();
    double[] taus = fit.taus();
    boolean numeric = spec.kinds().get(column) == Kind.NUMBER;
    if (table != null) {
      JavaRDD<Effects.Unit> units =
          table.lines.javaRDD().map(line -> EffectFiles.unit(line, taus.length));
      boolean whole =
          numeric && units.filter(unit -> !isWhole(unit)).map(Effects.Unit::name).isEmpty();
      return Source.of(
          table
              .lines
              .sparkSession()
              .createDataFrame(
                  units.flatMap(
                      unit -> {
                        Batch batch = batch(List.of(unit), taus, whole);
                        return IntStream.range(0, taus.length).mapToObj(batch::row).iterator();
                      }),
                  schema(column, whole)));
    }
    List<Effects.Unit> units =
        List.copyOf(((Effects.Held) fit.particulars().effects()).units().values());
    boolean whole = numeric && units.stream().allMatch(EffectTable::isWhole);
    int step = Math.max(1, 64 * Frame.ROWS / taus.length);
    return LocalSource.of(
        schema(column, whole),
        IntStream.iterate(0, from -> from < units.size(), from -> from + step)
            .<Consumer<Consumer<Batch>>>mapToObj(
                from ->
                    consumer ->
                        consumer.accept(
                            batch(
                                units.subList(from, Math.min(units.size(), from + step)),
                                taus,
                                whole)))
            .toList(),
        spark);
  }

  private static boolean isWhole(Effects.Unit unit) {
    return StringUtils.isNumeric(StringUtils.removeStart(unit.name(), "-"));
  }

  private static StructType schema(String column, boolean whole) {
    return new StructType()
        .add(
            column.matches("(?i)tau|effect|rows") ? "unit" : Parts.label(column),
            whole ? DataTypes.LongType : DataTypes.StringType)
        .add("tau", DataTypes.DoubleType)
        .add("effect", DataTypes.DoubleType)
        .add("rows", DataTypes.LongType);
  }

  private static Batch batch(List<Effects.Unit> units, double[] taus, boolean whole) {
    Function<Function<Effects.Unit, Object>, Object[]> repeated =
        cell ->
            units.stream()
                .flatMap(unit -> Collections.nCopies(taus.length, cell.apply(unit)).stream())
                .toArray();
    return new Batch(
        units.size() * taus.length,
        new Object[] {
          repeated.apply(unit -> whole ? (Object) Long.valueOf(unit.name()) : unit.name()),
          Arithmetic.joined(Collections.nCopies(units.size(), taus)),
          Arithmetic.joined(
              units.stream().map(unit -> Arrays.copyOf(unit.values(), taus.length)).toList()),
          repeated.apply(Effects.Unit::rows)
        });
  }
}
