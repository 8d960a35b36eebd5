package dev.qrp.ml;

import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.data.Frame;
import dev.qrp.data.Sample;
import dev.qrp.data.Table;
import dev.qrp.formula.ModelSpec;
import dev.qrp.inference.Query;
import dev.qrp.model.Columns;
import dev.qrp.model.Covariance;
import dev.qrp.model.Fit;
import dev.qrp.options.Option;
import dev.qrp.options.Settings;
import dev.qrp.populations.Decomposition;
import dev.qrp.spark.Binding;
import dev.qrp.spark.LocalGroups;
import dev.qrp.spark.LocalSource;
import dev.qrp.spark.Location;
import dev.qrp.spark.Source;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Internal, and free to change in any release: what the application needs beyond the public API.
 */
public final class Internals {
  private Internals() {}

  /** For the report. */
  public static Fit fit(QuantilePredictor model) {
    return Forecaster.of(model).fit();
  }

  public static ModelSpec spec(QuantilePredictor model) {
    return fit(model).design().spec();
  }

  /** The coefficients without their errors. */
  public static Result<Coefficient> estimates(QuantileRegressionModel model) {
    return new Inference(
            model.fit.with(Covariance.none(model.fit.grid().size())),
            Parameters.confidence(model),
            1)
        .coefficients();
  }

  /** Those of the fit, or the tally of those of all groups. */
  public static List<Warning> warnings(QuantilePredictor model) {
    return model instanceof GroupedQuantileRegressionModel grouped
        ? grouped.counts.warnings()
        : fit(model).diagnostics().warnings();
  }

  /** The same settings, for each group. */
  public static GroupedQuantileRegression byGroup(
      QuantileRegression estimator, List<String> columns) {
    return estimator
        .copyValues(new GroupedQuantileRegression(estimator.uid()), ParamMap.empty())
        .setGroupCols(columns.toArray(String[]::new));
  }

  /** Reports each stage. Coefficients that are surely wanted cost less if the fit knows it. */
  public static GroupedQuantileRegressionModel fit(
      Source rows,
      GroupedQuantileRegression estimator,
      boolean wantsCoefficients,
      Consumer<String> progress) {
    return estimator.fit(rows, wantsCoefficients, progress);
  }

  public static Source groups(GroupedQuantileRegressionModel model) {
    return model.fits.listing();
  }

  public static Source coefficients(GroupedQuantileRegressionModel model) {
    return model.coefficients();
  }

  /** Writes rows in this process as a Parquet folder. */
  public interface ParquetWriter {
    void write(LocalSource rows, Location folder) throws IOException;
  }

  public static void save(
      GroupedQuantileRegressionModel model, Location folder, ParquetWriter parquet)
      throws IOException {
    model
        .writer(
            model.fits instanceof LocalGroups here
                ? place -> parquet.write(here.stored(), place)
                : model.table()::write)
        .write(folder);
  }

  /** The fits, without errors, of about the given number of groups. */
  public static Iterator<Map.Entry<String, Fit>> someFits(
      GroupedQuantileRegressionModel model, double count) {
    return model.fits.sample(count / model.summary().fitted());
  }

  /** Reports each stage. The gap is a column and two of its values. */
  public static Result<GapPart> decompose(
      Source rows, QuantileRegression estimator, List<String> gap, Consumer<String> progress) {
    return Decomposing.run(
        rows, estimator, new Decomposition(gap.get(0), gap.get(1), gap.get(2)), progress);
  }

  /** A model of a fit that was carried elsewhere, with the default parameters. */
  public static QuantileRegressionModel model(String uid, Fit fit) {
    return new QuantileRegressionModel(uid, fit);
  }

  /** The same fits, with the default parameters. */
  public static GroupedQuantileRegressionModel model(
      String uid, GroupedQuantileRegressionModel fits) {
    return fits.bare(uid);
  }

  /** Refuses settings that no data could satisfy. */
  public static void check(QuantileRegression estimator) {
    Parameters.settings(estimator);
  }

  public static Settings settings(QuantileRegressionParams owner) {
    return Parameters.values(owner);
  }

  public static void set(Params owner, Option<?> option, Object value) {
    Parameters.set(owner, option.name(), value);
  }

  /** The metric, with its warnings in the progress and not in the log. */
  public static double evaluate(
      QuantileRegressionEvaluator evaluator, Source rows, Progress progress) {
    return evaluator.score(rows, progress);
  }

  /** Reports each stage, and shows each model its rows while they are still cached. */
  public static List<QuantileRegressionModel> fitAll(
      Source rows,
      List<QuantileRegression> estimators,
      Consumer<String> progress,
      BiConsumer<QuantileRegressionModel, Table> whileCached) {
    return Training.fit(rows, estimators, progress, whileCached);
  }

  // The public calls, on rows and folders that need no Spark.

  /** A panel's effects stay on Spark, unless they take no more than so many bytes. */
  public static QuantileRegressionModel load(
      Location folder, String path, long mostBytes, Supplier<SparkSession> spark) {
    return QuantileRegressionModel.reader(
            fit -> {
              boolean holds =
                  fit.particulars().units() * (200 + 8L * fit.grid().size()) <= mostBytes;
              if (!holds) {
                SparkSession.setActiveSession(spark.get());
              }
              return holds;
            })
        .load(folder, path);
  }

  public static Source effects(QuantileRegressionModel model) {
    return model.effects(SparkSession::active);
  }

  /** Whether scoring puts rows on Spark, where they lose their order. */
  public static boolean shuffles(QuantilePredictor model) {
    return Forecaster.of(model).shuffles();
  }

  /** The fit with all that it needs in this process. */
  public static Fit whole(QuantileRegressionModel model) {
    if (model.effects == null) {
      return model.fit;
    }
    Limits.check(
        model.fit.particulars().units() * model.fit.grid().size(),
        Limits.CARRIED_EFFECTS,
        "effects (units × levels) for a model that leaves its Spark session, other than by save");
    return model.effects.collected(model.fit);
  }

  /** The same fit, with the default parameters. */
  public static QuantileRegressionModel model(String uid, QuantileRegressionModel model) {
    return new QuantileRegressionModel(uid, model.fit, model.effects);
  }

  public static void save(QuantileRegressionModel model, Location folder) throws IOException {
    model.writer().write(folder);
  }

  public static Plan plan(
      QuantileRegression estimator, Source sample, long rows, double tolerance, double failure) {
    return Training.plan(sample, estimator, rows, tolerance, failure);
  }

  public static Target at(Source points) {
    return new Target(points, Query.QUANTILE);
  }

  /** The columns that a target's points must have. */
  public static List<String> columns(QuantileRegressionModel model, Target target) {
    return Stream.concat(
            target.query.variables(model.fit.design()).stream(),
            Stream.of(target.query.weights()).filter(name -> !name.isEmpty()))
        .toList();
  }

  public static PartiallyLinear partiallyLinear(QuantileRegressionModel model, Source points) {
    return new Inference(model).partiallyLinear(points);
  }

  /** The column to group by may be empty. */
  public static Result<?> evaluate(QuantilePredictor model, Source rows, String by) {
    Assessment assessment = new Assessment(model, rows);
    return by.isEmpty() ? assessment.overall() : assessment.by(by);
  }

  public static Result<IntervalScore> evaluateInterval(
      QuantilePredictor model, Source rows, double[] coverages) {
    return new Assessment(model, rows).intervals(coverages);
  }

  public static Columns quantiles(QuantilePredictor model, String prefix, double[] taus) {
    return new Scorer(model).quantiles(prefix, taus);
  }

  public static Columns exceedance(QuantilePredictor model, String name, double threshold) {
    return new Scorer(model).exceedance(name, threshold);
  }

  public static Columns intervals(QuantilePredictor model, double[] coverages) {
    return new Scorer(model).intervals(coverages);
  }

  /** The place of the level that {@code transform} takes for the prediction. */
  public static int median(QuantilePredictor model) {
    return new Scorer(model).median();
  }

  /** The rows with all the columns, from one forecast. The progress gets the warnings. */
  public static Source score(
      QuantilePredictor model, Source rows, List<Columns> columns, Progress progress) {
    return new Scorer(model).score(rows, columns, progress);
  }

  /** The same, in a Dataset that has not been read. */
  public static Dataset<Row> append(QuantilePredictor model, Dataset<?> rows, Columns columns) {
    return new Scorer(model).append(rows, columns);
  }

  public static List<String> predictionWarnings(QuantilePredictor model, Source rows) {
    return new Scorer(model).warnings(rows);
  }

  public static QuantilePredictor conformalize(
      QuantilePredictor model, Source rows, String side, double[] coverages) {
    return model instanceof GroupedQuantileRegressionModel grouped
        ? grouped.conformalize(rows.dataset(), side, coverages)
        : ((QuantileRegressionModel) model).conformalize(rows, side, coverages);
  }

  public static String sql(
      QuantileRegressionModel model,
      String table,
      String dialect,
      String prefix,
      double[] taus,
      double[] thresholds,
      double[] coverages) {
    return new Scorer(model).sql(table, dialect, prefix, taus, thresholds, coverages);
  }

  /** Some of a model's variables, in order, in a random sample of at most about so many rows. */
  public static Frame sample(
      QuantileRegressionModel model, Source rows, List<String> variables, int most) {
    return Sample.of(rows.once(Binding.inputs(rows.schema(), spec(model), variables), 2), most);
  }

  /** The levels that a target's result has. */
  public static double[] levels(QuantileRegressionModel model, Target target) {
    return target.of(model.fit).taus();
  }
}
