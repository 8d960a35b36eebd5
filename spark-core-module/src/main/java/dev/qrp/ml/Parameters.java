package dev.qrp.ml;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.InputException;
import dev.qrp.formula.Clock;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Formula;
import dev.qrp.inference.Confidence;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.spark.Binding;
import dev.qrp.spark.Predictions;
import dev.qrp.spark.Source;
import java.util.List;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;

/** Ties Spark's parameters to their options, and gives what they mean to the inner layers. */
final class Parameters {
  private Parameters() {}

  static void setDefaults(Params owner) {
    for (Param<?> parameter : owner.params()) {
      setDefault(owner, parameter);
    }
  }

  @SuppressWarnings("unchecked") // Accessors gives each parameter its option's type.
  private static <T> void setDefault(Params owner, Param<T> parameter) {
    owner.setDefault(parameter, (T) Options.named(parameter.name()).byDefault());
  }

  static void set(Params owner, String name, Object value) {
    owner.set(owner.getParam(name), Options.named(name).checked(value));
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
    Settings settings = values(owner);
    settings.check();
    return settings;
  }

  static Settings values(QuantileRegressionParams owner) {
    return Settings.of(option -> owner.getOrDefault(owner.getParam(option.name())));
  }

  static Binding binding(QuantileRegressionParams owner, Source rows) {
    return binding(owner, rows, List.of());
  }

  static Binding binding(QuantileRegressionParams owner, Source rows, List<String> groups) {
    return binding(owner, rows.schema(), groups, rows.zone());
  }

  static void check(QuantileRegressionParams owner, StructType schema, List<String> groups) {
    binding(owner, schema, groups, Clock.UTC.name());
  }

  @CanIgnoreReturnValue
  private static Binding binding(
      QuantileRegressionParams owner, StructType schema, List<String> groups, String zone) {
    String formula = owner.getFormula();
    if (formula.isEmpty()) {
      formula =
          new Expression.Name(owner.getLabelCol()).text()
              + (owner.getFitIntercept() ? " ~ " : " ~ 0 + ")
              + new Expression.Name(owner.getFeaturesCol()).text();
    } else if (!owner.getFitIntercept()) {
      throw new InputException("with a formula, write \"0 +\" in it to leave out the intercept.");
    }
    return Binding.of(schema, formula, values(owner), groups, zone);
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
