package dev.qrp.storage;

import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.mapred.JobConf;
import org.apache.spark.sql.SparkSession;

/** What Spark tells of its setup only through methods that are not public. */
public final class SparkSetup {
  private SparkSetup() {}

  /** Without a session. */
  public static String version() {
    return org.apache.spark.package$.MODULE$.SPARK_VERSION();
  }

  /** Hadoop's settings, with those of the session laid over them. */
  public static Configuration hadoop(SparkSession spark) {
    return spark.sessionState().newHadoopConf();
  }

  /** The same, for a job that writes to a place. */
  public static JobConf job(SparkSession spark, Location place) {
    JobConf job = new JobConf(hadoop(spark));
    // Without this, Hadoop asks the default file system, which need not be in reach.
    FileSystem.setDefaultUri(job, place.system().getUri());
    return job;
  }
}
