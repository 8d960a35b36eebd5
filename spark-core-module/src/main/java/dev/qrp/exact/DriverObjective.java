package dev.qrp.exact;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Kinks;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import dev.qrp.solver.Simplex;
import dev.qrp.solver.UnitSolver;
import java.util.Arrays;
import java.util.Optional;

/**
 * An objective, with what the driver knows of the rows under its weights.
 *
 * @param sample the driver's, before it is reweighted
 * @param meanWeight the weight of a typical row, which turns lengths of gradients into rows
 */
record DriverObjective(
    Objective objective, Geometry geometry, long rows, double meanWeight, Pilot sample) {
  static DriverObjective of(Objective objective, Conditioned rows, Pilot pilot) {
    double change =
        Arithmetic.sum(objective.reweighting().apply(pilot.rows()).weights())
            / Arithmetic.sum(pilot.rows().weights());
    return new DriverObjective(
        objective,
        rows.geometry(),
        rows.count(),
        rows.meanWeight() * (change > 0 ? change : 1),
        pilot);
  }

  /** The sample under the objective's weights. It is not kept, since objectives may be many. */
  Block pilot() {
    return objective.reweighting().apply(sample.rows());
  }

  boolean pilotIsEverything() {
    return sample.isEverything();
  }

  /** The whole objective, with the given rows free to change sides and all others held. */
  Problem problem(Block free, double[] residuals, PartSums part, LevelSums level) {
    return objective.addTo(
        Problem.given(free, residuals, part.weight, part.total, level.below, geometry));
  }

  /** Judges a plane by a sweep's sums. It is optimal if the rows on it can cancel the gradient. */
  MeasuredPlane measure(Candidate candidate, PartSums part, LevelSums level) {
    Block vertex =
        level.vertex.count() > 0
            ? Block.stack(level.vertex.pieces())
            : sample.rows().select(new int[0]);
    Problem problem = problem(vertex, new double[vertex.rows()], part, level);
    Plane plane = candidate.plane();
    Optional<Certificate> proof =
        UnitSolver.suits(problem)
            ? Optional.of(Certificate.NONE)
                .filter(none -> UnitSolver.proves(problem, candidate.tau(), plane))
            : Simplex.certificate(problem, candidate.tau(), plane)
                .map(shares -> Certificate.of(problem.rows(), shares));
    double penalty = objective.penalty(plane.coefficients());
    double[] gradient = problem.gradient(candidate.tau(), plane);
    return new MeasuredPlane(
        candidate.tau(),
        plane,
        level.loss + penalty,
        penalty,
        proof.isPresent() ? verdict(problem, candidate, level.blur) : MeasuredPlane.Verdict.OPEN,
        level.tiedWeight,
        proof.isPresent() || objective.extraRows().isEmpty()
            ? gradient
            : settled(problem, plane, gradient),
        proof.orElse(Certificate.NONE));
  }

  private double[] settled(Problem problem, Plane plane, double[] gradient) {
    Block pilot = pilot();
    double[] residuals = plane.residuals(problem.rows(), geometry);
    return new Kinks(problem, residuals)
        .settle(gradient, residuals, Kinks.curvature(pilot, plane.residuals(pilot, geometry)));
  }

  private MeasuredPlane.Verdict verdict(Problem problem, Candidate candidate, double blur) {

    double[] vertexWeights =
        Arrays.copyOf(
            problem.rows().weights(), problem.rows().rows() - objective.extraRows().size());
    return !blurs(blur, candidate.plane()) && Precision.settlesWeights(vertexWeights, problem)
        ? MeasuredPlane.Verdict.OPTIMAL
        : MeasuredPlane.Verdict.UNSETTLED;
  }

  /** Whether ties with such real residuals hide differences that matter. */
  boolean blurs(double blur, Plane plane) {
    return blur != 0 && !Precision.settlesTies(blur, plane, pilot(), geometry);
  }

  /** About how many rows change sides on the way from a plane to the optimum. */
  double distance(MeasuredPlane level) {
    return geometry.scoreLength(level.gradient()) / meanWeight;
  }
}
