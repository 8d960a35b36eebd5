package dev.qrp.ml;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.model.GroupCounts;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.spark.GroupFitting;
import dev.qrp.spark.GroupKeys;
import dev.qrp.spark.Source;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;

/**
 * Fits a {@link QuantileRegression} to each group of rows, as if it were alone: with its own knots,
 * categories, errors and proof. A group that cannot be fitted stops no other.
 */
public final class GroupedQuantileRegression extends Estimator<GroupedQuantileRegressionModel>
    implements QuantileRegressionParams, GroupedQuantileRegressionSetters, DefaultParamsWritable {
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
  }

  public static MLReader<GroupedQuantileRegression> read() {
    return new DefaultParamsReader<>();
  }

  public static GroupedQuantileRegression load(String path) {
    return read().load(path);
  }

  @Override
  public GroupedQuantileRegressionModel fit(Dataset<?> dataset) {
    return fit(Source.of(dataset), false, Training::log);
  }

  GroupedQuantileRegressionModel fit(
      Source given, boolean wantsCoefficients, Consumer<String> listener) {
    Settings settings = Parameters.settings(this).with(Options.GROUPS, getGroupCols());
    GroupKeys keys = keys(given.schema());
    settings.checkSupport(Parameters.binding(this, given, keys.columns()).spec().kind(settings));
    Source rows =
        given.keptApart(List.of(Parameters.binding(this, given, keys.columns()).spec().formula()));
    GroupFitting.Fitted fitted =
        GroupFitting.fit(
            rows,
            keys,
            Parameters.binding(this, rows, keys.columns()),
            settings,
            wantsCoefficients
                ? Optional.of(
                    new GroupFitting.Foreseen(
                        CoefficientRows.schema(), new CoefficientRows(Parameters.confidence(this))))
                : Optional.empty(),
            getAggregationDepth(),
            listener);
    GroupCounts counts = fitted.tally().counts(keys.columns(), keys.types(), keys::describe);
    GroupedQuantileRegressionModel model =
        new GroupedQuantileRegressionModel(
            uid, fitted.tally().example(keys::describe), counts, fitted.fits(), "");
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
    Parameters.check(this, schema, keys(schema).columns());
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
}
