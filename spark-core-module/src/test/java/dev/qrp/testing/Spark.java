package dev.qrp.testing;

import dev.qrp.common.Progress;
import dev.qrp.ml.Parameters;
import dev.qrp.ml.QuantilePredictor;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.service.FitRequest;
import dev.qrp.service.Reader;
import dev.qrp.source.Source;
import dev.qrp.spark.Input;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Sessions on loopback. One runs at a time, and tests that ask for the same master share it. */
public final class Spark {
  private Spark() {}

  public static SparkSession local() {
    return on("local[2,2]", Map.of());
  }

  public static SparkSession on(String master, Map<String, String> settings) {
    if (SparkSession.getDefaultSession().isDefined()
        && !SparkSession.getDefaultSession().get().sparkContext().master().equals(master)) {
      SparkSession.getDefaultSession().get().stop();
    }
    SparkConf conf =
        new SparkConf()
            .setMaster(master)
            .set("spark.ui.enabled", "false")
            .set("spark.driver.host", "127.0.0.1")
            .set("spark.driver.bindAddress", "127.0.0.1")
            .set("spark.sql.shuffle.partitions", "2");
    settings.forEach(conf::set);
    return SparkSession.builder().config(conf).getOrCreate();
  }

  public static Dataset<Row> example(SparkSession spark, String name) {
    return spark
        .read()
        .option("header", true)
        .option("inferSchema", true)
        .csv(Csv.root().resolve("examples/data").resolve(name).toString());
  }

  public static double[] numbers(Dataset<Row> rows, String column) {
    return rows.select(Input.reference(column).cast("double")).collectAsList().stream()
        .mapToDouble(row -> row.isNullAt(0) ? Double.NaN : row.getDouble(0))
        .toArray();
  }

  /** As the estimator fits a Dataset, but on any rows and with a listener for its stages. */
  public static QuantileRegressionModel fit(
      Source rows, QuantileRegression estimator, Consumer<String> listener) {
    return (QuantileRegressionModel)
        QuantilePredictor.of(
            new FitRequest(List.of(Parameters.settings(estimator)), false)
                .run(Reader.of(rows), listener, Progress.silent())
                .get(0)
                .model());
  }
}
