package dev.qrp.service;

import dev.qrp.common.InputException;
import dev.qrp.common.Warning;
import dev.qrp.data.Conversion;
import dev.qrp.inference.Confidence;
import dev.qrp.ml.Coefficient;
import dev.qrp.ml.GroupedSummary;
import dev.qrp.ml.Result;
import dev.qrp.model.Fit;
import dev.qrp.model.GivenForecast;
import dev.qrp.model.GroupCounts;
import dev.qrp.model.Outputs;
import dev.qrp.model.Predictor;
import dev.qrp.options.Option;
import dev.qrp.options.Option.Reading;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.source.GroupFits;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import dev.qrp.spark.Binding;
import dev.qrp.spark.GroupKeys;
import dev.qrp.spark.GroupScoring;
import dev.qrp.spark.NewColumns;
import dev.qrp.spark.Predictions;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A table of fits, which is joined to the rows that it scores.
 *
 * @param fit some group's, which has what all share
 * @param folder that from which the fits are read; empty if they were not loaded
 */
public record GroupedModel(
    String uid, Settings settings, Fit fit, GroupCounts counts, GroupFits fits, String folder)
    implements Model, Serializable {
  @Override
  public GroupedModel with(String newUid, Settings newSettings) {
    return new GroupedModel(newUid, newSettings, fit, counts, fits, folder);
  }

  @Override
  public List<Option<?>> options() {
    return Options.ofGroups();
  }

  @Override
  public List<Warning> warnings() {
    return counts.warnings();
  }

  @Override
  public List<String> groupColumns() {
    return counts.columns();
  }

  public GroupKeys keys() {
    return new GroupKeys(counts.columns(), counts.types());
  }

  @Override
  public GroupedSummary summary() {
    return new GroupedSummary(
        spec().formula().text(),
        counts.columns(),
        counts.groups(),
        counts.fitted(),
        counts.optimal(),
        counts.rows(),
        Warning.messages(warnings()),
        Warning.kinds(warnings()));
  }

  public Source groups() {
    return fits.listing();
  }

  public Source coefficients() {
    return fits.answers(coefficients(confidence()));
  }

  static GroupFits.Question coefficients(Confidence confidence) {
    return new GroupFits.Question(
        new Result<>(Coefficient.class, List.of(), List.of()).schema(),
        new CoefficientRows(confidence));
  }

  /** A record, so that it equals another with the same confidence. */
  private record CoefficientRows(Confidence confidence) implements Conversion<Fit, List<Row>> {
    @Override
    public List<Row> apply(Fit own) {
      return FitTables.coefficients(own, confidence).cells().toList();
    }
  }

  public Source diagnostics() {
    return table(FitTables::diagnostics);
  }

  public Source calibration() {
    return table(FitTables::margins);
  }

  /** A column of the result whose name is a group's too gets an underscore after it. */
  private Source table(Conversion<Fit, Result<?>> ofFit) {
    StructType schema = new StructType();
    for (StructField field : ofFit.apply(fit).schema().fields()) {
      schema =
          schema.add(
              field.name() + (Needs.mentions(groupColumns(), field.name()) ? "_" : ""),
              field.dataType());
    }
    return fits.answers(new GroupFits.Question(schema, own -> ofFit.apply(own).cells().toList()));
  }

  /** The fits, without errors, of about the given number of groups. */
  public Iterator<Map.Entry<String, Fit>> someFits(double count) {
    return fits.sample(count / counts.fitted());
  }

  /**
   * There is a value for each of the group's columns, which is null where it is missing. The
   * model's subset is that group.
   */
  public SingleModel group(List<? extends @Nullable Object> values) {
    String key = keys().key(new ArrayList<>(values));
    String subset = settings.get(Options.SUBSET);
    return new SingleModel(
        uid,
        settings.with(
            Options.SUBSET,
            (subset.isEmpty() ? "" : "(" + subset + ") & ") + keys().condition(key)),
        fits.onSpark()
            .find(key)
            .orElseThrow(
                () -> InputException.of("the model has no group with %s.", keys().describe(key))),
        null);
  }

  @Override
  public boolean shuffles() {
    return true;
  }

  @Override
  public Reading read(Source rows, Outputs outputs) {
    String name = NewColumns.spareName(rows.schema()) + "_";
    Dataset<Row> scored = attach(rows.dataset(), new GroupScoring.Request(outputs, false), name);
    return new Reading(
        Source.of(scored), GroupScoring.inputs(scored.schema(), name), new GivenForecast());
  }

  @Override
  public Dataset<Row> append(Dataset<?> rows, GroupScoring.Request request, List<Output> outputs) {
    String name = NewColumns.spareName(rows.schema()) + "_";
    return Predictions.with(
            attach(rows, request, name),
            outputs.stream()
                .map(
                    output ->
                        column(
                            functions.col(name + GroupScoring.QUANTILES),
                            output.value(),
                            output.field())))
        .drop(GroupScoring.added(name));
  }

  private static Column column(
      Column quantiles, Conversion<double[], Object> value, StructField field) {
    UDF1<@Nullable Vector, @Nullable Object> function =
        vector -> vector == null ? null : value.apply(vector.toArray());
    return functions
        .udf(function, field.dataType())
        .apply(quantiles)
        .as(field.name(), field.metadata());
  }

  private Dataset<Row> attach(Dataset<?> rows, GroupScoring.Request request, String name) {
    Binding.checkFeatures(rows.schema(), fit.design());
    // A level that no group can give is refused now, and not in a task.
    if (!fit.shape().isLearnt()) {
      Predictor.of(fit, request.outputs());
    }
    for (double tau : request.outputs().taus()) {
      if (!fit.reaches(tau)) {
        Fit.checkReach(tau, counts.rows());
      }
    }
    return GroupScoring.attach(rows, fits.onSpark(), spec(), request, name);
  }
}
