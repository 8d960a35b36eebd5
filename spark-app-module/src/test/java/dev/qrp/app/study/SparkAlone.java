package dev.qrp.app.study;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * The reading and writing of a command without its statistics. It reads a Parquet folder, and
 * writes it with 99 more columns if a second is named.
 */
public final class SparkAlone {
  private SparkAlone() {}

  public static void main(String[] arguments) {
    SparkSession spark = SparkSession.builder().master("local[*]").getOrCreate();
    Dataset<Row> rows = spark.read().parquet(arguments[0]);
    if (arguments.length == 1) {
      System.out.println(rows.groupBy().sum().first());
    } else {
      rows.selectExpr(
              Stream.concat(
                      Stream.of("*"),
                      IntStream.range(0, 99).mapToObj(k -> "y + " + k + " as q" + k))
                  .toArray(String[]::new))
          .write()
          .mode("overwrite")
          .option("parquet.enable.dictionary", false)
          .parquet(arguments[1]);
    }
    spark.stop();
  }
}
