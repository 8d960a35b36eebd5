package dev.qrp.estimators;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Encoder;
import dev.qrp.data.RiddenTable;
import dev.qrp.exact.Outcome;
import dev.qrp.model.Fit;
import dev.qrp.model.PooledShape;
import dev.qrp.shapes.Bounds;
import dev.qrp.shapes.PositionCounts;
import dev.qrp.shapes.PositionPooling;
import java.util.function.Supplier;

/**
 * Pools the shape of a fit's distribution, in the next pass that its standard errors make.
 *
 * @param job the one to go on with
 * @param shape to be called once that has made its passes
 */
record Shaping(FitJob job, Supplier<PooledShape> shape) {
  static Shaping of(FitJob job, Outcome outcome) {
    return of(job, job.rows().encoder(), outcome);
  }

  /** For planes on other columns than the job's. */
  static Shaping of(FitJob job, Encoder encoder, Outcome outcome) {
    double[] taus = job.settings().taus();
    if (taus.length < 2 || job.rows().description().isDiscrete()) {
      return new Shaping(job, () -> PooledShape.NONE);
    }
    Conditioned rows = job.rows();
    PositionPooling pooling =
        new PositionPooling(
            encoder,
            taus,
            outcome.at(taus).stream()
                .map(level -> level.plane().coefficients())
                .toArray(double[][]::new),
            rows.count(),
            new double[] {rows.description().floor(), rows.description().cap()});
    RiddenTable<PositionCounts> table = new RiddenTable<>(rows.table(), pooling);
    return new Shaping(
        new FitJob(
            rows.on(table, rows.description()),
            job.settings(),
            job.budget(),
            job.progress(),
            job.passes()),
        () ->
            job.progress()
                .time(
                    "covariance",
                    () -> pooling.shape(table.result("pooling the distribution's shape"))));
  }

  /** The fit is assembled last, so that it counts any pass that the shape needs. */
  Fit finish(Supplier<Fit> assembly) {
    PooledShape found = shape.get();
    Fit fit = assembly.get().with(found);
    return found.isLearnt() ? fit.with(Bounds.of(fit, job.rows().description())) : fit;
  }
}
