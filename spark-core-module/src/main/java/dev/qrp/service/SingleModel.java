package dev.qrp.service;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Warning;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.Sample;
import dev.qrp.inference.RowLimits;
import dev.qrp.ml.Coefficient;
import dev.qrp.ml.Diagnostic;
import dev.qrp.ml.FitSummary;
import dev.qrp.ml.Margin;
import dev.qrp.ml.PathPoint;
import dev.qrp.ml.Penalty;
import dev.qrp.ml.Result;
import dev.qrp.model.Effects;
import dev.qrp.model.Fit;
import dev.qrp.model.Outputs;
import dev.qrp.model.Predictor;
import dev.qrp.options.Option;
import dev.qrp.options.Option.Reading;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.source.EffectListing;
import dev.qrp.source.Source;
import dev.qrp.spark.Binding;
import dev.qrp.spark.EffectTable;
import dev.qrp.spark.GroupScoring;
import dev.qrp.spark.Input;
import dev.qrp.spark.NewColumns;
import dev.qrp.spark.Predictions;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * One fit. It is broadcast to the rows that it scores.
 *
 * @param effects null unless this is a panel whose fit does not hold them. They are then joined to
 *     the rows.
 */
public record SingleModel(String uid, Settings settings, Fit fit, @Nullable EffectTable effects)
    implements Model {
  public static SingleModel of(Fit fit, Settings settings) {
    return new SingleModel(Modelling.newUid("qrp"), settings, fit, null);
  }

  @Override
  public SingleModel with(String newUid, Settings newSettings) {
    return new SingleModel(newUid, newSettings, fit, effects);
  }

  public SingleModel with(Fit newFit) {
    return new SingleModel(uid, settings, newFit, effects);
  }

  @Override
  public List<Option<?>> options() {
    return Options.shared();
  }

  @Override
  public List<Warning> warnings() {
    return fit.diagnostics().warnings();
  }

  @Override
  public List<String> groupColumns() {
    return List.of();
  }

  public List<String> terms() {
    return fit.design().names().subList(0, fit.design().shownWidth());
  }

  @Override
  public FitSummary summary() {
    return FitSummary.of(fit);
  }

  public Result<Coefficient> coefficients() {
    return FitTables.coefficients(fit, confidence());
  }

  public Result<Diagnostic> diagnostics() {
    return FitTables.diagnostics(fit);
  }

  public Result<Penalty> penalties() {
    return FitTables.penalties(fit);
  }

  public Result<PathPoint> path() {
    return FitTables.path(fit);
  }

  public Result<Margin> calibration() {
    return FitTables.margins(fit);
  }

  public boolean hasPath() {
    return !fit.penalties().lasso().path().isEmpty();
  }

  public boolean hasEffects() {
    return fit.design().isPanel();
  }

  public Source effects(Supplier<SparkSession> spark) {
    if (!hasEffects()) {
      throw new InputException(
          "only a panel has effects. Name its units after a bar, as in y ~ x | unit.");
    }
    return EffectListing.of(fit, effects, spark);
  }

  /** The fit with all that it needs in this process. */
  public Fit whole() {
    if (effects == null) {
      return fit;
    }
    Limits.check(
        fit.particulars().units() * fit.grid().size(),
        Limits.CARRIED_EFFECTS,
        "effects (units × levels) for a model that leaves its Spark session, other than by save");
    return effects.collected(fit);
  }

  /** Some of the model's variables, in order, in a random sample of at most about so many rows. */
  public Frame sample(Source rows, List<String> variables, int most) {
    return Sample.of(rows.once(Binding.inputs(rows.schema(), spec(), variables), depth()), most);
  }

  @Override
  public boolean shuffles() {
    return effects != null;
  }

  @Override
  public Reading read(Source rows, Outputs outputs) {
    Binding.checkFeatures(rows.schema(), fit.design());
    List<Input> inputs = new ArrayList<>(Binding.inputs(rows.schema(), spec(), outputs));
    Predictor predictor = RowLimits.added(fit, Predictor.of(fit, outputs));
    if (effects == null) {
      return new Reading(rows, inputs, predictor);
    }
    Dataset<Row> joined = effects.attach(rows.dataset(), spec(), effectsIn(rows.schema()));
    inputs.add(
        new Input(Effects.JOINED, joined.schema().apply(effectsIn(rows.schema())), Kind.VECTOR));
    return new Reading(Source.of(joined), inputs, predictor);
  }

  @Override
  public Dataset<Row> append(Dataset<?> rows, GroupScoring.Request request, List<Output> outputs) {
    Reading reading = read(Source.of(rows), request.outputs());
    return Predictions.with(
            reading.rows().dataset(),
            outputs.stream()
                .map(
                    output ->
                        Predictions.column(
                                rows,
                                reading.inputs(),
                                (Predictor) reading.forecast(),
                                request.refuseInvalid(),
                                output.value(),
                                output.field().dataType())
                            .as(output.field().name(), output.field().metadata())))
        .drop(effectsIn(rows.schema()));
  }

  private static String effectsIn(StructType schema) {
    return NewColumns.spareName(schema) + "_effects";
  }

  /** By level, that of an asymmetric Laplace law with its best scale, which quantreg's AIC uses. */
  public double[] logLikelihoods() {
    FitSummary summary = summary();
    double rows = (double) (summary.rows() - summary.zeroWeightRows());
    return summary.levels().stream()
        .mapToDouble(
            level -> rows * (Math.log(level.tau() * (1 - level.tau()) * rows / level.loss()) - 1))
        .toArray();
  }
}
