package dev.qrp.ml;

import dev.qrp.assessment.Scoring;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.formula.Expression;
import dev.qrp.matrix.Coordinates;
import dev.qrp.model.Effects;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.spark.Binding;
import dev.qrp.spark.Source;
import dev.qrp.terms.Design;
import java.util.List;
import org.apache.spark.ml.evaluation.Evaluator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.Metadata;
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
    double value = score(Source.of(dataset), progress);
    progress.messages().forEach(warning -> LoggerFactory.getLogger(getClass()).warn("{}", warning));
    return value;
  }

  double score(Source rows, Progress progress) {
    String column = Names.resolve(getOrDefault(quantilesCol()), rows.columns(), "column");
    Metadata metadata = rows.schema().apply(column).metadata();
    if (!metadata.contains(Scorer.LEVELS)) {
      throw InputException.of(
          "column %s does not come from a QuantileRegressionModel.", Text.quote(column));
    }
    double[] taus = metadata.getDoubleArray(Scorer.LEVELS);
    String weights = getOrDefault(weightCol());
    // The quantiles are read as a design, on which the identity predicts them.
    Binding binding =
        Binding.of(
            rows.schema(),
            metadata.getString(Scorer.RESPONSE) + " ~ 0 + " + new Expression.Name(column).text(),
            Settings.of(taus).with(Options.WEIGHTS, weights),
            List.of(),
            rows.zone());
    Design design = Design.ofVectors(binding.spec(), taus.length);
    Predictor identity =
        new Predictor(
            design,
            new Coordinates(List.of()),
            Arithmetic.identity(taus.length),
            new double[0][],
            false,
            Effects.NONE,
            List.of());
    String metric = Options.METRIC.checked(getMetricName());
    List<Scoring.Score> scores =
        rows.read(
            binding.inputs(),
            2,
            table ->
                Scoring.score(table, identity, binding.spec().constant(weights), taus, progress));
    return scores.stream()
        .mapToDouble(
            score ->
                switch (metric) {
                  case "pinball" -> score.loss();
                  case "pseudoR1" -> score.pseudoR1();
                  default -> Math.abs(score.coverage() - score.tau());
                })
        .average()
        .orElseThrow();
  }

  @Override
  public boolean isLargerBetter() {
    return Options.METRIC.checked(getMetricName()).equals("pseudoR1");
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
