package dev.qrp.source;

import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.format.EffectFiles;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.Parts;
import dev.qrp.model.Effects;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.spark.EffectTable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** A panel's effects as rows. */
public final class EffectListing {
  private EffectListing() {}

  /**
   * A row for each unit and level, under the unit's column and {@code tau, effect, rows}. Units
   * that were whole numbers are so again.
   */
  public static Source of(Fit fit, @Nullable EffectTable table, Supplier<SparkSession> spark) {
    ModelSpec spec = fit.design().spec();
    String column = spec.formula().parts().unit();
    double[] taus = fit.taus();
    boolean numeric = spec.kinds().get(column) == Kind.NUMBER;
    if (table != null) {
      JavaRDD<Effects.Unit> units =
          table.lines().javaRDD().map(line -> EffectFiles.unit(line, taus.length));
      boolean whole =
          numeric && units.filter(unit -> !isWhole(unit)).map(Effects.Unit::name).isEmpty();
      return Source.of(
          table
              .lines()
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
    boolean whole = numeric && units.stream().allMatch(EffectListing::isWhole);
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
