package dev.qrp.app.io;

import dev.qrp.common.Limits;
import dev.qrp.storage.Location;
import dev.qrp.storage.SparkSetup;
import java.io.IOException;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** Where a command's work runs. Spark starts only when something needs it. */
public final class Engine {
  private final Supplier<SparkSession> starter;
  private final boolean insistsOnSpark;
  private final Places places = new Places();
  private @Nullable SparkSession spark;

  /** An engine that insists uses Spark and its Hadoop settings even for small local files. */
  public Engine(Supplier<SparkSession> starter, boolean insistsOnSpark) {
    this.starter = starter;
    this.insistsOnSpark = insistsOnSpark;
  }

  public static Engine of(SparkSession spark) {
    return new Engine(() -> spark, true);
  }

  /** The most that a model at a path may take in this process. */
  public long localBytes(Path path) {
    return isLocal(path) ? Limits.localBytes() : 0;
  }

  public Places places() {
    return places;
  }

  public SparkSession spark() {
    if (spark == null) {
      spark = starter.get();
    }
    return spark;
  }

  public Location location(String name) throws IOException {
    Path path = Location.pathOf(name);
    return Location.of(path, hadoop(path));
  }

  /** Whether a path can be read without Spark. */
  public boolean isLocal(Path path) {
    return !insistsOnSpark
        && Objects.requireNonNullElse(path.toUri().getScheme(), "file").equals("file");
  }

  public Configuration hadoop(Path path) {
    return isLocal(path) ? new Configuration(false) : SparkSetup.hadoop(spark());
  }
}
