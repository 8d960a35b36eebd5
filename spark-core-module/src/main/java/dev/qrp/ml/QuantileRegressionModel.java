package dev.qrp.ml;

import dev.qrp.model.Fit;
import dev.qrp.questions.CdfQuestion;
import dev.qrp.questions.CrossingsQuestion;
import dev.qrp.questions.CurveQuestion;
import dev.qrp.questions.FunctionalQuestion;
import dev.qrp.questions.KernelQuestion;
import dev.qrp.questions.MarginalQuestion;
import dev.qrp.questions.PartialQuestion;
import dev.qrp.questions.TestQuestion;
import dev.qrp.questions.VcovQuestion;
import dev.qrp.service.CalibrateRequest;
import dev.qrp.service.ExportRequest;
import dev.qrp.service.FitTables;
import dev.qrp.service.PredictRequest;
import dev.qrp.service.Reader;
import dev.qrp.service.SingleModel;
import dev.qrp.source.Source;
import dev.qrp.spark.EffectTable;
import java.util.List;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A fitted quantile process. It predicts, and answers every question of inference, without the
 * training data. In results, what cannot be estimated is NaN, and null in a Dataset.
 */
public final class QuantileRegressionModel extends Model<QuantileRegressionModel>
    implements QuantilePredictor, QuantileRegressionModelSetters, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  private final Fit fit;

  /** Null unless this is a panel whose fit does not hold them. */
  private final transient @Nullable EffectTable effects;

  QuantileRegressionModel(SingleModel model) {
    uid = model.uid();
    fit = model.fit();
    effects = model.effects();
    Parameters.setAll(this, model.settings());
  }

  /**
   * Internal.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has this tag.
  @Override
  public SingleModel held() {
    return new SingleModel(uid, Parameters.settings(this), fit, effects);
  }

  public static MLReader<QuantileRegressionModel> read() {
    return new ModelFolder.Reader<>(false, model -> new QuantileRegressionModel(model.single()));
  }

  public static QuantileRegressionModel load(String path) {
    return read().load(path);
  }

  @Override
  public MLWriter write() {
    return new ModelFolder.Writer(held());
  }

  /** The names of the coefficients, as R's {@code model.matrix} gives them. */
  public List<String> terms() {
    return held().terms();
  }

  /** How the fit went. */
  public FitSummary summary() {
    return FitSummary.of(fit);
  }

  /** Each coefficient at each level, with a band that holds for it at all levels at once. */
  public Result<Coefficient> coefficients() {
    return held().coefficients();
  }

  /**
   * The pseudo-R¹, and what a panel, a censored fit or one with instruments finds beside its
   * coefficients.
   */
  public Result<Diagnostic> diagnostics() {
    return FitTables.diagnostics(fit);
  }

  /** A panel's intercepts: its unit's column, and {@code tau}, {@code effect} and {@code rows}. */
  public Dataset<Row> effects() {
    return held().effects(SparkSession::active).dataset();
  }

  /**
   * The λ of the lasso and of each smooth curve, at each level. It has no rows without penalties.
   */
  public Result<Penalty> penalties() {
    return FitTables.penalties(fit);
  }

  /** The path that the lasso's cross-validation followed. */
  public Result<PathPoint> path() {
    return FitTables.path(fit);
  }

  /** {@link #coefficients} as a Dataset of the active session. */
  public Dataset<Row> coefficientTable() {
    return coefficients().toDataset(SparkSession.active());
  }

  /** A target at every level, with one band for all points and levels. */
  public Result<CurvePoint> curve(Target target) {
    return curve(target, Uniform.BOTH);
  }

  /** A target at every level, with bands that are uniform as asked. */
  public Result<CurvePoint> curve(Target target, Uniform uniform) {
    return CurveQuestion.of(held(), target.subject, uniform, false);
  }

  /** As {@link #curve}, with quantiles and limits that rise with the level. */
  public Result<CurvePoint> rearrangedCurve(Target target, Uniform uniform) {
    return CurveQuestion.of(held(), target.subject, uniform, true);
  }

  /** P(Y ≤ y), with a band for each point that is uniform in y. */
  public Result<CdfPoint> cdf(Target target, double... ys) {
    return CdfQuestion.of(held(), target.subject, ys.clone());
  }

  /**
   * The mean beyond the quantile at a level: below it for a level under 0.5, and otherwise above
   * it.
   */
  public Result<FunctionalValue> shortfall(Target target, double tail) {
    return FunctionalQuestion.of(held(), target.subject, Functional.SHORTFALL, tail);
  }

  /** A functional of the conditional distribution. */
  public Result<FunctionalValue> functional(Target target, Functional functional) {
    return FunctionalQuestion.of(held(), target.subject, functional, FunctionalQuestion.USUAL_TAIL);
  }

  /** Tests a coefficient, or jointly a whole term or all the terms of a variable. */
  public Result<TestResult> test(String term, Hypothesis hypothesis) {
    return TestQuestion.ofTerm(held(), term, hypothesis);
  }

  /**
   * Tests a target at all of its points and levels. For terms or chosen levels, an F test follows
   * where there can be one.
   */
  public Result<TestResult> test(Target target, Hypothesis hypothesis) {
    return TestQuestion.of(held(), target.subject, hypothesis);
  }

  /**
   * How often each level's quantile lies above the next one's at a target's points. Many crossings
   * mean that the model is too rigid or too rich there.
   */
  public Result<Crossing> crossings(Target target) {
    return CrossingsQuestion.of(held(), target.subject);
  }

  /** The linear and the smooth part together. The points need only the smooth terms' variables. */
  public PartiallyLinear partiallyLinear(Dataset<?> points) {
    return PartialQuestion.of(held(), Source.of(points));
  }

  /** H(s, t; u) = N Cov(u′γ̂(s), u′γ̂(t)) / ‖u‖², for loadings u in the order of {@link #terms}. */
  public Result<KernelEntry> kernel(double... loadings) {
    return KernelQuestion.of(fit, loadings);
  }

  /**
   * The covariance of the coefficients, within and between levels.
   *
   * @param terms coefficients or whole terms; none for all
   * @param taus some of the fitted levels; none for all
   */
  public Result<CovarianceEntry> vcov(List<String> terms, double... taus) {
    return VcovQuestion.of(fit, terms, taus);
  }

  /**
   * Quantiles of the response over a whole population: the target's points, with its weights. With
   * a contrast, those with everyone at its first value less those at its second. With a derivative,
   * their change under a small shift for everyone. The band holds at all levels.
   *
   * @param taus the levels of the population's quantiles; none for 0.1, 0.2, …, 0.9
   */
  public Result<MarginalQuantile> marginal(Target target, double... taus) {
    return MarginalQuestion.of(held(), target.subject, taus);
  }

  /**
   * A copy whose prediction intervals are calibrated on rows that it was not fitted to. Each then
   * holds a new response with at least its coverage, on average over the predictors, if new rows
   * are drawn as these were.
   */
  public QuantileRegressionModel conformalize(Dataset<?> dataset, double... coverages) {
    return conformalize(dataset, "both", coverages);
  }

  /**
   * As {@link #conformalize(Dataset, double...)}. With clusters, the coverage is that of a row from
   * a new cluster.
   *
   * @param side {@code both}, or {@code lower} or {@code upper} for a bound
   */
  public QuantileRegressionModel conformalize(
      Dataset<?> dataset, String side, double... coverages) {
    return new QuantileRegressionModel(
            new CalibrateRequest(coverages, side)
                .run(held(), Reader.of(Source.of(dataset)))
                .single())
        .setParent(parent());
  }

  /**
   * What {@link #conformalize} found, with its warnings. It has no rows if the model is not
   * calibrated.
   */
  public Result<Margin> calibration() {
    return FitTables.margins(fit);
  }

  /**
   * One SELECT that adds the quantiles to a table's rows, as {@code withQuantiles} does with the
   * prefix {@code q}, and then any intervals. A row that cannot be scored gets nulls.
   *
   * @param dialect spark, duckdb, postgres or sqlite
   * @param taus none for the fitted levels
   */
  public String sql(String table, String dialect, double[] taus, double... coverages) {
    return ExportRequest.of(table, dialect, taus, coverages).run(held());
  }

  /**
   * As {@link #sql(String, String, double[], double...)}, with the columns of {@code
   * withExceedance}, {@code withRank} and {@code withConfidence} too.
   *
   * @param thresholds numbers or columns
   */
  public String sql(
      String table,
      String dialect,
      double[] taus,
      double[] coverages,
      List<String> thresholds,
      boolean rank,
      boolean confidence) {
    return ExportRequest.of(table, dialect, taus, coverages)
        .adding(thresholds, rank, confidence)
        .run(held());
  }

  /** Adds {@link #predictionCol} and {@link #quantilesCol}. Works on a streaming Dataset too. */
  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    return PredictRequest.transform().lazily(held(), dataset);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return PredictRequest.transform().schema(held(), schema);
  }

  @Override
  public QuantileRegressionModel copy(ParamMap extra) {
    return copyValues(new QuantileRegressionModel(held()), extra).setParent(parent());
  }

  @Override
  public String uid() {
    return uid;
  }
}
