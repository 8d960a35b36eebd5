package dev.qrp.spark;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * A session's SQL settings, for jobs that are no action of a Dataset. Such a job would otherwise
 * compute the rows under Spark's defaults, and so see other values than the user does.
 */
record SessionSettings(Map<String, String> values) {
  static final SessionSettings NONE = new SessionSettings(Map.of());

  static SessionSettings of(SparkSession spark) {
    Map<String, String> values = new HashMap<>();
    for (var pairs = spark.conf().getAll().iterator(); pairs.hasNext(); ) {
      var pair = pairs.next();
      if (pair._1().startsWith("spark.sql.")) {
        values.put(pair._1(), pair._2());
      }
    }
    return new SessionSettings(values);
  }

  /** Tasks find their settings among the job's local properties. */
  <T> T during(SparkContext context, Supplier<T> job) {
    Map<String, @Nullable String> before = new HashMap<>();
    values.keySet().forEach(key -> before.put(key, context.getLocalProperty(key)));
    values.forEach(context::setLocalProperty);
    try {
      return job.get();
    } finally {
      before.forEach(context::setLocalProperty);
    }
  }
}
