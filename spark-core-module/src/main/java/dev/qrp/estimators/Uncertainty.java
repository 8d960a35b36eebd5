package dev.qrp.estimators;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.covariance.CoverageWarnings;
import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.Obstacles;
import dev.qrp.covariance.allowances.DependentRows;
import dev.qrp.covariance.allowances.FewUnits;
import dev.qrp.covariance.allowances.LoneUnits;
import dev.qrp.covariance.allowances.Ties;
import dev.qrp.covariance.influence.Estimate;
import dev.qrp.covariance.sandwich.QuantregErrors;
import dev.qrp.data.Field;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.formula.ModelSpec;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.Feature;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import dev.qrp.penalties.LassoSettings;
import dev.qrp.solver.Reweighting;
import dev.qrp.terms.Description;
import dev.qrp.terms.Design;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Turns any {@link Estimate} into standard errors, with the checks that they need. */
final class Uncertainty {
  private Uncertainty() {}

  /** What can be refused or foreseen before any fit. */
  static void check(Description description, Settings settings, Progress progress) {
    if (description.isDiscrete()) {
      progress.warn(
          Warning.Kind.DISCRETE_RESPONSE,
          "the response is discrete, so its quantiles move in steps.");
    }
    if (settings.hasErrors()) {
      checkSize(
          settings.kind().supports(Feature.WIDE) ? 0 : description.design().names().size(),
          settings);
      if (description.clusters(0).length == 1 || description.clusters(1).length == 1) {
        throw new InputException(
            "all rows are in one cluster, so the standard errors cannot be estimated. Name another"
                + " column.");
      }
    }
  }

  static void checkDependence(ModelSpec spec, Settings settings) {
    if (spec.dependence().size() > 1 || !spec.columns(Field.Role.TIME).isEmpty()) {
      settings.kind().require(Feature.TIME_AND_TWO_CLUSTERS);
      if (settings.errors() == ErrorMethod.SHARDS) {
        throw new InputException(
            "shards are independent only with one kind of cluster and no time. Use other standard"
                + " errors.");
      }
    }
  }

  static void checkSize(long width, Settings settings) {
    Limits.check(
        width * width * settings.taus().length,
        Limits.KERNEL_ENTRIES,
        "entries in the covariance kernel (columns² × levels)");
  }

  static double[] levelsToSolve(Conditioned rows, Settings settings) {
    return settings.errors() == ErrorMethod.NID
        ? QuantregErrors.nidLevels(settings.taus(), rows.description().rows())
        : settings.taus();
  }

  /**
   * On tied responses the instruments' coefficients move in steps, and their root can be a whole
   * step off. So where ties matter, the estimate itself needs them spread.
   */
  static Optional<Reweighting> untying(FitJob job, Estimate estimate) {
    List<Double> tied = Ties.mattering(estimate.outcome().levels(), job.rows(), estimate.pilot());
    if (tied.isEmpty()) {
      return Optional.empty();
    }
    Ties.warn(tied, Ties.Remedy.SPREAD, job.rows(), job.progress());
    return Optional.of(Ties.spreading(estimate.responses()));
  }

  /** The driver that every estimator shares. */
  static Errors estimate(FitJob job, Estimate estimate) {
    Settings settings = job.settings();
    if (settings.errors() == ErrorMethod.NONE) {
      return Errors.none();
    }
    List<MeasuredPlane> all = estimate.outcome().at(settings.taus());
    boolean exact = settings.method() == FitMethod.EXACT;
    boolean spreads =
        exact && (settings.errors() == ErrorMethod.AUTO || settings.errors().usesBundles());
    // A fit by moments passes through no responses, so their ties do not hold it. One with
    // instruments has spread them already.
    boolean feelsTies = settings.method() != FitMethod.MOMENTS && !job.kind().hasInstruments();
    List<MeasuredPlane> levels =
        Obstacles.clear(all, job.rows(), exact, spreads || !feelsTies, job.progress());
    List<Double> tied =
        feelsTies
            ? job.progress()
                .time("covariance", () -> Ties.mattering(all, job.rows(), estimate.pilot()))
            : List.of();
    if (!tied.isEmpty()) {
      Ties.warn(tied, spreads ? Ties.Remedy.WIDENED : Ties.Remedy.NONE, job.rows(), job.progress());
    }
    if (!spreads || levels.stream().noneMatch(level -> tied.contains(level.tau()))) {
      return ofLevels(job, estimate, levels, false);
    }
    // The errors are those of a fit to responses without ties, widened by the distance between the
    // two.
    double[] taus = levels.stream().mapToDouble(MeasuredPlane::tau).toArray();
    Estimate untied = estimate.refit(Ties.spreading(estimate.responses()), taus);
    List<MeasuredPlane> kept =
        untied.outcome().levels().stream()
            .filter(level -> Arrays.binarySearch(taus, level.tau()) >= 0)
            .toList();
    return ofLevels(job, untied, kept, true)
        .around(estimate.outcome(), untied.outcome(), 1)
        .failingElsewhere(
            Arrays.stream(taus)
                .filter(tau -> kept.stream().noneMatch(level -> level.tau() == tau))
                .toArray());
  }

  private static Errors ofLevels(
      FitJob job, Estimate estimate, List<MeasuredPlane> levels, boolean heaped) {
    if (levels.isEmpty()) {
      return Errors.none();
    }
    Design design = job.rows().encoder().design();
    int[] focus =
        job.settings().kind().supports(Feature.ERRORS_OF_ALL_TERMS)
            ? new int[0]
            : LassoSettings.of(job.settings()).focusColumns(design);
    return job.progress()
        .time(
            "covariance",
            () -> {
              FittedRows fitted = estimate.fitted(levels);
              List<EffectiveSample> supports =
                  LoneUnits.without(
                      fitted,
                      EffectiveSample.of(
                          fitted,
                          column ->
                              focus.length == 0
                                  ? column < design.shownWidth()
                                  : Arrays.binarySearch(focus, column) >= 0));
              if (supports.isEmpty()) {
                return Errors.none();
              }
              DependentRows.check(fitted, supports);
              FewUnits floor = FewUnits.of(fitted, supports);

              CoverageWarnings.warn(
                  fitted, supports.stream().filter(support -> !floor.covers(support)).toList());
              return floor.raise(estimate.errors(fitted, supports, heaped));
            });
  }
}
