package dev.qrp.estimators;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Encoder;
import dev.qrp.covariance.Errors;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.model.Calibration;
import dev.qrp.model.Covariance;
import dev.qrp.model.Effects;
import dev.qrp.model.Fit;
import dev.qrp.model.Particulars;
import dev.qrp.model.Penalties;
import dev.qrp.model.PooledShape;
import dev.qrp.options.Feature;
import dev.qrp.options.FitKind;
import dev.qrp.shards.Pilot;
import dev.qrp.shards.Remainder;
import dev.qrp.shards.ShardAverage;
import dev.qrp.solver.Plane;
import dev.qrp.terms.Description;
import java.util.List;
import java.util.stream.IntStream;

/** Puts a recipe's results together as a model, in the response's units. */
final class Assembly {
  private Assembly() {}

  static Fit fit(FitJob job, ShardAverage average, Outcome outcome, Errors errors) {
    return fit(job, job.rows().encoder(), average.pilot(), outcome, errors);
  }

  /**
   * For a kind whose loss is not comparable with a constant's. The second job has the levels that
   * were identified.
   */
  static Fit special(
      FitJob asked,
      FitJob identified,
      Pilot pilot,
      Outcome outcome,
      Errors errors,
      List<Particulars.Measure> measures,
      List<String> notes) {
    return fit(identified, identified.rows().encoder(), pilot, outcome, errors)
        .with(
            new Particulars(
                asked.kind(),
                asked.others(identified.settings().taus()),
                measures,
                notes,
                0,
                Effects.NONE));
  }

  /** What a fit's penalties were, with the value of its objective at each level. */
  static Penalties penalties(
      FitJob job, Outcome outcome, Penalties.Lasso lasso, List<Penalties.Smoothing> curves) {
    return new Penalties(
        outcome.at(job.settings().taus()).stream()
            .mapToDouble(level -> inResponseUnits(level.loss(), job.rows()) / job.rows().weight())
            .toArray(),
        lasso,
        curves);
  }

  /** Tied rows add an infinitely small loss, which is no part of the true problem. */
  private static double inResponseUnits(double loss, Conditioned rows) {
    return Math.abs(loss) < Plane.LARGEST_TIE * rows.weight()
        ? 0
        : loss / rows.encoder().responseScale();
  }

  /** For planes on other columns than the job's. */
  static Fit fit(FitJob job, Encoder encoder, Pilot pilot, Outcome outcome, Errors errors) {
    Conditioned rows = job.rows();
    double[] taus = job.settings().taus();
    List<MeasuredPlane> levels = outcome.at(taus);
    Covariance covariance = errors.covariance(taus, encoder.responseScale(), job.progress());
    boolean[] optimal = new boolean[levels.size()];
    IntStream.range(0, optimal.length).forEach(k -> optimal[k] = levels.get(k).optimal());

    double[] losses =
        levels.stream().mapToDouble(level -> inResponseUnits(level.dataLoss(), rows)).toArray();
    Description description = rows.description();
    Fit.Diagnostics diagnostics =
        new Fit.Diagnostics(
            job.settings().method(),
            errors.kind(),
            description.rows(),
            description.rowsDropped(),
            description.zeroWeightRows(),
            job.dealing().shards(),
            job.passes().getAsInt(),
            pilot.rows().rows() + outcome.rowsCollected(),
            job.progress().warnings(),
            job.progress().seconds(),
            losses,
            optimal,
            job.remainders(outcome).stream().mapToDouble(Remainder::size).toArray(),
            description.sketch());
    return new Fit(
        encoder.design(),
        encoder.coordinates(),
        job.grid(),
        levels.stream()
            .map(level -> encoder.inResponseUnits(level.plane().coefficients()))
            .toArray(double[][]::new),
        job.kind().supports(Feature.LEAST_SQUARES)
            ? encoder.inResponseUnits(rows.leastSquares())
            : new double[encoder.coordinates().width()],
        covariance,
        description.variables(),
        diagnostics,
        Penalties.NONE,
        Calibration.NONE,
        new Particulars(
            FitKind.PLAIN,
            new double[0],
            List.of(pseudoR1(losses, rows.constantLosses().apply(taus))),
            List.of(),
            0,
            Effects.NONE),
        PooledShape.NONE);
  }

  /**
   * Koenker and Machado's (1999): the share of the best constant's loss that the terms take away.
   */
  private static Particulars.Measure pseudoR1(double[] losses, double[] constant) {
    return new Particulars.Measure(
        Particulars.PSEUDO_R1,
        "",
        IntStream.range(0, losses.length)
            .mapToDouble(k -> constant[k] > 0 ? 1 - losses[k] / constant[k] : Double.NaN)
            .toArray());
  }
}
