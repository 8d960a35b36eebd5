package dev.qrp.spark;

import java.lang.reflect.Method;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Optional;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import scala.Option;

/**
 * The calls on rows for which Spark has no public method. {@link Layout} and {@link BlockScoring}
 * also read its internal rows.
 */
public final class SparkInternals {
  private static final long HASH_SEED = 42;

  private SparkInternals() {}

  /**
   * A Dataset's rows without their conversion to objects. The plan takes its settings from the
   * thread's active session.
   */
  static JavaRDD<InternalRow> rows(Dataset<?> dataset) {
    Option<? extends SparkSession> before = SparkSession.getActiveSession();
    SparkSession.setActiveSession(dataset.sparkSession());
    try {
      return dataset.queryExecution().toRdd().toJavaRDD();
    } finally {
      if (before.isDefined()) {
        SparkSession.setActiveSession(before.get());
      } else {
        SparkSession.clearActiveSession();
      }
    }
  }

  /**
   * The reverse of {@link #rows}; nothing on a Spark that lacks it. Its class differs between Spark
   * 3 and 4.
   */
  static Optional<Dataset<Row>> dataset(
      SparkSession spark, RDD<InternalRow> rows, StructType schema) {
    Method create =
        MethodUtils.getAccessibleMethod(
            spark.getClass(),
            "internalCreateDataFrame",
            RDD.class,
            StructType.class,
            boolean.class);
    try {
      return create == null
          ? Optional.empty()
          : Optional.of(((Dataset<?>) create.invoke(spark, rows, schema, false)).toDF());
    } catch (ReflectiveOperationException failure) {
      throw new IllegalStateException(failure);
    }
  }

  /** What the SQL function xxhash64 gives for a boolean, a date, an instant or a text. */
  public static long hash(Object value) {
    if (value instanceof Boolean truth) {
      return XXH64.hashInt(truth ? 1 : 0, HASH_SEED);
    } else if (value instanceof LocalDate day) {
      return XXH64.hashInt((int) day.toEpochDay(), HASH_SEED);
    }
    return value instanceof Instant moment
        ? XXH64.hashLong(Input.micros(moment), HASH_SEED)
        : XXH64.hashUTF8String(UTF8String.fromString(Input.text(value)), HASH_SEED);
  }
}
