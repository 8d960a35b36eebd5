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
          "data.Field",
          "data.Field$Role",
          "data.RowKeys$Tally",
          "data.DistinctRows",
          "data.Histogram",
          "data.RiddenTable$Both",
          "shapes.PositionCounts",
          "summary.Repeats",
          "matrix.Block",
          "matrix.RowMatrix",
          "matrix.GramSum",
          "matrix.ColumnSums",
          "summary.DataSummary",
          "summary.Range",
          "summary.Ends",
          "summary.LeastHashes",
          "summary.ColumnSummary",
          "summary.MissingCodes",
          "solver.Plane",
          "conditioning.Moments",
          "conditioning.ResponseBins",
          "covariance.influence.EquationSums",
          "shards.LocalFits",
          "shards.LocalFits$Shard",
          "exact.PartSums",
          "exact.LevelSums",
          "exact.NearRows",
          "penalties.Confounders$Sums",
          "covariance.PooledSums",
          "covariance.bootstrap.Refitter$Steps",
          "estimators.GroupFit",
          "estimators.GroupTally",
          "estimators.GroupTally$Count",
          "populations.PointCounts",
          "inference.Linearised",
          "inference.Evaluation$Totals",
          "assessment.Scoring$Counts",
          "inference.ClusterSums",
          "assessment.Slices$Values",
          "assessment.ShareSums",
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
            boolean[].class,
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
