package dev.qrp.estimators;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.covariance.CoverageWarnings;
import dev.qrp.covariance.Errors;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.Influences;
import dev.qrp.covariance.Neighbours;
import dev.qrp.covariance.Obstacles;
import dev.qrp.covariance.QuantregErrors;
import dev.qrp.covariance.RobustErrors;
import dev.qrp.covariance.ShardErrors;
import dev.qrp.covariance.SharedValues;
import dev.qrp.covariance.Support;
import dev.qrp.covariance.Ties;
import dev.qrp.data.Field;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.formula.ModelSpec;
import dev.qrp.model.LevelGrid;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.Feature;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Settings;
import dev.qrp.penalties.LassoSettings;
import dev.qrp.shards.Pilot;
import dev.qrp.shards.ShardAverage;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Reweighting;
import dev.qrp.terms.Description;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;

/** Chooses and runs the method for the errors that the settings ask for. */
final class Uncertainty {
  private Uncertainty() {}

  /** What can be refused or foreseen before any fit. */
  static void check(Description description, Settings settings, Progress progress) {
    description
        .fewResponses()
        .ifPresent(
            count ->
                progress.warn(
                    Warning.Kind.DISCRETE_RESPONSE,
                    "the response is discrete, with %s. Its quantiles move in steps%s.",
                    Text.count(count, "distinct value"),
                    settings.hasErrors()
                        ? ", and the theory behind the errors needs a continuous response"
                        : ""));
    if (settings.hasErrors()) {
      checkSize(
          settings.kind().supports(Feature.WIDE) ? 0 : description.design().names().size(),
          settings);
      if (description.clusters(0).length == 1 || description.clusters(1).length == 1) {
        throw new InputException(
            "all rows are in one cluster, so the errors cannot be estimated. Name another column.");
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

  /** The function gives the objective that was minimised at each τ. */
  static Errors estimate(
      FitJob job, ShardAverage average, Outcome outcome, DoubleFunction<Objective> minimised) {
    Settings settings = job.settings();
    if (settings.errors() == ErrorMethod.NONE) {
      return Errors.none();
    }
    List<MeasuredPlane> all = outcome.at(settings.taus());
    boolean allows =
        settings.method() == FitMethod.EXACT
            && (settings.errors() == ErrorMethod.AUTO || settings.errors().usesBundles());
    List<MeasuredPlane> levels =
        Obstacles.clear(
            all, job.rows(), settings.method() == FitMethod.EXACT, allows, job.progress());
    List<Double> tied =
        job.progress().time("covariance", () -> Ties.mattering(all, job.rows(), average.pilot()));

    if (!tied.isEmpty()) {
      Ties.warn(tied, allows ? Ties.Remedy.WIDENED : Ties.Remedy.NONE, job.rows(), job.progress());
    }
    if (levels.isEmpty()) {
      return Errors.none();
    } else if (!allows || levels.stream().noneMatch(level -> tied.contains(level.tau()))) {
      return ofLevels(job, average, outcome, levels, minimised, false);
    }
    // The errors are those of a fit to responses without heaps, widened by the distance between the
    // two.
    Reweighting spread =
        minimised.apply(levels.get(0).tau()).reweighting().then(Ties.spreading(average.pilot()));
    DoubleFunction<Objective> untied = tau -> minimised.apply(tau).withWeights(spread);
    Outcome refit =
        Outcome.joined(
            job.refinement(average)
                .refit(outcome, levels.stream().map(level -> untied.apply(level.tau())).toList()));
    return ofLevels(job, average, refit, refit.levels(), untied, true).around(outcome, refit, 1);
  }

  /**
   * For a fit that has {@link Influences}. Their window cannot allow for heaps, so a level where
   * those matter gets no errors.
   */
  static Errors ofEquations(
      FitJob job,
      Pilot pilot,
      List<MeasuredPlane> all,
      int equations,
      BiFunction<Influences, List<MeasuredPlane>, Errors> method) {
    if (!job.settings().hasErrors()) {
      return Errors.none();
    }
    boolean exact = job.settings().method() == FitMethod.EXACT;
    List<MeasuredPlane> clear = Obstacles.clear(all, job.rows(), exact, true, job.progress());
    List<Double> tied = exact ? Ties.mattering(clear, job.rows(), pilot) : List.of();
    if (!tied.isEmpty()) {
      Ties.warn(tied, Ties.Remedy.LEFT_EMPTY, job.rows(), job.progress());
    }
    List<MeasuredPlane> levels =
        clear.stream().filter(level -> !tied.contains(level.tau())).toList();
    return levels.isEmpty()
        ? Errors.none()
        : method.apply(
            new Influences(
                new FittedRows(
                    job.rows(), pilot, levels, Objective::of, job.settings(), job.progress()),
                equations),
            levels);
  }

  private static Errors ofLevels(
      FitJob job,
      ShardAverage average,
      Outcome outcome,
      List<MeasuredPlane> levels,
      DoubleFunction<Objective> minimised,
      boolean heaped) {
    Settings settings = job.settings();
    int[] focus =
        settings.kind().supports(Feature.ERRORS_OF_ALL_TERMS)
            ? new int[0]
            : LassoSettings.of(settings).focusColumns(job.rows().encoder().design());
    return job.progress()
        .time(
            "covariance",
            () -> {
              FittedRows fitted =
                  FittedRows.of(
                      job.rows(), average.pilot(), levels, minimised, settings, job.progress());
              List<Support> supports =
                  Support.of(
                      fitted,
                      column -> focus.length == 0 || Arrays.binarySearch(focus, column) >= 0);
              if (supports.isEmpty()) {
                return Errors.none();
              }
              CoverageWarnings.warn(fitted, supports);
              Neighbours.warn(fitted, supports);
              SharedValues.warn(fitted, supports);
              return switch (settings.errors()) {
                case AUTO -> RobustErrors.auto(fitted, supports, heaped);
                case BOOT -> RobustErrors.pool(fitted, supports).boot();
                case WINDOW -> RobustErrors.pool(fitted, supports).window();
                case KER -> QuantregErrors.ker(fitted, supports);
                case NID -> QuantregErrors.nid(fitted, supports, outcome);
                case SHARDS -> ShardErrors.of(fitted, average.shards(), pulls(job.grid(), average));
                case NONE -> Errors.none();
              };
            });
  }

  /** Each shard's pull on the estimate at a level, smoothed in τ as the estimate is. */
  private static DoubleFunction<double[][]> pulls(LevelGrid grid, ShardAverage average) {
    List<double[][]> pulls = IntStream.range(0, grid.size()).mapToObj(average::pulls).toList();
    return tau -> {
      if (grid.projection() == 0) {
        return pulls.get(Arrays.binarySearch(grid.taus(), tau));
      }
      double[] weights = grid.smoother(new double[] {tau})[0];
      double[][] sum = Arithmetic.scaled(0, pulls.get(0));
      IntStream.range(0, weights.length)
          .forEach(k -> Arithmetic.add(sum, Arithmetic.scaled(weights[k], pulls.get(k))));
      return sum;
    };
  }
}
