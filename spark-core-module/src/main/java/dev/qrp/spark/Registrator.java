package dev.qrp.spark;

import com.esotericsoftware.kryo.Kryo;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.serializer.KryoRegistrator;

/**
 * Registers all that qrp caches, shuffles or collects. Without it, Kryo only sends longer names.
 */
public final class Registrator implements KryoRegistrator {
  /** By name, because most are private to their packages. */
  private static final List<String> CARRIED =
      List.of(
          "data.Frame",
          "data.Cells",
          "data.RowKeys$Tally",
          "design.Block",
          "design.RowMatrix",
          "design.GramSum",
          "design.ColumnSums",
          "design.DataSummary",
          "design.Range",
          "design.ColumnSummary",
          "design.MissingCodes",
          "solver.Plane",
          "conditioning.Moments",
          "shards.LocalFits",
          "shards.LocalFits$Shard",
          "exact.CourseSums",
          "exact.LevelSums",
          "exact.NearRows",
          "penalties.Confounders$Sums",
          "covariance.PooledSums",
          "covariance.Refitter$Steps",
          "estimators.GroupFit",
          "estimators.GroupTally",
          "inference.Census",
          "inference.Linearised",
          "inference.Evaluation$Totals",
          "inference.Scoring$Counts",
          "inference.ClusterSums",
          "inference.Groups$Values",
          "inference.ShareSums",
          "spark.CachedFrame",
          "spark.Stamped");

  @Override
  public void registerClasses(Kryo kryo) {
    Stream.of(
            ArrayList.class,
            HashMap.class,
            HashSet.class,
            String[].class,
            byte[].class,
            Object[].class,
            int[].class,
            int[][].class,
            long[].class,
            long[][].class,
            long[][][].class,
            double[].class,
            double[][].class,
            double[][][].class)
        .forEach(kryo::register);
    for (String name : CARRIED) {
      try {
        Class<?> type = Class.forName("dev.qrp." + name);
        kryo.register(type);
        kryo.register(type.arrayType());
      } catch (ClassNotFoundException missing) {
        throw new IllegalStateException(missing);
      }
    }
  }
}
