package dev.qrp.ml;

import dev.qrp.common.Progress;
import dev.qrp.service.MetricRequest;
import dev.qrp.source.Source;
import org.apache.spark.ml.evaluation.Evaluator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.slf4j.LoggerFactory;

/**
 * Scores the output of {@link QuantileRegressionModel#transform}, as for a {@code CrossValidator}.
 * The levels and the response come with the quantiles column. Rows without a prediction are left
 * out, with a warning in the log.
 */
public final class QuantileRegressionEvaluator extends Evaluator
    implements QuantileRegressionEvaluatorSetters, DefaultParamsWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;

  public QuantileRegressionEvaluator() {
    this(Identifiable.randomUID("qrpEval"));
  }

  public QuantileRegressionEvaluator(String uid) {
    this.uid = uid;
    Parameters.setDefaults(this);
  }

  public static MLReader<QuantileRegressionEvaluator> read() {
    return new DefaultParamsReader<>();
  }

  @Override
  public double evaluate(Dataset<?> dataset) {
    Progress progress = Progress.silent();
    double value = new MetricRequest(Parameters.settings(this)).run(Source.of(dataset), progress);
    progress.messages().forEach(warning -> LoggerFactory.getLogger(getClass()).warn("{}", warning));
    return value;
  }

  @Override
  public boolean isLargerBetter() {
    return new MetricRequest(Parameters.settings(this)).isLargerBetter();
  }

  @Override
  public QuantileRegressionEvaluator copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public String uid() {
    return uid;
  }
}
