package dev.qrp.app.questions;

import dev.qrp.app.io.Needs;
import dev.qrp.ml.QuantilePredictor;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.spark.Source;
import java.io.IOException;

/** What the command, or Python, has for a question. */
public interface Asker {
  /** One model, or a model by group. */
  QuantilePredictor predictor();

  /** Refuses a model by group. */
  QuantileRegressionModel model();

  QuantileRegression estimator();

  boolean hasRows();

  /** The points or the data. With {@code ordered}, they keep their order. */
  Source rows(Needs needs, boolean ordered) throws IOException;

  /** Other rows, from a path of the command's. */
  Source rowsAt(String path, Needs needs) throws IOException;

  void announce(String stage);
}
