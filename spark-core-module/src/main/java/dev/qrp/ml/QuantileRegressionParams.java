package dev.qrp.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;

/**
 * The parameters that {@link QuantileRegression} and its model share. Spark compares parameters by
 * owner and name, so each call may return a new, equal object.
 */
public sealed interface QuantileRegressionParams extends Params
    permits QuantileRegression, GroupedQuantileRegression, QuantilePredictor {

  /** The model as in R; empty to use featuresCol and labelCol. */
  default Param<String> formula() {
    return new Param<>(
        uid(), "formula", "the model as in R; empty to use featuresCol and labelCol");
  }

  default String getFormula() {
    return getOrDefault(formula());
  }

  /** The vector of predictors, without a formula. */
  default Param<String> featuresCol() {
    return new Param<>(uid(), "featuresCol", "the vector of predictors, without a formula");
  }

  default String getFeaturesCol() {
    return getOrDefault(featuresCol());
  }

  /** The response, without a formula. */
  default Param<String> labelCol() {
    return new Param<>(uid(), "labelCol", "the response, without a formula");
  }

  default String getLabelCol() {
    return getOrDefault(labelCol());
  }

  /** Whether to add an intercept, without a formula. */
  default BooleanParam fitIntercept() {
    return new BooleanParam(
        uid(), "fitIntercept", "whether to add an intercept, without a formula");
  }

  default boolean getFitIntercept() {
    return (Boolean) getOrDefault(fitIntercept());
  }

  /** The quantile levels, inside (0, 1). */
  default DoubleArrayParam quantileProbabilities() {
    return new DoubleArrayParam(
        this, "quantileProbabilities", "the quantile levels, inside (0, 1)");
  }

  default double[] getQuantileProbabilities() {
    return getOrDefault(quantileProbabilities()).clone();
  }

  /** How the local fits are combined: exact or average. */
  default Param<String> method() {
    return new Param<>(uid(), "method", "how the local fits are combined: exact or average");
  }

  default String getMethod() {
    return getOrDefault(method());
  }

  /** The number of local fits; 0 to choose it from the data. */
  default IntParam shards() {
    return new IntParam(uid(), "shards", "the number of local fits; 0 to choose it from the data");
  }

  default int getShards() {
    return (Integer) getOrDefault(shards());
  }

  /** The number of B-splines in tau on which an average is projected; 0 for none. */
  default IntParam projection() {
    return new IntParam(
        uid(),
        "projection",
        "the number of B-splines in tau on which an average is projected; 0 for none");
  }

  default int getProjection() {
    return (Integer) getOrDefault(projection());
  }

  /** How the covariance is estimated: auto, boot, window, ker, nid, shards or none. */
  default Param<String> standardErrors() {
    return new Param<>(
        uid(),
        "standardErrors",
        "how the covariance is estimated: auto, boot, window, ker, nid, shards or none");
  }

  default String getStandardErrors() {
    return getOrDefault(standardErrors());
  }

  /** The number of bootstrap refits; 0 to choose it from the model. */
  default IntParam refits() {
    return new IntParam(
        uid(), "refits", "the number of bootstrap refits; 0 to choose it from the model");
  }

  default int getRefits() {
    return (Integer) getOrDefault(refits());
  }

  /** The lasso's lambda; 0 for no lasso, or for one that is chosen by a rule. */
  default DoubleParam regParam() {
    return new DoubleParam(
        uid(),
        "regParam",
        "the lasso's lambda; 0 for no lasso, or for one that is chosen by a rule");
  }

  default double getRegParam() {
    return (Double) getOrDefault(regParam());
  }

  /** The rule that chooses the lasso's lambda: auto or cv; empty to use regParam. */
  default Param<String> lasso() {
    return new Param<>(
        uid(),
        "lasso",
        "the rule that chooses the lasso's lambda: auto or cv; empty to use regParam");
  }

  default String getLasso() {
    return getOrDefault(lasso());
  }

  /** Whether the lasso weighs each coefficient by its column's standard deviation. */
  default BooleanParam standardization() {
    return new BooleanParam(
        uid(),
        "standardization",
        "whether the lasso weighs each coefficient by its column's standard deviation");
  }

  default boolean getStandardization() {
    return (Boolean) getOrDefault(standardization());
  }

  /** The number of folds of the lasso's cross-validation. */
  default IntParam folds() {
    return new IntParam(uid(), "folds", "the number of folds of the lasso's cross-validation");
  }

  default int getFolds() {
    return (Integer) getOrDefault(folds());
  }

  /** The values of lambda to cross-validate; empty to choose them from the data. */
  default DoubleArrayParam lambdas() {
    return new DoubleArrayParam(
        this,
        "lambdas",
        "the values of lambda to cross-validate; empty to choose them from the data");
  }

  default double[] getLambdas() {
    return getOrDefault(lambdas()).clone();
  }

  /** The terms that the lasso leaves free, and whose errors stay valid after selection. */
  default StringArrayParam focus() {
    return new StringArrayParam(
        this,
        "focus",
        "the terms that the lasso leaves free, and whose errors stay valid after selection");
  }

  default String[] getFocus() {
    return getOrDefault(focus()).clone();
  }

  /** The row weights; empty for equal weights. */
  default Param<String> weightCol() {
    return new Param<>(uid(), "weightCol", "the row weights; empty for equal weights");
  }

  default String getWeightCol() {
    return getOrDefault(weightCol());
  }

  /** The unit within which rows may be dependent; empty for none. */
  default Param<String> clusterCol() {
    return new Param<>(
        uid(), "clusterCol", "the unit within which rows may be dependent; empty for none");
  }

  default String getClusterCol() {
    return getOrDefault(clusterCol());
  }

  /** What a fit does with incomplete rows: drop or error. */
  default Param<String> missing() {
    return new Param<>(uid(), "missing", "what a fit does with incomplete rows: drop or error");
  }

  default String getMissing() {
    return getOrDefault(missing());
  }

  /** The depth of the tree that merges sums. */
  default IntParam aggregationDepth() {
    return new IntParam(uid(), "aggregationDepth", "the depth of the tree that merges sums");
  }

  default int getAggregationDepth() {
    return (Integer) getOrDefault(aggregationDepth());
  }

  /** The coverage of intervals and bands. */
  default DoubleParam confidenceLevel() {
    return new DoubleParam(uid(), "confidenceLevel", "the coverage of intervals and bands");
  }

  default double getConfidenceLevel() {
    return (Double) getOrDefault(confidenceLevel());
  }

  /** The number of simulated paths for bands and tests. */
  default IntParam draws() {
    return new IntParam(uid(), "draws", "the number of simulated paths for bands and tests");
  }

  default int getDraws() {
    return (Integer) getOrDefault(draws());
  }

  /** The seed of the shards, the refits and the simulated paths. */
  default LongParam seed() {
    return new LongParam(
        uid(), "seed", "the seed of the shards, the refits and the simulated paths");
  }

  default long getSeed() {
    return (Long) getOrDefault(seed());
  }

  /** The output for the level nearest to the median; empty for none. */
  default Param<String> predictionCol() {
    return new Param<>(
        uid(), "predictionCol", "the output for the level nearest to the median; empty for none");
  }

  default String getPredictionCol() {
    return getOrDefault(predictionCol());
  }

  /** The output for the vector of all levels; empty for none. */
  default Param<String> quantilesCol() {
    return new Param<>(
        uid(), "quantilesCol", "the output for the vector of all levels; empty for none");
  }

  default String getQuantilesCol() {
    return getOrDefault(quantilesCol());
  }

  /** Whether predicted quantiles are sorted so that they never cross. */
  default BooleanParam rearrange() {
    return new BooleanParam(
        uid(), "rearrange", "whether predicted quantiles are sorted so that they never cross");
  }

  default boolean getRearrange() {
    return (Boolean) getOrDefault(rearrange());
  }

  /** What prediction does with a row that it cannot score: keep (as null), skip or error. */
  default Param<String> handleInvalid() {
    return new Param<>(
        uid(),
        "handleInvalid",
        "what prediction does with a row that it cannot score: keep (as null), skip or error");
  }

  default String getHandleInvalid() {
    return getOrDefault(handleInvalid());
  }
}
