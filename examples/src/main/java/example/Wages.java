package example;

import dev.qrp.ml.Functional;
import dev.qrp.ml.Hypothesis;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionEvaluator;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Target;
import java.io.IOException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Fits the wage data and asks the model some questions. */
public final class Wages {
  private Wages() {}

  /** The arguments are the wage file and the folder in which to save the model. */
  public static void main(String[] arguments) throws IOException {
    SparkSession spark = SparkSession.builder().appName("wages").getOrCreate();
    analyse(spark, arguments[0], arguments[1]);
    spark.stop();
  }

  public static QuantileRegressionModel analyse(SparkSession spark, String file, String folder)
      throws IOException {
    Dataset<Row> wages = spark.read().option("header", true).option("inferSchema", true).csv(file);

    QuantileRegressionModel model =
        new QuantileRegression()
            .setFormula("log(wage) ~ education + bs(experience, df = 8)")
            .setQuantileProbabilities(new double[] {0.1, 0.25, 0.5, 0.75, 0.9})
            .fit(wages);
    model.coefficientTable().show();
    Dataset<Row> scored = model.transform(wages);

    Target college = Target.atTypicalRow().contrast("education", "16", "12");
    double pValue = model.test(college, Hypothesis.CONSTANT).rows().get(0).pValue();
    model.functional(college, Functional.WILCOXON).toDataset(spark).show();
    model.curve(Target.at(wages).derivative("experience").average()).toDataset(spark).show();
    double loss = new QuantileRegressionEvaluator().evaluate(scored);
    model.write().overwrite().save(folder);

    System.out.println("p = " + pValue + ", pinball loss = " + loss);
    return model;
  }
}
