package dev.qrp.ml;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.estimators.Settings;
import dev.qrp.model.GroupCounts;
import dev.qrp.spark.GroupFitting;
import dev.qrp.spark.GroupKeys;
import dev.qrp.spark.GroupTable;
import dev.qrp.spark.Identifiers;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;

/**
 * Fits a {@link QuantileRegression} to each group of rows, as if it were alone: with its own knots,
 * categories, errors and proof. A group that cannot be fitted stops no other. The parameters are
 * checked when it fits.
 */
public final class GroupedQuantileRegression extends Estimator<GroupedQuantileRegressionModel>
    implements QuantileRegressionParams, DefaultParamsWritable {
  private static final long serialVersionUID = 1L;

  /** The columns that follow a group's own in the results. */
  private static final List<String> RESERVED =
      List.of(
          "rows",
          "optimal",
          "problem",
          "term",
          "tau",
          "estimate",
          "std_error",
          "lower",
          "upper",
          "band_lower",
          "band_upper");

  private final String uid;

  public GroupedQuantileRegression() {
    this(Identifiable.randomUID("qrpGroups"));
  }

  public GroupedQuantileRegression(String uid) {
    this.uid = uid;
    Parameters.setDefaults(this);
    setDefault(groupCols(), new String[0]);
  }

  public static MLReader<GroupedQuantileRegression> read() {
    return new DefaultParamsReader<>();
  }

  public static GroupedQuantileRegression load(String path) {
    return read().load(path);
  }

  @Override
  public GroupedQuantileRegressionModel fit(Dataset<?> dataset) {
    return fit(dataset, Training::log);
  }

  GroupedQuantileRegressionModel fit(Dataset<?> given, Consumer<String> listener) {
    Settings settings = Parameters.settings(this);
    GroupKeys keys = keys(given.schema());
    Dataset<?> dataset =
        Identifiers.keptApart(
            given,
            List.of(Parameters.binding(this, given.schema(), keys.columns()).spec().formula()));
    GroupFitting.Fitted fitted =
        GroupFitting.fit(
            dataset,
            keys,
            Parameters.binding(this, dataset.schema(), keys.columns()),
            settings,
            getAggregationDepth(),
            listener);
    GroupCounts counts = fitted.tally().counts(keys.columns(), keys.types(), keys::describe);
    GroupedQuantileRegressionModel model =
        new GroupedQuantileRegressionModel(
            uid,
            fitted.tally().example(keys::describe),
            counts,
            GroupTable.of(dataset.sparkSession(), keys, fitted.fits()),
            "");
    counts.warnings().forEach(Training::warn);
    return copyValues(model, ParamMap.empty()).setParent(this);
  }

  private GroupKeys keys(StructType schema) {
    GroupKeys keys = GroupKeys.of(schema, List.of(getGroupCols()));
    for (String name : keys.columns()) {
      if (RESERVED.contains(name.toLowerCase(Locale.ROOT))) {
        throw InputException.of(
            "the results have a column %s of their own, so a group's column cannot have that name."
                + " Rename it.",
            Text.quote(name));
      }
    }
    return keys;
  }

  @Override
  public StructType transformSchema(StructType schema) {
    Parameters.binding(this, schema, keys(schema).columns());
    return Parameters.withOutputs(this, schema, Metadata.empty());
  }

  @Override
  public GroupedQuantileRegression copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public String uid() {
    return uid;
  }

  /** The columns whose values name a group. */
  public StringArrayParam groupCols() {
    return Parameters.groupCols(this);
  }

  public String[] getGroupCols() {
    return getOrDefault(groupCols()).clone();
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setGroupCols(String... value) {
    return with(groupCols(), value.clone());
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setFormula(String value) {
    return with(formula(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setFeaturesCol(String value) {
    return with(featuresCol(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setLabelCol(String value) {
    return with(labelCol(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setFitIntercept(boolean value) {
    return with(fitIntercept(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setQuantileProbabilities(double... value) {
    return with(quantileProbabilities(), value.clone());
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setMethod(String value) {
    return with(method(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setShards(int value) {
    return with(shards(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setProjection(int value) {
    return with(projection(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setRefits(int value) {
    return with(refits(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setStandardErrors(String value) {
    return with(standardErrors(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setRegParam(double value) {
    return with(regParam(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setLasso(String value) {
    return with(lasso(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setStandardization(boolean value) {
    return with(standardization(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setFolds(int value) {
    return with(folds(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setLambdas(double... value) {
    return with(lambdas(), value.clone());
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setFocus(String... value) {
    return with(focus(), value.clone());
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setWeightCol(String value) {
    return with(weightCol(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setClusterCol(String value) {
    return with(clusterCol(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setMissing(String value) {
    return with(missing(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setAggregationDepth(int value) {
    return with(aggregationDepth(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setConfidenceLevel(double value) {
    return with(confidenceLevel(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setDraws(int value) {
    return with(draws(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setSeed(long value) {
    return with(seed(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setPredictionCol(String value) {
    return with(predictionCol(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setQuantilesCol(String value) {
    return with(quantilesCol(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setRearrange(boolean value) {
    return with(rearrange(), value);
  }

  @CanIgnoreReturnValue
  public GroupedQuantileRegression setHandleInvalid(String value) {
    return with(handleInvalid(), value);
  }

  private <T> GroupedQuantileRegression with(Param<T> parameter, T value) {
    set(parameter, value);
    return this;
  }
}
