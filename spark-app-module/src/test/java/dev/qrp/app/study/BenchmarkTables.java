package dev.qrp.app.study;

import static org.apache.spark.sql.functions.expr;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Tables of the kinds that people have. A row depends only on its number and the seed. */
record BenchmarkTables(SparkSession spark, long seed) {
  private String uniform(String key, int salt) {
    return "((shiftrightunsigned(xxhash64(%s, %d, %d), 12) + 0.5d) / 4503599627370496d)"
        .formatted(key, seed, salt);
  }

  private String normal(String key, int salt) {
    return "(sqrt(-2 * ln(%s)) * cos(2 * pi() * %s))"
        .formatted(uniform(key, salt), uniform(key, -salt));
  }

  private String category(String key, int salt, int count) {
    return "cast(%d * %s as int)".formatted(count, uniform(key, salt));
  }

  private Dataset<Row> numbered(long rows) {
    return spark.range(0, rows, 1, (int) Math.max(2, rows / 5_000_000)).toDF();
  }

  /**
   * Requests of users in three arms to eight pages, in whole milliseconds. A user makes about 60.
   */
  Dataset<Row> log(long rows) {
    return numbered(rows)
        .selectExpr(
            "id",
            category("id", 1, (int) (rows / 60)) + " as user",
            category("id", 2, 8) + " as place")
        .selectExpr(
            "user",
            "concat('arm', %s) as arm".formatted(category("user", 3, 3)),
            "concat('page', place) as page",
            "cast(round(exp(3.5 + 0.3 * %s + 0.1 * place + 0.5 * %s)) as int) as ms"
                .formatted(normal("user", 4), normal("id", 5)));
  }

  /** Twelve categories g, a skewed v, two sexes s, an age, and so many columns of noise. */
  Dataset<Row> people(long rows, int noise) {
    return numbered(rows)
        .selectExpr(
            Stream.concat(
                    Stream.of(
                        category("id", 1, 12) + " as place",
                        "exp(%s) as v".formatted(normal("id", 2)),
                        category("id", 3, 2) + " as sex",
                        "18 + 60 * %s as age".formatted(uniform("id", 4)),
                        normal("id", 5) + " as e"),
                    IntStream.range(0, noise).mapToObj(j -> uniform("id", 6 + j) + " as x" + j))
                .toArray(String[]::new))
        .withColumn(
            "y",
            expr(
                "0.1 * place + 0.5 * ln(v) + (1 + 0.3 * sex) * sin(age / 15) + (0.5 + age / 100) *"
                    + " e"))
        .withColumn("g", expr("concat('g', place)"))
        .withColumn("s", expr("if(sex = 0, 'f', 'm')"))
        .drop("place", "sex", "e");
  }
}
