package dev.qrp.estimators;

import dev.qrp.common.Progress;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Conditioning;
import dev.qrp.covariance.allowances.DependentRows;
import dev.qrp.covariance.allowances.Ties;
import dev.qrp.data.CountingTable;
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
import dev.qrp.summary.NestedClusters;
import dev.qrp.terms.Curve;
import dev.qrp.terms.Description;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;

/** Prepares the rows, and hands them to the recipe of the chosen method. */
public final class Estimator {
  private Estimator() {}

  /** A fit on the way to another result, which takes every value as real. */
  public static Fit fit(Table rows, ModelSpec spec, Settings settings) {
    return fit(prepare(rows, spec, Map.of(), settings, Progress.silent(), description -> {}));
  }

  public static Fit fit(FitJob job) {
    return fitted(job).fit();
  }

  public static Fitted fitted(FitJob job) {
    try {
      return byKind(job);
    } catch (DependentRows found) {
      Fitted again =
          fitted(
              new FitJob(
                  found.carriedBy(job.rows()),
                  job.settings(),
                  job.budget(),
                  job.progress(),
                  job.passes()));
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

  /** A column's exact weighted quantiles, by level. */
  public static DoubleUnaryOperator quantiles(
      Table rows, String column, String weights, double... taus) {
    Fit fit =
        fit(
            rows,
            new ModelSpec(
                Formula.parse(column + " ~ 1", List.of(column)),
                Map.of(column, Kind.NUMBER),
                weights,
                ""),
            Settings.of(taus).with(Options.ERRORS, "none"));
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
    return prepare(
        data,
        given,
        entryNames,
        settings,
        progress,
        description -> description.checkCodes(settings.get(Options.NOT_MISSING)));
  }

  private static FitJob prepare(
      Table data,
      ModelSpec given,
      Map<String, List<String>> entryNames,
      Settings settings,
      Progress progress,
      Consumer<Description> check) {
    settings.check();
    FitKind kind = given.kind(settings);
    settings.checkSupport(kind);
    boolean wide = settings.kind().supports(Feature.WIDE);
    CountingTable counted = new CountingTable(data, progress);
    ModelSpec spec =
        NestedClusters.merged(
            counted, kind.hasUnits() ? Absorbing.largest(counted, given) : given, progress);
    // A rounded response depends on the rows' keys from the first pass on.
    CountingTable plain = spec.rounding().applies() ? counted.keyed(spec.columns()) : counted;
    Uncertainty.checkDependence(spec, settings);
    Description description =
        progress.time(
            "describe",
            () ->
                Description.of(
                    plain,
                    spec,
                    settings.get(Options.MISSING).equals("drop"),
                    entryNames,
                    wide,
                    progress));
    check.accept(description);
    Uncertainty.check(description, settings, progress);
    if (!description.curves().isEmpty()) {
      if (spec.formula().parts().kind().isPresent()) {
        throw kind.refusal(FitKind.CURVES);
      }
      settings.checkSupport(FitKind.CURVES);
    }
    boolean draws =
        spec.formula().parts().kind().isPresent()
            || settings.drawsForRows()
            || description.curves().stream().anyMatch(Curve::choosesLambda);
    CountingTable table = draws && !spec.rounding().applies() ? plain.keyed(spec.columns()) : plain;
    Conditioned rows =
        progress.time(
            "design",
            () ->
                wide
                    ? LassoColumns.base(table, description, LassoSettings.of(settings), progress)
                    : kind.hasUnits()
                        ? Absorbing.conditioned(table, description, progress)
                        : Conditioning.of(table, description, progress));
    if (spec.rounding().applies()) {
      Ties.checkStep(rows, settings.hasErrors(), progress);
    }
    return new FitJob(
        rows, settings, FitJob.sizing(rows, settings).budget(), progress, table::passes);
  }
}
