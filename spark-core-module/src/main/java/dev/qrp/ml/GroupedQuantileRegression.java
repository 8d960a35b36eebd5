package dev.qrp.ml;

import dev.qrp.service.GroupFitRequest;
import dev.qrp.service.GroupedModel;
import dev.qrp.service.Modelling;
import dev.qrp.source.Source;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;

/**
 * Fits a {@link QuantileRegression} to each group of rows, as if it were alone: with its own knots,
 * categories, standard errors and proof. A group that cannot be fitted stops no other.
 */
public final class GroupedQuantileRegression extends Estimator<GroupedQuantileRegressionModel>
    implements QuantileRegressionParams, GroupedQuantileRegressionSetters, DefaultParamsWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;

  public GroupedQuantileRegression() {
    this(Identifiable.randomUID("qrpGroups"));
  }

  public GroupedQuantileRegression(String uid) {
    this.uid = uid;
    Parameters.setDefaults(this);
  }

  public static MLReader<GroupedQuantileRegression> read() {
    return new DefaultParamsReader<>();
  }

  public static GroupedQuantileRegression load(String path) {
    return read().load(path);
  }

  @Override
  public GroupedQuantileRegressionModel fit(Dataset<?> dataset) {
    GroupedModel model = request().run(Source.of(dataset), Modelling::log);
    return new GroupedQuantileRegressionModel(model.with(uid, model.settings())).setParent(this);
  }

  private GroupFitRequest request() {
    return new GroupFitRequest(Parameters.settings(this), false);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return Parameters.transformed(this, schema, request().keys(schema).columns());
  }

  @Override
  public GroupedQuantileRegression copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public String uid() {
    return uid;
  }
}
