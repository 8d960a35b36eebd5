package dev.qrp.ml;

import dev.qrp.data.Conversion;
import dev.qrp.data.Kind;
import dev.qrp.formula.ModelSpec;
import dev.qrp.model.Effects;
import dev.qrp.model.Fit;
import dev.qrp.model.Forecast;
import dev.qrp.model.GivenForecast;
import dev.qrp.model.Outputs;
import dev.qrp.model.Predictor;
import dev.qrp.spark.Binding;
import dev.qrp.spark.EffectTable;
import dev.qrp.spark.GroupFits;
import dev.qrp.spark.GroupScoring;
import dev.qrp.spark.Input;
import dev.qrp.spark.Predictions;
import dev.qrp.spark.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Where rows get their quantiles: from one fit, or from the fit of each row's group. */
sealed interface Forecaster {
  static Forecaster of(QuantilePredictor model) {
    return model instanceof GroupedQuantileRegressionModel grouped
        ? new ByGroup(grouped.example, grouped.fits)
        : new Single(
            ((QuantileRegressionModel) model).fit, ((QuantileRegressionModel) model).effects);
  }

  /** A fit that has the formula, the levels and the calibration. */
  Fit fit();

  /**
   * A new column, as a function of a row's quantiles. It is null where the row cannot be scored.
   */
  record Output(
      String name, Conversion<double[], Object> value, DataType type, Metadata metadata) {}

  Dataset<Row> append(Dataset<?> rows, GroupScoring.Request request, List<Output> outputs);

  /** Rows of which some inputs make frames for a forecast. They keep their own columns too. */
  record Reading(Source rows, List<Input> inputs, Forecast forecast) {}

  Reading read(Source rows, Outputs outputs);

  /** Whether rows must go to Spark, and lose their order there. */
  boolean shuffles();

  /** A name that none of the columns has. */
  static String spareName(StructType schema) {
    return "qrp_" + Integer.toHexString(schema.hashCode());
  }

  static Dataset<Row> with(Dataset<?> rows, Stream<Column> added) {
    return rows.select(Stream.concat(Stream.of(functions.col("*")), added).toArray(Column[]::new));
  }

  /**
   * One fit, which is broadcast. A panel's effects are joined to the rows, unless the fit holds
   * them.
   */
  record Single(Fit fit, @Nullable EffectTable effects) implements Forecaster {
    @Override
    public Dataset<Row> append(
        Dataset<?> rows, GroupScoring.Request request, List<Output> outputs) {
      Reading reading = read(Source.of(rows), request.outputs());
      return with(
              reading.rows.dataset(),
              outputs.stream()
                  .map(
                      output ->
                          Predictions.column(
                                  rows,
                                  reading.inputs,
                                  (Predictor) reading.forecast,
                                  request.refuseInvalid(),
                                  output.value,
                                  output.type)
                              .as(output.name, output.metadata)))
          .drop(effectsIn(rows.schema()));
    }

    @Override
    public Reading read(Source rows, Outputs outputs) {
      Binding.checkFeatures(rows.schema(), fit.design());
      ModelSpec spec = fit.design().spec();
      List<Input> inputs =
          new ArrayList<>(Binding.inputs(rows.schema(), spec, spec.formula().scored()));
      Predictor predictor = Predictor.of(fit, outputs);
      if (effects == null) {
        return new Reading(rows, inputs, predictor);
      }
      Dataset<Row> joined = effects.attach(rows.dataset(), spec, effectsIn(rows.schema()));
      inputs.add(
          new Input(Effects.JOINED, joined.schema().apply(effectsIn(rows.schema())), Kind.VECTOR));
      return new Reading(Source.of(joined), inputs, predictor);
    }

    @Override
    public boolean shuffles() {
      return effects != null;
    }

    private static String effectsIn(StructType schema) {
      return spareName(schema) + "_effects";
    }
  }

  /** A table of fits, which is joined to the rows. */
  record ByGroup(Fit fit, GroupFits groups) implements Forecaster {
    @Override
    public Dataset<Row> append(
        Dataset<?> rows, GroupScoring.Request request, List<Output> outputs) {
      String name = spareName(rows.schema()) + "_";
      Column quantiles = functions.col(name + GroupScoring.QUANTILES);
      return with(
              attach(rows, request, name),
              outputs.stream()
                  .map(
                      output ->
                          column(quantiles, output.value, output.type)
                              .as(output.name, output.metadata)))
          .drop(GroupScoring.added(name));
    }

    @Override
    public boolean shuffles() {
      return true;
    }

    private static Column column(
        Column quantiles, Conversion<double[], Object> value, DataType type) {
      UDF1<@Nullable Vector, @Nullable Object> function =
          vector -> vector == null ? null : value.apply(vector.toArray());
      return functions.udf(function, type).apply(quantiles);
    }

    @Override
    public Reading read(Source rows, Outputs outputs) {
      String name = spareName(rows.schema()) + "_";
      Dataset<Row> scored = attach(rows.dataset(), new GroupScoring.Request(outputs, false), name);
      return new Reading(
          Source.of(scored), GroupScoring.inputs(scored.schema(), name), new GivenForecast());
    }

    private Dataset<Row> attach(Dataset<?> rows, GroupScoring.Request request, String name) {
      Binding.checkFeatures(rows.schema(), fit.design());
      // A level outside the fitted range is refused now, and not in a task.
      Predictor.of(fit, request.outputs());
      return GroupScoring.attach(rows, groups.onSpark(), fit.design().spec(), request, name);
    }
  }
}
