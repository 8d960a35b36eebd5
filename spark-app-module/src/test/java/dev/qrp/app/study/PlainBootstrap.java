package dev.qrp.app.study;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.estimators.FitJob;
import dev.qrp.matrix.Block;
import dev.qrp.model.Fit;
import dev.qrp.model.Penalties;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import dev.qrp.options.FitKind;
import dev.qrp.penalties.CurveRows;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.LevelSolver;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Reweighting;
import dev.qrp.solver.Solution;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The weighted bootstrap without any shortcut. Every row or cluster gets its own exponential
 * weight, and every replicate is a fit of all rows. A smooth term is undersmoothed, and allows for
 * its bias, as in docs/method.md.
 */
final class PlainBootstrap {
  private static final double UNDERSMOOTHING = 0.25;

  private final Conditioned rows;
  private final Block all;
  private final Fit fit;

  PlainBootstrap(FitJob job, Fit fit) {
    this.fit = fit;
    rows = job.rows();
    all = Pilot.draw(rows, (double) rows.count()).rows();
  }

  /** The standard error at one level of each row of loadings. */
  double[] errors(double[][] loadings, int level, int replicates) {
    double tau = fit.taus()[level];
    Objective objective = objective(level);
    Plane start = LevelSolver.solve(objective.problem(all, rows.geometry(), 1), tau).plane();
    double[][] values =
        IntStream.range(0, replicates)
            .parallel()
            .mapToObj(replicate -> objective.withWeights(weights(Hashing.mix(77, replicate))))
            .map(each -> LevelSolver.solve(each.problem(all, rows.geometry(), 1), tau, start))
            .filter(Solution::optimal)
            .map(solution -> rows.encoder().inResponseUnits(solution.plane().coefficients()))
            .map(coefficients -> Arithmetic.times(loadings, coefficients))
            .toArray(double[][]::new);
    double[] moved =
        Arithmetic.combine(
            1, fit.coefficients()[level], -1, rows.encoder().inResponseUnits(start.coefficients()));
    double[] bias =
        Arithmetic.scaled(
            fit.kind() == FitKind.CURVES ? 1 / (1 - UNDERSMOOTHING) : 0,
            Arithmetic.times(loadings, moved));
    double[][] byPoint = Arithmetic.transpose(values);
    return IntStream.range(0, loadings.length)
        .mapToDouble(
            point -> Math.sqrt(StatUtils.variance(byPoint[point]) + bias[point] * bias[point]))
        .toArray();
  }

  private Objective objective(int level) {
    Objective plain = Objective.of(fit.taus()[level]);
    double[] lambdas =
        fit.penalties().curves().stream()
            .map(Penalties.Smoothing::lambdas)
            .mapToDouble(byLevel -> byLevel[level])
            .toArray();
    Objective penalised =
        plain.withExtraRows(
            new CurveRows(rows).penalties(Arithmetic.scaled(UNDERSMOOTHING, lambdas)));
    return penalised.capped(rows.geometry(), rows.steepest(penalised.extraRows().size()));
  }

  private static Reweighting weights(long salt) {
    return Reweighting.by((block, row) -> 1e-12 - Math.log1p(-block.unitDraw(row, salt)));
  }
}
