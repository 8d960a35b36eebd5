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
import dev.qrp.covariance.Obstacles;
import dev.qrp.covariance.QuantregErrors;
import dev.qrp.covariance.RobustErrors;
import dev.qrp.covariance.ShardErrors;
import dev.qrp.covariance.Support;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.model.LevelGrid;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.Feature;
import dev.qrp.options.FitMethod;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.penalties.LassoSettings;
import dev.qrp.shards.ShardAverage;
import dev.qrp.solver.Objective;
import dev.qrp.terms.Description;
import java.util.Arrays;
import java.util.List;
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
      if (description.clusters().length == 1) {
        throw new InputException(
            "all rows are in one cluster, so the errors cannot be estimated. Name another column.");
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
    int[] focus =
        settings.kind().supports(Feature.ERRORS_OF_ALL_TERMS)
            ? new int[0]
            : LassoSettings.of(settings).focusColumns(job.rows().encoder().design());
    List<MeasuredPlane> levels =
        settings.errors() == ErrorMethod.NONE
            ? List.of()
            : Obstacles.clear(
                outcome.at(settings.taus()),
                job.rows(),
                settings.method() == FitMethod.EXACT,
                job.progress());
    if (levels.isEmpty()) {
      return Errors.none();
    }
    FittedRows fitted =
        FittedRows.of(job.rows(), average.pilot(), levels, minimised, settings, job.progress());
    return job.progress()
        .time(
            "covariance",
            () -> {
              List<Support> supports =
                  Support.of(
                      fitted,
                      column -> focus.length == 0 || Arrays.binarySearch(focus, column) >= 0);
              if (supports.isEmpty()) {
                return Errors.none();
              }
              CoverageWarnings.warn(fitted, supports);
              return switch (settings.errors()) {
                case AUTO -> RobustErrors.pool(fitted, supports).auto(settings.get(Options.REFITS));
                case BOOT -> RobustErrors.pool(fitted, supports).boot(settings.get(Options.REFITS));
                case WINDOW -> RobustErrors.pool(fitted, supports).window();
                case KER -> QuantregErrors.ker(fitted);
                case NID -> QuantregErrors.nid(fitted, outcome);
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
