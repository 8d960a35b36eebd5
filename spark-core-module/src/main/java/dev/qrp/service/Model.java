package dev.qrp.service;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Conversion;
import dev.qrp.data.Field;
import dev.qrp.data.Kind;
import dev.qrp.formula.Expression;
import dev.qrp.formula.ModelSpec;
import dev.qrp.formula.ResponseScale;
import dev.qrp.inference.Confidence;
import dev.qrp.model.Fit;
import dev.qrp.model.Forecast;
import dev.qrp.model.Outputs;
import dev.qrp.options.FitKind;
import dev.qrp.options.Option;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.source.Source;
import dev.qrp.spark.GroupScoring;
import dev.qrp.spark.Input;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/** A fitted model with its settings: one fit, or a fit for each group. */
public sealed interface Model permits SingleModel, GroupedModel {
  /** Spark ML's name for it, which is saved too. */
  String uid();

  Settings settings();

  /** A fit that has the formula, the levels and the calibration. */
  Fit fit();

  Model with(String uid, Settings settings);

  default Model with(Settings settings) {
    return with(uid(), settings);
  }

  /** For rows that have their counts in another column; the same model if its name is empty. */
  default Model counting(String column) {
    return column.isEmpty() ? this : with(settings().with(Options.COUNTS, column));
  }

  /** How the fit went. */
  Record summary();

  /** The options that it has. */
  List<Option<?>> options();

  /** Those of the fit, or the tally of those of all groups. */
  List<Warning> warnings();

  /** The columns that name a group; none for one model. */
  List<String> groupColumns();

  /** Whether scoring takes rows to Spark, where they lose their order. */
  boolean shuffles();

  /** Rows of which some inputs make frames for a forecast. They keep their own columns too. */
  record Reading(Source rows, List<Input> inputs, Forecast forecast) {}

  Reading read(Source rows, Outputs outputs);

  /**
   * A new column, as a function of a row's quantiles. It is null where the row cannot be scored.
   */
  record Output(StructField field, Conversion<double[], Object> value) {}

  /** The rows with more columns, in a Dataset that has not been read. */
  Dataset<Row> append(Dataset<?> rows, GroupScoring.Request request, List<Output> outputs);

  default ModelSpec spec() {
    return fit().design().spec();
  }

  default double[] levels() {
    return fit().taus().clone();
  }

  default Confidence confidence() {
    return Confidence.of(settings());
  }

  /** That of the tree that merges the results of a pass. */
  default int depth() {
    return settings().get(Options.DEPTH);
  }

  /** Null if results are on the scale of the formula's left side. */
  default @Nullable ResponseScale scale() {
    return Options.SCALE.checked(settings().get(Options.SCALE)).equals("response")
        ? ResponseScale.of(spec())
        : null;
  }

  /** What results are of, on the model's scale. */
  default String scaledResponse() {
    ResponseScale scale = scale();
    return scale == null ? response() : new Expression.Name(scale.column()).text();
  }

  /** The formula's left side. */
  default String response() {
    return spec().formula().response().text();
  }

  /**
   * The columns that it reads.
   *
   * @param weights empty for none
   * @param dependence its clusters and its time
   */
  record Reads(
      Map<String, Kind> kinds, List<String> predictors, String weights, List<String> dependence) {}

  default Reads reads() {
    return new Reads(
        spec().kinds(),
        spec().formula().scored(),
        spec().weights(),
        spec().dependence().stream().map(Field::name).toList());
  }

  default List<String> clusters() {
    return spec().columns(Field.Role.CLUSTER);
  }

  /** Whether its kind of fit finds more than a pseudo-R¹. */
  default boolean hasDiagnostics() {
    return fit().particulars().kind() != FitKind.PLAIN;
  }

  default List<Warning> calibrationWarnings() {
    return fit().calibration().warnings();
  }

  default SingleModel single() {
    if (this instanceof SingleModel one) {
      return one;
    }
    throw InputException.of(
        "this needs one model, and there is one for each group. Take one out by its value of %s.",
        Text.list(groupColumns()));
  }
}
