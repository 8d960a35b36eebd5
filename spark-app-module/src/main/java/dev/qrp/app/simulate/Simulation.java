package dev.qrp.app.simulate;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.Normal;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * Rows whose response is Q(x; U) for a uniform U. A row depends only on its number and the seed, so
 * any partitioning gives the same data. docs/paper.md states each Q.
 *
 * @param predictors the number of x columns; not used by the nonparametric design
 */
public record Simulation(Shape shape, Errors errors, int predictors, long seed)
    implements Serializable {
  private static final int CLUSTER_SIZE = 20;
  private static final int UNIT_SIZE = 10;

  /** The share of the variance of the error's normal score that a cluster has in common. */
  private static final double CLUSTER_SHARE = 0.3;

  /** The designs on offer. */
  public enum Shape {
    LINEAR,
    NONPARAMETRIC,
    PARTIALLY_LINEAR,
    CLUSTERED,
    PANEL,
    SURVIVAL,
    INSTRUMENTED
  }

  public Simulation {
    if (predictors < 3 || predictors >= Limits.COLUMNS) {
      throw InputException.of(
          "a design has from 3 to %,d predictors, not %d.", Limits.COLUMNS - 1, predictors);
    }
  }

  /** The linear design's dimension grows as N^0.3. */
  public static int usualPredictors(Shape shape, long rows) {
    return shape == Shape.LINEAR ? (int) Math.max(4, Math.ceil(Math.pow((double) rows, 0.3))) : 4;
  }

  /**
   * The response, then the variables of {@link #quantile} in order, then what else the design has.
   */
  public List<String> columns() {
    List<String> columns = new ArrayList<>(List.of("y"));
    IntStream.rangeClosed(1, linearCount()).forEach(j -> columns.add("x" + j));
    if (shape != Shape.LINEAR) {
      columns.add(
          switch (shape) {
            case CLUSTERED -> "cluster";
            case PANEL -> "unit";
            case SURVIVAL -> "event";
            case INSTRUMENTED -> "z";
            default -> "w";
          });
    }
    return columns;
  }

  public String formula() {
    List<String> terms = columns().subList(shape == Shape.INSTRUMENTED ? 2 : 1, 1 + linearCount());
    return (shape == Shape.SURVIVAL ? "Surv(y, event) ~ " : "y ~ ")
        + String.join(" + ", terms)
        + switch (shape) {
          case NONPARAMETRIC -> "bs(w, df = auto)";
          case PARTIALLY_LINEAR -> " + bs(w, df = auto)";
          case PANEL -> " | unit";
          case INSTRUMENTED -> " | x1 ~ z";
          default -> "";
        };
  }

  /**
   * The true quantile at a row laid out as {@link #columns}, whose response is ignored. A unit's
   * own effect is left out.
   */
  public double quantile(double[] row, double tau) {
    double error = errors.quantile(tau);
    double w = row[row.length - 1];
    if (shape == Shape.NONPARAMETRIC) {
      return Math.sin(4 * Math.PI * w) / 2 + (0.5 + 2 * w * (1 - w)) * error;
    }
    // x1 scales the error, x2 changes its shape, and from x3 on the slopes are 1, 0, 1, 0, …
    double linear = row[1] * (1 + error) + row[2] * tau;
    for (int j = 3; j <= predictors; j += 2) {
      linear += row[j];
    }
    return linear
        + (shape == Shape.PARTIALLY_LINEAR ? Math.sin(2 * Math.PI * w) + (0.5 + w) * error : error);
  }

  public double[] row(long number) {
    long key = Hashing.mix(Hashing.mix(seed, 0), number);
    double[] row = new double[1 + linearCount() + (shape == Shape.LINEAR ? 0 : 1)];
    Arrays.setAll(row, j -> open(key, j));
    double rank = row[0];
    if (shape == Shape.PARTIALLY_LINEAR) {
      row[3] = (row[3] + row[row.length - 1]) / 2;
    } else if (shape == Shape.CLUSTERED) {
      long cluster = number / CLUSTER_SIZE;
      long shared = Hashing.mix(Hashing.mix(seed, 1), cluster);
      row[row.length - 1] = (double) cluster;
      for (int j = 1; j <= predictors; j++) {
        row[j] = (row[j] + open(shared, j)) / 2;
      }
      rank =
          Math.min(
              Math.nextDown(1.0),
              Normal.cdf(
                  Math.sqrt(CLUSTER_SHARE) * Normal.quantile(open(shared, 0))
                      + Math.sqrt(1 - CLUSTER_SHARE) * Normal.quantile(rank)));
    }
    int last = row.length - 1;
    double effect = 0;
    if (shape == Shape.PANEL) {
      long unit = number / UNIT_SIZE;
      effect = open(Hashing.mix(Hashing.mix(seed, 1), unit), 0);
      row[last] = (double) unit;
      row[3] = (row[3] + effect) / 2;
    } else if (shape == Shape.INSTRUMENTED) {
      row[1] = (row[1] + rank + 2 * row[last]) / 4;
    }
    row[0] = quantile(row, rank) + 3 * effect;
    if (shape == Shape.SURVIVAL) {
      double end = 2.5 + 2 * Normal.quantile(row[last]);
      row[last] = row[0] <= end ? 1 : 0;
      row[0] = Math.min(row[0], end);
    }
    return row;
  }

  public Dataset<Row> dataset(SparkSession spark, long rows) {
    List<String> columns = columns();
    int partitions =
        (int)
            Math.max(spark.sparkContext().defaultParallelism(), rows * columns.size() / 12_000_000);
    UDF1<Long, double[]> draw = this::row;
    return spark
        .range(0, rows, 1, partitions)
        .select(
            functions
                .udf(draw, DataTypes.createArrayType(DataTypes.DoubleType, false))
                .apply(functions.col("id"))
                .as("row"))
        .select(
            IntStream.range(0, columns.size())
                .mapToObj(j -> functions.col("row").getItem(j).as(columns.get(j)))
                .toArray(Column[]::new));
  }

  private int linearCount() {
    return shape == Shape.NONPARAMETRIC ? 0 : predictors;
  }

  private static double open(long key, long salt) {
    return Math.max(0x1p-53, Hashing.uniform(key, salt));
  }
}
