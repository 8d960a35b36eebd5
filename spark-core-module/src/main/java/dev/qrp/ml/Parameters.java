package dev.qrp.ml;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.estimators.Settings;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Formula;
import dev.qrp.inference.Confidence;
import dev.qrp.penalties.LassoSettings;
import dev.qrp.spark.Binding;
import dev.qrp.spark.Predictions;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;

/** Defaults and checks of the shared parameters, and what they mean to the inner layers. */
final class Parameters {
  private Parameters() {}

  static void setDefaults(QuantileRegressionParams owner) {
    owner.setDefault(owner.formula(), "");
    owner.setDefault(owner.featuresCol(), "features");
    owner.setDefault(owner.labelCol(), "label");
    owner.setDefault(owner.fitIntercept(), true);
    owner.setDefault(
        owner.quantileProbabilities(),
        IntStream.rangeClosed(1, 19).mapToDouble(k -> k / 20.0).toArray());
    owner.setDefault(owner.method(), "exact");
    owner.setDefault(owner.shards(), 0);
    owner.setDefault(owner.projection(), 0);
    owner.setDefault(owner.standardErrors(), "auto");
    owner.setDefault(owner.refits(), 0);
    owner.setDefault(owner.regParam(), 0.0);
    owner.setDefault(owner.lasso(), "");
    owner.setDefault(owner.standardization(), true);
    owner.setDefault(owner.folds(), LassoSettings.DEFAULT_FOLDS);
    owner.setDefault(owner.lambdas(), new double[0]);
    owner.setDefault(owner.focus(), new String[0]);
    owner.setDefault(owner.weightCol(), "");
    owner.setDefault(owner.clusterCol(), "");
    owner.setDefault(owner.missing(), "drop");
    owner.setDefault(owner.aggregationDepth(), 2);
    owner.setDefault(owner.confidenceLevel(), 0.95);
    owner.setDefault(owner.draws(), 2000);
    owner.setDefault(owner.seed(), 1L);
    owner.setDefault(owner.predictionCol(), "prediction");
    owner.setDefault(owner.quantilesCol(), "quantiles");
    owner.setDefault(owner.rearrange(), true);
    owner.setDefault(owner.handleInvalid(), "keep");
  }

  static StringArrayParam groupCols(Params owner) {
    return new StringArrayParam(owner, "groupCols", "the columns whose values name a group");
  }

  static String oneOf(String value, String kind, String... choices) {
    return Names.resolve(value, List.of(choices), kind);
  }

  static int atLeast(int least, int value, String what) {
    if (value < least) {
      throw InputException.of("%s must be at least %d, not %d.", what, least, value);
    }
    return value;
  }

  static Confidence confidence(QuantileRegressionParams owner) {
    return new Confidence(owner.getConfidenceLevel(), owner.getDraws(), owner.getSeed());
  }

  /** Checks again what a setter checks, since a ParamMap goes around the setters. */
  static Settings settings(QuantileRegressionParams owner) {
    confidence(owner);
    if (!owner.getFormula().isEmpty()) {
      Formula.checkSyntax(owner.getFormula());
    }
    return new Settings(
        owner.getQuantileProbabilities(),
        Names.choice(owner.getMethod(), Settings.Method.class, "method"),
        atLeast(0, owner.getShards(), "the number of shards"),
        Names.choice(
            owner.getStandardErrors(), Settings.StandardErrors.class, "kind of standard error"),
        owner.getRefits(),
        oneOf(owner.getMissing(), "rule for missing values", "drop", "error").equals("drop"),
        owner.getProjection(),
        owner.getSeed(),
        lasso(owner));
  }

  static String lassoRule(String value) {
    return oneOf(value, "rule for the lasso", "auto", "cv");
  }

  private static LassoSettings lasso(QuantileRegressionParams owner) {
    boolean given = owner.getRegParam() != 0;
    LassoSettings.Rule rule =
        !owner.getLasso().isEmpty()
            ? Names.choice(lassoRule(owner.getLasso()), LassoSettings.Rule.class, "rule")
            : given ? LassoSettings.Rule.GIVEN : LassoSettings.Rule.NONE;
    if (given && rule != LassoSettings.Rule.GIVEN) {
      throw new InputException("give the lasso's lambda or a rule that chooses it, not both.");
    } else if (rule != LassoSettings.Rule.CV
        && (owner.getLambdas().length > 0 || owner.getFolds() != LassoSettings.DEFAULT_FOLDS)) {
      throw new InputException("folds and a list of lambdas need the lasso's rule \"cv\".");
    }
    return new LassoSettings(
        rule,
        given ? new double[] {owner.getRegParam()} : owner.getLambdas(),
        owner.getStandardization(),
        owner.getFolds(),
        List.of(owner.getFocus()));
  }

  static Binding binding(QuantileRegressionParams owner, StructType schema) {
    return binding(owner, schema, List.of());
  }

  static Binding binding(QuantileRegressionParams owner, StructType schema, List<String> groups) {
    String formula = owner.getFormula();
    if (formula.isEmpty()) {
      formula =
          new Expression.Name(owner.getLabelCol()).text()
              + (owner.getFitIntercept() ? " ~ " : " ~ 0 + ")
              + new Expression.Name(owner.getFeaturesCol()).text();
    } else if (!owner.getFitIntercept()) {
      throw new InputException("with a formula, write \"0 +\" in it to leave out the intercept.");
    }
    return Binding.of(schema, formula, owner.getWeightCol(), owner.getClusterCol(), groups);
  }

  /** The schema with the prediction columns. */
  static StructType withOutputs(
      QuantileRegressionParams owner, StructType schema, Metadata quantiles) {
    StructType extended = schema;
    if (!owner.getPredictionCol().isEmpty()) {
      Predictions.checkUnused(extended, owner.getPredictionCol());
      extended = extended.add(owner.getPredictionCol(), DataTypes.DoubleType);
    }
    if (!owner.getQuantilesCol().isEmpty()) {
      Predictions.checkUnused(extended, owner.getQuantilesCol());
      extended = extended.add(owner.getQuantilesCol(), SQLDataTypes.VectorType(), true, quantiles);
    }
    return extended;
  }
}
