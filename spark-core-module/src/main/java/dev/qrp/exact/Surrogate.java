package dev.qrp.exact;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.LevelSolver;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import dev.qrp.solver.Reweighting;
import dev.qrp.solver.Solution;
import java.util.Optional;

/**
 * Stands in for all rows near one plane, after one sweep there. Its gradient at that plane is
 * exact, and the sweep's near rows and the driver's sample say how it changes. An estimator that is
 * a sequence of fits can run the whole sequence on it, which is a Newton step for that estimator.
 */
public final class Surrogate {
  /**
   * Of the rows that a step moves, about this share is misjudged because the estimator's objectives
   * change with it.
   */
  private static final double DRIFT = 0.01;

  private final DriverObjective posed;
  private final double tau;
  private final StandInRows standIns;
  private final Problem problem;

  Surrogate(DriverObjective posed, Candidate candidate, PartSums part, LevelSums sums) {
    this.posed = posed;
    tau = candidate.tau();
    standIns =
        new StandInRows(
            candidate,
            sums,
            posed.pilot(),
            posed.pilotIsEverything(),
            Double.POSITIVE_INFINITY,
            posed.geometry());
    problem = posed.problem(standIns.rows(), standIns.residuals(), part, sums);
  }

  /**
   * The optimum with other responses and a further linear term, if there is one. The change must
   * keep every row.
   */
  public Optional<Start> minimum(Reweighting responses, double[] linear, Plane guess) {
    Block rows = responses.apply(problem.rows());
    Solution solution = LevelSolver.solve(problem.on(rows).withLinear(linear), tau, guess);
    if (!solution.optimal()) {
      return Optional.empty();
    }
    double[] moved = solution.plane().residuals(rows, posed.geometry());
    return Optional.of(
        new Start(
            tau,
            solution.plane(),
            (2 * standIns.samplingError(moved) + DRIFT * standIns.weightMoved(moved))
                    / posed.meanWeight()
                + posed.geometry().width()));
  }

  /** Σ wz over the rows below another plane. */
  public double[] below(Plane other) {
    return Arithmetic.combine(
        1,
        problem.below(),
        1,
        Problem.sumBelow(problem.rows(), other.residuals(problem.rows(), posed.geometry())));
  }
}
