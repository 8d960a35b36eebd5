package dev.qrp.estimators;

import dev.qrp.conditioning.Conditioning;
import dev.qrp.covariance.Errors;
import dev.qrp.exact.Refinement;
import dev.qrp.model.Fit;
import dev.qrp.model.Penalties;
import dev.qrp.options.FitKind;
import dev.qrp.penalties.Confounders;
import dev.qrp.penalties.CurveRows;
import dev.qrp.penalties.Lasso;
import dev.qrp.penalties.LassoColumns;
import dev.qrp.penalties.LassoSettings;
import dev.qrp.penalties.Roughness;
import dev.qrp.penalties.Selected;
import dev.qrp.shards.ShardAverage;
import dev.qrp.solver.ExtraRow;
import dev.qrp.solver.Objective;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The lasso: fit the free columns, then let the others in as far as λ allows. With a focus, the
 * model is an ordinary fit on the columns that predict the response or the focus.
 */
public final class LassoRecipe {
  private final FitJob job;
  private final LassoColumns columns;
  private final CurveRows curves;
  private final ShardAverage start;
  private final Roughness.Choice smoothing;

  /** Fits the free columns. A curve among them chooses its roughness here, before any selection. */
  public LassoRecipe(FitJob job) {
    this.job = job;
    columns =
        job.progress()
            .time("design", () -> LassoColumns.of(job.rows(), LassoSettings.of(job.settings())));
    curves = new CurveRows(job.rows());
    List<ExtraRow> atZero = columns.penalty(job.rows().encoder(), Double.POSITIVE_INFINITY, 1);
    Objective objective =
        Objective.of(job.settings().taus())
            .withExtraRows(curves.all(Roughness.initial(curves)))
            .withExtraRows(atZero);
    start = job.average(objective);
    Refinement refinement = job.refinement(start);
    smoothing = new Roughness(curves, refinement).choose(refinement.from(start, objective), atZero);
  }

  static Fit of(FitJob job) {
    LassoRecipe recipe = new LassoRecipe(job);
    return recipe.finish(recipe.lasso().select(job.settings().seed()));
  }

  public Fit finish(Selected selected) {
    return job.settings().kind() == FitKind.LASSO ? penalised(selected) : focused(selected);
  }

  public Lasso lasso() {
    return new Lasso(
        columns,
        LassoSettings.of(job.settings()),
        start.pilot(),
        smoothing.optimum(),
        Arrays.stream(smoothing.lambdas()).map(curves::all).toList(),
        job.progress());
  }

  private Fit penalised(Selected selected) {
    selected.optimum().warnIfUnproven(job.settings().taus(), job.progress());
    return Shaping.of(job, selected.encoder(), selected.optimum())
        .finish(
            () ->
                Assembly.fit(
                    job, selected.encoder(), start.pilot(), selected.optimum(), Errors.none()))
        .with(
            Assembly.penalties(
                job, selected.optimum(), selected.description(), smoothing.described(curves)));
  }

  /** The focus comes last, so that it is what is dropped if the other columns explain it. */
  private Fit focused(Selected selected) {
    selected.optimum().warnIfUnproven(job.settings().taus(), job.progress());
    LassoSettings.of(job.settings())
        .focus()
        .forEach(name -> job.rows().encoder().design().warnIfPart(name, job.progress()));
    Penalties.Lasso lasso = selected.description();
    int[] controls =
        job.progress().time("select", () -> Confounders.with(selected, columns, job.progress()));
    int[] order =
        Stream.of(
                Arrays.stream(lasso.free()).filter(column -> !lasso.allowsErrors(column)).toArray(),
                controls,
                lasso.focus())
            .flatMapToInt(Arrays::stream)
            .toArray();
    Uncertainty.checkSize(job.settings().hasErrors() ? order.length : 0, job.settings());
    Fit refit =
        Estimator.onAllColumns(
            job.on(
                Conditioning.of(
                    job.rows().table(),
                    job.rows().description(),
                    order,
                    List.of(),
                    job.progress())));
    return refit.with(
        Assembly.penalties(job, selected.optimum(), lasso, refit.penalties().curves()));
  }
}
