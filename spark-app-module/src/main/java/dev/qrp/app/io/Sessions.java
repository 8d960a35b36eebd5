package dev.qrp.app.io;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.spark.Registrator;
import dev.qrp.storage.Connectors;
import dev.qrp.storage.SparkSetup;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext$;
import org.apache.spark.serializer.KryoSerializer;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.internal.SQLConf;
import org.slf4j.LoggerFactory;
import org.slf4j.helpers.NOPLoggerFactory;

/** Starts Spark for a command. What spark-submit or the user has set is kept. */
public final class Sessions {
  /**
   * The BLAS loader warns here when it falls back on Java. A field, because loggers are held
   * weakly.
   */
  private static final Logger BLAS_LOG = Logger.getLogger("dev.ludovic");

  /** Whether a command started Spark's context. One that was running belongs to its platform. */
  private static volatile boolean started;

  /** What undoes a command's changes to the settings of a session that was running. */
  private static final ThreadLocal<Runnable> UNDO = ThreadLocal.withInitial(() -> () -> {});

  private static final String ZONE = "spark.sql.session.timeZone";
  private static final String JAVA_TIMES = "spark.sql.datetime.java8API.enabled";

  /** pandas and Polars overflow on far dates in the default, INT96. */
  private static final String STORED_TIMES = "spark.sql.parquet.outputTimestampType";

  private Sessions() {}

  /** With {@code catalog}, the command reads a table by name. */
  public static SparkSession open(
      String master, Map<String, String> settings, String logLevel, boolean catalog) {
    checkJava(Runtime.version().feature(), SparkSetup.version());
    SparkConf conf = new SparkConf();
    settings.forEach(conf::set);
    if (!master.isEmpty()) {
      conf.setMaster(master);
    }
    boolean local = conf.get("spark.master", "local").matches("local(\\[.*)?");
    // Spark installs its default log settings on first use, which would undo the level set here.
    conf.log();
    level(logLevel, local).ifPresent(Sessions::setLevel);
    if (catalog && Connectors.hasHive()) {
      conf.setIfMissing("spark.sql.catalogImplementation", "hive");
    }
    if (Connectors.hasDelta()) {
      conf.setIfMissing("spark.sql.extensions", Connectors.DELTA_EXTENSION)
          .setIfMissing(
              "spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog");
    }
    conf.setIfMissing("spark.master", "local[*]")
        .setIfMissing("spark.app.name", "qrp")
        .setIfMissing("spark.serializer", KryoSerializer.class.getName())
        .setIfMissing("spark.kryo.registrator", Registrator.class.getName())
        .setIfMissing("spark.kryoserializer.buffer.max", "1g")
        .setIfMissing("spark.driver.maxResultSize", "0")
        .setIfMissing("spark.ui.showConsoleProgress", "false")
        .setIfMissing(ZONE, "UTC")
        .setIfMissing(STORED_TIMES, "TIMESTAMP_MICROS")
        .set(JAVA_TIMES, "true");
    // Without spark-submit, nothing else sends this jar to separate executors.
    String jar = Sessions.class.getProtectionDomain().getCodeSource().getLocation().getPath();
    if (!local && !conf.contains("spark.submit.deployMode") && jar.endsWith(".jar")) {
      conf.setIfMissing("spark.jars", "file:" + jar);
    }
    if (SparkContext$.MODULE$.getActive().isDefined()) {
      return borrowed(conf, settings.keySet());
    }
    started = true;
    return SparkSession.builder().config(conf).getOrCreate();
  }

  /** The running session, with the SQL settings that a command needs until {@link #giveBack}. */
  private static SparkSession borrowed(SparkConf wanted, Set<String> given) {
    SparkSession spark = SparkSession.builder().getOrCreate();
    List<String> keys =
        Stream.concat(Stream.of(ZONE, JAVA_TIMES, STORED_TIMES), given.stream()).toList();
    SQLConf conf = spark.sessionState().conf();
    var before = conf.getAllConfs();
    UNDO.set(
        () ->
            keys.forEach(
                key -> {
                  if (before.contains(key)) {
                    conf.setConfString(key, before.apply(key));
                  } else {
                    conf.unsetConf(key);
                  }
                }));
    keys.forEach(key -> conf.setConfString(key, wanted.get(key)));
    return spark;
  }

  public static void giveBack() {
    UNDO.get().run();
    UNDO.remove();
  }

  /** Before Spark 4.2, Hadoop logs in by a method that Java 23 took away. */
  public static void checkJava(int java, String spark) {
    if (java >= 23 && spark.matches("(3\\.\\d+|4\\.[01])\\..*")) {
      throw InputException.of(
          "Spark %s does not run on Java %d. Set JAVA_HOME to Java 17 or 21, or use Spark 4.3.",
          spark, java);
    }
  }

  /** Whether spark-submit or Hadoop's files say where work runs and what a path means. */
  public static boolean isConfigured() {
    return System.getProperty("spark.master") != null
        || Sessions.class.getClassLoader().getResource("core-site.xml") != null;
  }

  /**
   * Turns the log off. If nothing has logged yet, this also saves setting it up, which takes half a
   * second.
   */
  public static void silence() {
    System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
    System.setProperty("slf4j.internal.verbosity", "WARN");
    setLevel(Level.OFF);
  }

  private static void setLevel(Level level) {
    if (!(LoggerFactory.getILoggerFactory() instanceof NOPLoggerFactory)) {
      Configurator.setAllLevels("", level);
    }
    BLAS_LOG.setUseParentHandlers(level.isLessSpecificThan(Level.WARN));
  }

  /** On a cluster the log is an operator's only record, so by default it stays as it is set up. */
  public static Optional<Level> level(String asked, boolean local) {
    if (asked.isEmpty()) {
      return local ? Optional.of(Level.OFF) : Optional.empty();
    }
    return Optional.of(
        Level.valueOf(
            Names.resolve(asked, List.of("off", "error", "warn", "info", "debug"), "log level")));
  }

  public static void stop() {
    if (started && SparkSession.getDefaultSession().isDefined()) {
      SparkSession.getDefaultSession().get().stop();
    }
  }
}
