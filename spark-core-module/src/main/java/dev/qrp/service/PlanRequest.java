package dev.qrp.service;

import dev.qrp.common.InputException;
import dev.qrp.estimators.FitJob;
import dev.qrp.estimators.Planning;
import dev.qrp.ml.Plan;
import dev.qrp.options.Feature;
import dev.qrp.options.Settings;
import dev.qrp.shards.RemainderBound;
import dev.qrp.shards.Sizing;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import dev.qrp.spark.Binding;
import java.util.List;

/** Sizes a fit before it is run. {@code QuantileRegression.plan} explains the arguments. */
public record PlanRequest(Settings asked, long rows, double tolerance, double failure) {
  public static final double DEFAULT_TOLERANCE = RemainderBound.DEFAULT_TOLERANCE;
  public static final double DEFAULT_FAILURE = RemainderBound.DEFAULT_FAILURE;

  public Plan run(Reader sample) {
    if (rows < 0) {
      throw InputException.of("the number of rows must be positive, not %d.", rows);
    }
    Settings settings = Modelling.checked(asked);
    settings.kind().require(Feature.PLAN);
    Source source = sample.read(Needs.toFit(List.of(settings), List.of()), false);
    Binding binding = Modelling.binding(settings, source, List.of());
    binding.spec().kind(settings).require(Feature.PLAN);
    FitRows fitted = FitRows.of(source, List.of(settings), Modelling::log);
    FitJob job = fitted.read(Modelling::log, (table, progress) -> fitted.job(0, table, progress));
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
