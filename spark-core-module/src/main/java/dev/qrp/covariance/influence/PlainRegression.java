package dev.qrp.covariance.influence;

import dev.qrp.common.Progress;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Conditioning;
import dev.qrp.exact.Refinement;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.shards.Budget;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Reweighting;
import java.util.Optional;

/** Rows that have no units. */
public record PlainRegression(Refinement refinement) implements Regression {
  public static PlainRegression of(Conditioned rows, Budget budget, Progress progress) {
    return new PlainRegression(
        new Refinement(rows, Pilot.draw(rows, budget.pilotRows()), budget, progress));
  }

  /** With other weights or responses. Nothing is said of its fits. */
  public PlainRegression changed(Reweighting change) {
    return of(Conditioning.changed(rows(), change), refinement.budget(), Progress.silent());
  }

  @Override
  public Conditioned rows() {
    return refinement.rows();
  }

  @Override
  public Conditioned varying() {
    return rows();
  }

  @Override
  public Pilot pilot() {
    return refinement.pilot();
  }

  @Override
  public Plane plane(double[] coefficients) {
    return new Plane(coefficients, new double[coefficients.length]);
  }

  @Override
  public Equation equation(double tau, Plane plane, double window) {
    return Equation.ofFit(tau, plane, rows().geometry(), window);
  }

  @Override
  public Equation leastSquares(double[] coefficients) {
    return (block, sums) -> {
      sums.addScores(
          block,
          Arithmetic.multiply(
              block.weights(),
              Arithmetic.combine(1, block.design().times(coefficients), -1, block.response())));
      sums.addBread(block, block.weights());
    };
  }

  @Override
  public Optional<double[][]> inverse(double[][] bread) {
    return Factorisations.inverse(bread);
  }
}
