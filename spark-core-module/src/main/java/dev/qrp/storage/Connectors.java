package dev.qrp.storage;

import java.util.Map;
import org.apache.hadoop.util.VersionInfo;

/**
 * Advice on the optional packages that reach other storage, in the versions that fit this Spark.
 */
public final class Connectors {
  public static final String DELTA_EXTENSION = "io.delta.sql.DeltaSparkSessionExtension";

  private static final Map<String, String> BY_SCHEME =
      Map.of(
          "s3a",
          "hadoop-aws",
          "abfs",
          "hadoop-azure",
          "abfss",
          "hadoop-azure",
          "wasb",
          "hadoop-azure",
          "wasbs",
          "hadoop-azure");

  private Connectors() {}

  /** What to do when Hadoop has no file system for a scheme. */
  static String forScheme(String scheme) {
    String name = BY_SCHEME.get(scheme);
    if (name != null) {
      return adding("org.apache.hadoop:" + name + ":" + VersionInfo.getVersion());
    }
    return scheme.matches("s3n?")
        ? "Write s3a:// in place of " + scheme + "://."
        : "Add the Hadoop connector for "
            + scheme
            + ":// with spark-submit's --packages or --jars.";
  }

  public static boolean hasHive() {
    return has("org.apache.spark.sql.hive.HiveSessionStateBuilder")
        && has("org.apache.hadoop.hive.conf.HiveConf");
  }

  public static boolean hasDelta() {
    return has(DELTA_EXTENSION);
  }

  /** spark-submit puts the packages that it fetches in the thread's loader. */
  private static boolean has(String className) {
    return Thread.currentThread()
            .getContextClassLoader()
            .getResource(className.replace('.', '/') + ".class")
        != null;
  }

  /** What to do when the session cannot read Delta tables. */
  public static String delta() {
    if (hasDelta()) {
      return "Add " + DELTA_EXTENSION + " to spark.sql.extensions.";
    }
    String spark = SparkSetup.version();
    return adding(
        spark.startsWith("3.")
            ? "io.delta:delta-spark_2.12:3.3.2"
            : spark.startsWith("4.0.")
                ? "io.delta:delta-spark_2.13:4.0.0"
                : "io.delta:delta-spark_2.13:<the version for Spark " + spark + ">");
  }

  private static String adding(String coordinates) {
    return "Add its package, with spark-submit --packages " + coordinates + ".";
  }
}
