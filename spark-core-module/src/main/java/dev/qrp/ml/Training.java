package dev.qrp.ml;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.data.Table;
import dev.qrp.estimators.Estimator;
import dev.qrp.estimators.FitJob;
import dev.qrp.estimators.Planning;
import dev.qrp.model.Fit;
import dev.qrp.options.Feature;
import dev.qrp.options.Settings;
import dev.qrp.shards.RemainderBound;
import dev.qrp.shards.Sizing;
import dev.qrp.spark.Binding;
import dev.qrp.spark.EffectTable;
import dev.qrp.spark.Input;
import dev.qrp.spark.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.spark.ml.param.ParamMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the estimator on some rows. */
final class Training {
  private static final Logger LOG = LoggerFactory.getLogger(QuantileRegression.class);

  private Training() {}

  static void log(String stage) {
    LOG.info("{}", stage);
  }

  static void warn(Warning warning) {
    if (warning.kind().isNote()) {
      LOG.info("{}", warning.message());
    } else {
      LOG.warn("{}", warning.message());
    }
  }

  static List<QuantileRegressionModel> fit(
      Source source, List<QuantileRegression> estimators, Consumer<String> listener) {
    return fit(source, estimators, listener, (model, table) -> {});
  }

  /**
   * The last argument sees each model while its rows are still cached, also one that a restart then
   * replaces.
   */
  static List<QuantileRegressionModel> fit(
      Source given,
      List<QuantileRegression> estimators,
      Consumer<String> listener,
      BiConsumer<QuantileRegressionModel, Table> whileCached) {
    List<Settings> settings = estimators.stream().map(Parameters::settings).toList();
    Source source = withIdentifiers(given, estimators);
    List<Binding> bindings =
        estimators.stream().map(estimator -> Parameters.binding(estimator, source)).toList();
    List<Input> inputs = bindings.stream().flatMap(binding -> binding.inputs().stream()).toList();
    int depth =
        estimators.stream().mapToInt(QuantileRegression::getAggregationDepth).max().orElse(1);
    return source.read(
        inputs,
        depth,
        listener,
        (table, reading) -> {
          List<QuantileRegressionModel> models = new ArrayList<>();
          for (int i = 0; i < estimators.size(); i++) {
            QuantileRegression estimator = estimators.get(i);
            EffectTable.Kept kept =
                EffectTable.keep(
                    Estimator.fitted(
                        Estimator.prepare(
                            table,
                            bindings.get(i).spec(),
                            bindings.get(i).entryNames(),
                            settings.get(i),
                            i == 0 ? reading : new Progress(listener))),
                    () -> source.dataset().sparkSession());
            Fit fit = kept.fit();
            fit.diagnostics().warnings().forEach(Training::warn);
            models.add(
                estimator
                    .copyValues(
                        new QuantileRegressionModel(estimator.uid(), fit, kept.table()),
                        ParamMap.empty())
                    .setParent(estimator));
            whileCached.accept(models.get(i), table);
          }
          return List.copyOf(models);
        });
  }

  private static Source withIdentifiers(Source source, List<QuantileRegression> estimators) {
    return source.keptApart(
        estimators.stream()
            .map(estimator -> Parameters.binding(estimator, source).spec().formula())
            .toList());
  }

  static Plan plan(
      Source given, QuantileRegression estimator, long rows, double tolerance, double failure) {
    if (rows < 0) {
      throw InputException.of("the number of rows must be positive, not %d.", rows);
    }
    Settings settings = Parameters.settings(estimator);
    settings.kind().require(Feature.PLAN);
    Source source = withIdentifiers(given, List.of(estimator));
    Binding binding = Parameters.binding(estimator, source);
    binding.spec().kind(settings).require(Feature.PLAN);
    FitJob job =
        source.read(
            binding.inputs(),
            estimator.getAggregationDepth(),
            Training::log,
            (table, progress) ->
                Estimator.prepare(table, binding.spec(), binding.entryNames(), settings, progress));
    Sizing found = job.sizing();
    Sizing sizing =
        rows == 0
            ? found
            : new Sizing(
                rows,
                found.width(),
                found.entries(),
                found.inputs(),
                found.taus(),
                found.localBasis());
    Planning planning = new Planning(sizing, settings, sizing.budget());
    int shards = planning.shards(job.rows().table().parallelism());
    int most = RemainderBound.mostShards(sizing, tolerance, failure);
    return new Plan(
        sizing.rows(),
        sizing.width(),
        settings.taus().length,
        shards,
        RemainderBound.of(sizing, shards, failure),
        most,
        sizing.fewestShards(),
        sizing.growth(shards),
        sizing.cacheBytes(),
        planning.taskBytes(shards),
        planning.driverBytes(shards, !binding.spec().dependence().isEmpty()));
  }
}
