package example;

import dev.qrp.ml.QuantileRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Scores JSON files as they arrive, with the model that {@link Wages} saved. */
public final class Streaming {
  private Streaming() {}

  public static Dataset<Row> score(SparkSession spark, String folder, String arrivals) {
    Dataset<Row> stream = spark.readStream().schema("education int, experience int").json(arrivals);
    return QuantileRegressionModel.load(folder).transform(stream);
  }
}
