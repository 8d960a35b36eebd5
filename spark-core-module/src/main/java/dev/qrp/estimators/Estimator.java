package dev.qrp.estimators;

import dev.qrp.balancing.Tilt;
import dev.qrp.common.Progress;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Conditioning;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.allowances.DependentRows;
import dev.qrp.covariance.allowances.Ties;
import dev.qrp.data.CountingTable;
import dev.qrp.data.Doubling;
import dev.qrp.data.Field;
import dev.qrp.data.Kind;
import dev.qrp.data.Table;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.Feature;
import dev.qrp.options.FitKind;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.panels.Absorbing;
import dev.qrp.penalties.LassoColumns;
import dev.qrp.penalties.LassoSettings;
import dev.qrp.shards.ShardAverage;
import dev.qrp.summary.NestedClusters;
import dev.qrp.terms.Curve;
import dev.qrp.terms.Description;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;

/** Prepares the rows, and hands them to the recipe of the chosen method. */
public final class Estimator {
  private Estimator() {}

  /** A fit on the way to another result, which takes every value as real. */
  public static Fit fit(Table rows, ModelSpec spec, Settings settings) {
    return fit(
        prepare(rows, false, spec, Map.of(), settings, Progress.silent(), description -> {}));
  }

  public static Fit fit(FitJob job) {
    return fitted(job).fit();
  }

  public static Fitted fitted(FitJob job) {
    return fitted(job, Estimator::byKind);
  }

  /** The fit of a response on the arms of a treatment, under the weights that balance them. */
  public static Fit balanced(FitJob job, Tilt tilt) {
    return fitted(job, own -> new Fitted(BalancedFit.of(own, tilt))).fit();
  }

  private static Fitted fitted(FitJob job, Function<FitJob, Fitted> recipe) {
    try {
      return recipe.apply(job);
    } catch (DependentRows found) {
      Fitted again =
          fitted(
              new FitJob(
                  found.carriedBy(job.rows()),
                  job.settings(),
                  job.budget(),
                  job.progress(),
                  job.passes()),
              recipe);
      return new Fitted(
          again.fit().on(found.stripped(again.fit().design()), again.fit().coordinates()),
          again.effects());
    }
  }

  private static Fitted byKind(FitJob job) {
    return switch (job.kind()) {
      case LASSO, FOCUS -> new Fitted(LassoRecipe.of(job));
      case PLAIN, CURVES -> new Fitted(onAllColumns(job));
      case PANEL, PANEL_WITH_INSTRUMENTS -> PanelFit.of(job);
      case CENSORED -> new Fitted(CensoredFit.of(job));
      case SURVIVAL -> new Fitted(SurvivalFit.of(job));
      case INSTRUMENTS -> new Fitted(InstrumentFit.of(job));
    };
  }

  /** The exact coefficients and losses alone. */
  public static Fit bare(Table rows, ModelSpec spec, double... taus) {
    FitJob job =
        prepare(
            rows,
            false,
            spec,
            Map.of(),
            Settings.of(taus).with(Options.ERRORS, "none"),
            Progress.silent(),
            description -> {});
    ShardAverage start = job.average(job.objective());
    return Assembly.fit(
        job, start, job.refinement(start).from(start, job.objective()), Errors.none());
  }

  /** A column's exact weighted quantiles, by level. */
  public static DoubleUnaryOperator quantiles(
      Table rows, String column, String weights, double... taus) {
    Fit fit =
        bare(
            rows,
            new ModelSpec(
                Formula.parse(column + " ~ 1", List.of(column)),
                Map.of(column, Kind.NUMBER),
                weights,
                ""),
            taus);
    return tau -> Arithmetic.dot(fit.loadingsOf(0), fit.coefficients()[fit.grid().indexOf(tau)]);
  }

  /** The fit on all the columns that the job's rows have. */
  static Fit onAllColumns(FitJob job) {
    return job.settings().method() == FitMethod.AVERAGE
        ? AverageFit.of(job)
        : job.rows().description().curves().isEmpty() ? ExactFit.of(job) : CurveFit.of(job);
  }

  /** Describes and conditions the data. {@link Description#of} explains the entry names. */
  public static FitJob prepare(
      Table data,
      ModelSpec given,
      Map<String, List<String>> entryNames,
      Settings settings,
      Progress progress) {
    return prepare(data, false, given, entryNames, settings, progress);
  }

  /**
   * The frames may have {@link Counts}, for a fit that {@linkplain CountedRows#suit suits} them.
   */
  public static FitJob prepare(
      Table data,
      boolean hasCounts,
      ModelSpec given,
      Map<String, List<String>> entryNames,
      Settings settings,
      Progress progress) {
    return prepare(
        data,
        hasCounts,
        given,
        entryNames,
        settings,
        progress,
        description -> description.checkCodes(settings.get(Options.NOT_MISSING)));
  }

  /** The last argument checks what the first passes found. */
  public static FitJob prepare(
      Table data,
      boolean hasCounts,
      ModelSpec given,
      Map<String, List<String>> entryNames,
      Settings settings,
      Progress progress,
      Consumer<Description> check) {
    settings.check();
    FitKind kind = given.kind(settings);
    settings.checkSupport(kind);
    CountingTable table = new CountingTable(data, progress);
    ModelSpec spec =
        NestedClusters.merged(
            table, kind.hasUnits() ? Absorbing.largest(table, given) : given, progress);
    Uncertainty.checkDependence(spec, settings);
    Optional<CountedRows> withCounts =
        hasCounts ? Optional.of(CountedRows.given(table, spec)) : Optional.empty();
    Description.Aim aim =
        kind.supports(Feature.WIDE)
            ? Description.Aim.WIDE
            : !hasCounts && CountedRows.suit(spec, settings)
                ? Description.Aim.COUNTED
                : Description.Aim.PLAIN;
    Description description =
        progress.time(
            "describe",
            () ->
                Description.of(
                    withCounts.map(counted -> Doubling.of(counted.distinct())).orElse(table),
                    spec,
                    settings.get(Options.MISSING).equals("drop"),
                    entryNames,
                    aim,
                    progress));
    check.accept(description);
    Uncertainty.check(description, settings, progress);
    if (!description.curves().isEmpty()) {
      if (spec.formula().parts().kind().isPresent()) {
        throw kind.refusal(FitKind.CURVES);
      }
      settings.checkSupport(FitKind.CURVES);
    }
    Conditioned rows =
        progress.time(
            "design",
            () ->
                withCounts
                    .or(
                        () ->
                            description
                                .repeats()
                                .map(repeats -> CountedRows.found(repeats, table, spec)))
                    .map(counted -> counted.conditioned(description, progress))
                    .orElseGet(
                        () ->
                            conditioned(
                                keyed(table, description, settings),
                                description,
                                settings,
                                progress)));
    if (spec.rounding().applies()) {
      Ties.checkStep(rows, settings.hasErrors(), progress);
    }
    return new FitJob(
        rows, settings, FitJob.sizing(rows, settings).budget(), progress, table::passes);
  }

  /**
   * With keys if the result depends on draws. A rounded response does so from the sums of the
   * design on.
   */
  private static Table keyed(CountingTable table, Description description, Settings settings) {
    ModelSpec spec = description.design().spec();
    List<Field> cells =
        spec.columns().stream().filter(field -> field.role() != Field.Role.DERIVED).toList();
    if (spec.rounding().applies()) {
      return table.keyed(cells);
    }
    return spec.formula().parts().kind().isPresent()
            || settings.drawsForRows()
            || description.curves().stream().anyMatch(Curve::choosesLambda)
        ? table.keyedByNextPass(cells)
        : table;
  }

  private static Conditioned conditioned(
      Table table, Description description, Settings settings, Progress progress) {
    if (settings.kind().supports(Feature.WIDE)) {
      return LassoColumns.base(table, description, LassoSettings.of(settings), progress);
    }
    return description.design().isPanel()
        ? Absorbing.conditioned(table, description, progress)
        : Conditioning.of(table, description, progress);
  }
}
