package dev.qrp.app.study;

import dev.qrp.numeric.Hashing;
import java.io.IOException;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Writes 10⁶ rows as Parquet, each with 40 of 20,000 entries. Every 400th column has an effect. */
public final class SparseRows {
  private static final int COLUMNS = 20_000;
  private static final int ENTRIES = 40;

  private SparseRows() {}

  public static void main(String[] arguments) throws IOException {
    try (SparkSession spark =
        SparkSession.builder()
            .master("local[*]")
            .config("spark.ui.enabled", false)
            .config("spark.driver.host", "127.0.0.1")
            .getOrCreate()) {
      StructType schema = new StructType().add("y", "double").add("v", SQLDataTypes.VectorType());
      spark
          .range(0, 1_000_000, 1, 8)
          .map((MapFunction<Long, Row>) SparseRows::row, Encoders.row(schema))
          .write()
          .parquet(arguments[0]);
    }
  }

  private static Row row(long id) {
    SplittableRandom random = new SplittableRandom(Hashing.mix(id, 1));
    int[] columns = random.ints(0, COLUMNS).distinct().limit(ENTRIES).sorted().toArray();
    double[] values = random.doubles(ENTRIES, 0.5, 1.5).toArray();
    double signal =
        IntStream.range(0, ENTRIES)
            .mapToDouble(
                at -> columns[at] % 400 == 0 ? values[at] * (columns[at] % 800 == 0 ? 1 : -0.3) : 0)
            .sum();
    return RowFactory.create(
        signal + random.nextGaussian(), Vectors.sparse(COLUMNS, columns, values));
  }
}
