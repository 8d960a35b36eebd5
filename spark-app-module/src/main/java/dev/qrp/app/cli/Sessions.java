package dev.qrp.app.cli;

import dev.qrp.common.Names;
import dev.qrp.spark.Registrator;
import java.util.List;
import java.util.Map;
import java.util.logging.Logger;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.spark.SparkConf;
import org.apache.spark.serializer.KryoSerializer;
import org.apache.spark.sql.SparkSession;

/** Starts Spark for a command. What spark-submit or the user has set is kept. */
final class Sessions {
  /**
   * The BLAS loader warns here when it falls back on Java. A field, because loggers are held
   * weakly.
   */
  private static final Logger BLAS_LOG = Logger.getLogger("dev.ludovic");

  private Sessions() {}

  static SparkSession open(String master, Map<String, String> settings, String logLevel) {
    Level level =
        Level.valueOf(
            Names.resolve(logLevel, List.of("off", "error", "warn", "info", "debug"), "log level"));
    SparkConf conf = new SparkConf();
    // Spark installs its default log settings on first use, which would undo the level set here.
    conf.log();
    Configurator.setAllLevels("", level);
    BLAS_LOG.setUseParentHandlers(!level.equals(Level.OFF));
    settings.forEach(conf::set);
    if (!master.isEmpty()) {
      conf.setMaster(master);
    }
    conf.setIfMissing("spark.master", "local[*]")
        .setIfMissing("spark.app.name", "qrp")
        .setIfMissing("spark.serializer", KryoSerializer.class.getName())
        .setIfMissing("spark.kryo.registrator", Registrator.class.getName())
        .setIfMissing("spark.kryoserializer.buffer.max", "1g")
        .setIfMissing("spark.driver.maxResultSize", "0")
        .setIfMissing("spark.ui.showConsoleProgress", "false")
        .setIfMissing("spark.sql.session.timeZone", "UTC")
        .set("spark.sql.datetime.java8API.enabled", "true");
    // Without spark-submit, nothing else sends this jar to separate executors.
    String jar = Sessions.class.getProtectionDomain().getCodeSource().getLocation().getPath();
    if (!conf.get("spark.master").matches("local(\\[.*)?")
        && !conf.contains("spark.submit.deployMode")
        && jar.endsWith(".jar")) {
      conf.setIfMissing("spark.jars", "file:" + jar);
    }
    return SparkSession.builder().config(conf).getOrCreate();
  }

  static void stop() {
    if (SparkSession.getDefaultSession().isDefined()) {
      SparkSession.getDefaultSession().get().stop();
    }
  }
}
