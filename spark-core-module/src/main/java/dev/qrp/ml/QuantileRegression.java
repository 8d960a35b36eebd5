package dev.qrp.ml;

import dev.qrp.options.Settings;
import dev.qrp.populations.Decomposition;
import dev.qrp.questions.Decomposing;
import dev.qrp.service.FitRequest;
import dev.qrp.service.Modelling;
import dev.qrp.service.PlanRequest;
import dev.qrp.service.Reader;
import dev.qrp.service.SingleModel;
import dev.qrp.source.Source;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;

/**
 * Fits Q(x; τ) ≈ Z(x)′γ(τ) at many levels at once, by minimising Σ wρτ(y − z′γ) over all rows.
 *
 * <p>A fit reads its columns once and caches them until it ends. It leaves the session, its
 * configuration and the caller's cache as they were.
 */
public final class QuantileRegression extends Estimator<QuantileRegressionModel>
    implements QuantileRegressionParams, QuantileRegressionSetters, DefaultParamsWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;

  public QuantileRegression() {
    this(Identifiable.randomUID("qrp"));
  }

  public QuantileRegression(String uid) {
    this.uid = uid;
    Parameters.setDefaults(this);
  }

  public static MLReader<QuantileRegression> read() {
    return new DefaultParamsReader<>();
  }

  public static QuantileRegression load(String path) {
    return read().load(path);
  }

  /** Fits several models, reading the data once. */
  public static List<QuantileRegressionModel> fitAll(
      Dataset<?> dataset, List<QuantileRegression> estimators) {
    List<SingleModel> models =
        new FitRequest(estimators.stream().map(QuantileRegression::settings).toList(), false)
            .run(Source.of(dataset), Modelling::log, (model, table) -> model);
    return IntStream.range(0, models.size())
        .mapToObj(
            i ->
                new QuantileRegressionModel(
                        models.get(i).with(estimators.get(i).uid, models.get(i).settings()))
                    .setParent(estimators.get(i)))
        .toList();
  }

  private Settings settings() {
    return Parameters.settings(this);
  }

  @Override
  public QuantileRegressionModel fit(Dataset<?> dataset) {
    return fitAll(dataset, List.of(this)).get(0);
  }

  /**
   * Sizes a run before it is made.
   *
   * @param rows the rows that the run will have, where the Dataset is a sample; 0 for its own
   * @param tolerance the remainder that an average may have, in standard errors
   * @param failure the probability with which it may have more
   */
  public Plan plan(Dataset<?> dataset, long rows, double tolerance, double failure) {
    return new PlanRequest(settings(), rows, tolerance, failure).run(Reader.of(Source.of(dataset)));
  }

  /**
   * Splits the gap between two groups' quantiles, first less second, at the {@link
   * #quantileProbabilities}. With Q(model, population), composition is Q(first, first) − Q(first,
   * second), and structure is the rest. The fit chooses its own levels. The bands count the errors
   * of the fit and of both populations.
   *
   * @param group the column whose values are the groups. Rows with other values are left out.
   */
  public Result<GapPart> decompose(Dataset<?> dataset, String group, String first, String second) {
    return Decomposing.run(
        Source.of(dataset), settings(), new Decomposition(group, first, second), Modelling::log);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return Parameters.transformed(this, schema, List.of());
  }

  @Override
  public QuantileRegression copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public String uid() {
    return uid;
  }
}
