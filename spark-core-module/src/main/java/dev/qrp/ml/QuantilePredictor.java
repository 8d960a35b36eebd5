package dev.qrp.ml;

import dev.qrp.questions.Scores;
import dev.qrp.service.GroupedModel;
import dev.qrp.service.Model;
import dev.qrp.service.PredictRequest;
import dev.qrp.service.PredictRequest.Adds;
import dev.qrp.source.Source;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** What one model and a model by group both do with rows. By group, the rows lose their order. */
public sealed interface QuantilePredictor extends QuantileRegressionParams
    permits QuantileRegressionModel, GroupedQuantileRegressionModel {
  /**
   * Internal.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has this tag.
  Model held();

  /**
   * Internal.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has this tag.
  static QuantilePredictor of(Model model) {
    return model instanceof GroupedModel grouped
        ? new GroupedQuantileRegressionModel(grouped)
        : new QuantileRegressionModel(model.single());
  }

  /** The fitted levels, rising. */
  default double[] levels() {
    return held().levels();
  }

  /**
   * Adds a column for each level, named as in {@code q0.5} for the prefix {@code q}.
   *
   * @param taus any levels, also between and beyond the fitted ones; none for the fitted ones
   */
  default Dataset<Row> withQuantiles(Dataset<?> dataset, String prefix, double... taus) {
    return PredictRequest.of(Adds.ALL, prefix, taus).lazily(held(), dataset);
  }

  /**
   * As {@link #withQuantiles}, and each one's pointwise confidence limits, as in {@code q0.5_lower}
   * and {@code q0.5_upper}.
   */
  default Dataset<Row> withConfidence(Dataset<?> dataset, String prefix, double... taus) {
    return PredictRequest.withLimits(prefix, taus).lazily(held(), dataset);
  }

  /** Adds {@code rank}, which is P(Y ≤ the row's own response), and its normal {@code z_score}. */
  default Dataset<Row> withRank(Dataset<?> dataset) {
    return PredictRequest.of(Adds.RANK, "").lazily(held(), dataset);
  }

  /** Adds P(Y &gt; each row's value in the column {@code thresholds}). */
  default Dataset<Row> withExceedance(Dataset<?> dataset, String column, String thresholds) {
    return PredictRequest.exceeding(column, thresholds).lazily(held(), dataset);
  }

  /** Adds P(Y &gt; threshold). */
  default Dataset<Row> withExceedance(Dataset<?> dataset, String column, double threshold) {
    return PredictRequest.of(Adds.EXCEEDANCE, column, threshold).lazily(held(), dataset);
  }

  /**
   * Adds a prediction interval for each coverage, as {@code lower0.9} and {@code upper0.9}. It is
   * calibrated if the model is, and otherwise lies between the plain quantiles.
   *
   * @param coverages none for all that the model is calibrated for
   */
  default Dataset<Row> withInterval(Dataset<?> dataset, double... coverages) {
    return PredictRequest.of(Adds.INTERVALS, "", coverages).lazily(held(), dataset);
  }

  /** Reads the data now, and counts the rows that cannot be scored or lie beyond the knots. */
  default List<String> predictionWarnings(Dataset<?> dataset) {
    return PredictRequest.warnings(held(), Source.of(dataset));
  }

  /** Pinball loss, coverage and pseudo-R¹ by level. Uses the weight column if the data have it. */
  default Result<LevelScore> evaluate(Dataset<?> dataset) {
    return new Scores(held(), Source.of(dataset)).overall();
  }

  /**
   * Loss and coverage by level in each category of a factor or each tenth of a number, with a
   * warning where the coverage is far from its level. The column need not be in the model. Uses the
   * weight and cluster columns if the data have them.
   */
  default Result<GroupScore> evaluate(Dataset<?> dataset, String by) {
    return new Scores(held(), Source.of(dataset)).by(by);
  }

  /**
   * The coverage and width of the intervals that {@link #withInterval} gives. Uses the weight
   * column if the data have it.
   */
  default Result<IntervalScore> evaluateInterval(Dataset<?> dataset, double... coverages) {
    return new Scores(held(), Source.of(dataset)).intervals(coverages);
  }
}
