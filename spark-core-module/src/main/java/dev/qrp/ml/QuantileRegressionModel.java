package dev.qrp.ml;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.format.EffectFiles;
import dev.qrp.format.ModelFiles;
import dev.qrp.inference.Query;
import dev.qrp.model.Calibration;
import dev.qrp.model.Fit;
import dev.qrp.options.Checks;
import dev.qrp.options.Feature;
import dev.qrp.spark.EffectTable;
import dev.qrp.spark.Source;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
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
  final Fit fit;

  /** Null unless this is a panel whose fit does not hold them. */
  final transient @Nullable EffectTable effects;

  QuantileRegressionModel(String uid, Fit fit) {
    this(uid, fit, null);
  }

  QuantileRegressionModel(String uid, Fit fit, @Nullable EffectTable effects) {
    this.effects = effects;
    this.uid = uid;
    this.fit = fit;
    Parameters.setDefaults(this);
  }

  public static MLReader<QuantileRegressionModel> read() {
    return reader(fit -> false);
  }

  /** The test says whether a panel's effects are read into this process. */
  static ModelFolder.Reader<QuantileRegressionModel> reader(Predicate<Fit> holds) {
    return new ModelFolder.Reader<>(
        ModelFiles.MODEL_CLASS,
        (uid, folder, place, spark) -> {
          Fit fit = ModelFiles.read(folder);
          if (!fit.design().isPanel() || holds.test(fit)) {
            return new QuantileRegressionModel(uid, EffectFiles.held(fit, folder));
          }
          Supplier<InputException> damage =
              () ->
                  ModelFiles.damaged(
                      folder,
                      "it does not hold the effects of its "
                          + Text.count(fit.particulars().units(), "unit"));
          if (!place.child(EffectFiles.FOLDER).isFolder()) {
            throw damage.get();
          }
          EffectTable.Kept kept =
              EffectTable.read(fit, spark.get(), place.child(EffectFiles.FOLDER), damage);
          return new QuantileRegressionModel(uid, kept.fit(), kept.table());
        });
  }

  public static QuantileRegressionModel load(String path) {
    return read().load(path);
  }

  @Override
  public MLWriter write() {
    return writer();
  }

  ModelFolder.Writer writer() {
    return new ModelFolder.Writer(
        this,
        folder -> {
          ModelFiles.write(fit, name -> folder.child(name).create());
          if (effects != null) {
            effects.write(folder.child(EffectFiles.FOLDER));
          }
        });
  }

  /** The names of the coefficients, as R's {@code model.matrix} gives them. */
  public List<String> terms() {
    return fit.design().names().subList(0, fit.design().shownWidth());
  }

  /** How the fit went. */
  public FitSummary summary() {
    return FitSummary.of(fit);
  }

  /** Each coefficient at each level, with a band that holds for it at all levels at once. */
  public Result<Coefficient> coefficients() {
    return new Inference(this).coefficients();
  }

  /**
   * The pseudo-R¹, and what a panel, a censored fit or one with instruments finds beside its
   * coefficients.
   */
  public Result<Diagnostic> diagnostics() {
    return Diagnostic.of(fit);
  }

  /** A panel's intercepts: its unit's column, and {@code tau}, {@code effect} and {@code rows}. */
  public Dataset<Row> effects() {
    return effects(SparkSession::active).dataset();
  }

  Source effects(Supplier<SparkSession> spark) {
    if (!fit.design().isPanel()) {
      throw new InputException(
          "only a panel has effects. Name its units after a bar, as in y ~ x | unit.");
    }
    return EffectTable.listing(fit, effects, spark);
  }

  /**
   * The λ of the lasso and of each smooth curve, at each level. It has no rows without penalties.
   */
  public Result<Penalty> penalties() {
    return PenaltyTables.lambdas(fit);
  }

  /** The path that the lasso's cross-validation followed. */
  public Result<PathPoint> path() {
    return PenaltyTables.path(fit);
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
    return new Inference(this, target).curve(target, uniform, false);
  }

  /** As {@link #curve}, with quantiles and limits that rise with the level. */
  public Result<CurvePoint> rearrangedCurve(Target target, Uniform uniform) {
    return new Inference(this, target).curve(target, uniform, true);
  }

  /** P(Y ≤ y), with a band for each point that is uniform in y. */
  public Result<CdfPoint> cdf(Target target, double... ys) {
    return new Inference(this).cdf(target, ys.clone());
  }

  /** A functional of the conditional distribution, trimmed to the fitted levels. */
  public Result<FunctionalValue> functional(Target target, Functional functional) {
    return new Inference(this).functional(target, functional);
  }

  /** Tests a coefficient, or jointly a whole term or all the terms of a variable. */
  public Result<TestResult> test(String term, Hypothesis hypothesis) {
    return new Inference(this).test(term, hypothesis);
  }

  /**
   * Tests a target at all of its points and levels. For terms or chosen levels, an F test follows
   * where there can be one.
   */
  public Result<TestResult> test(Target target, Hypothesis hypothesis) {
    return new Inference(this, target).test(target, hypothesis);
  }

  /**
   * How often each level's quantile lies above the next one's at a target's points. Many crossings
   * mean that the model is too rigid or too rich there.
   */
  public Result<Crossing> crossings(Target target) {
    if (target.points == null || !target.query.equals(Query.QUANTILE)) {
      throw new InputException(
          "crossings are of the quantiles themselves, at points. Give Target.at(points).");
    }
    fit.kind().require(Feature.DISTRIBUTIONS);
    return Crossing.in(this, target.points);
  }

  /** The linear and the smooth part together. The points need only the smooth terms' variables. */
  public PartiallyLinear partiallyLinear(Dataset<?> points) {
    return new Inference(this).partiallyLinear(Source.of(points));
  }

  /** H(s, t; u) = N Cov(u′γ̂(s), u′γ̂(t)) / ‖u‖², for loadings u in the order of {@link #terms}. */
  public Result<KernelEntry> kernel(double... loadings) {
    return new Inference(this).kernel(loadings);
  }

  /**
   * Quantiles of the response over a whole population: the target's points, with its weights. With
   * a contrast, those with everyone at its first value less those at its second. With a derivative,
   * their change under a small shift for everyone. The band holds at all levels.
   *
   * @param taus the levels of the population's quantiles; none for 0.1, 0.2, …, 0.9
   */
  public Result<MarginalQuantile> marginal(Target target, double... taus) {
    return new Inference(this)
        .marginal(
            target,
            taus.length == 0
                ? IntStream.range(1, 10).mapToDouble(k -> k / 10.0).toArray()
                : Checks.levels(taus));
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
    return conformalize(Source.of(dataset), side, coverages);
  }

  QuantileRegressionModel conformalize(Source rows, String side, double[] coverages) {
    Calibration calibration = new Assessment(this, rows).calibration(coverages, side);
    calibration.warnings().forEach(Training::warn);
    return copyValues(
            new QuantileRegressionModel(uid, fit.with(calibration), effects), ParamMap.empty())
        .setParent(parent());
  }

  /**
   * What {@link #conformalize} found, with its warnings. It has no rows if the model is not
   * calibrated.
   */
  public Result<Margin> calibration() {
    return Margins.of(fit);
  }

  /**
   * One SELECT that adds the quantiles to a table's rows, as {@code withQuantiles} does with the
   * prefix {@code q}, and then any intervals. A row that cannot be scored gets nulls.
   *
   * @param dialect spark, duckdb, postgres or sqlite
   * @param taus none for the fitted levels
   */
  public String sql(String table, String dialect, double[] taus, double... coverages) {
    return new Scorer(this).sql(table, dialect, "q", taus, new double[0], coverages);
  }

  /** Adds {@link #predictionCol} and {@link #quantilesCol}. Works on a streaming Dataset too. */
  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    return new Scorer(this).transform(dataset);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return new Scorer(this).schema(schema);
  }

  @Override
  public QuantileRegressionModel copy(ParamMap extra) {
    return copyValues(new QuantileRegressionModel(uid, fit, effects), extra).setParent(parent());
  }

  @Override
  public String uid() {
    return uid;
  }
}
