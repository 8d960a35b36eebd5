package dev.qrp.panels;

import dev.qrp.covariance.influence.Equation;
import dev.qrp.covariance.influence.EquationSums;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.matrix.Units;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.ClearUnits;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Pivots;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import java.util.stream.IntStream;

/**
 * The gradient of the loss in the slopes alone, and its curvature. That is the density of the kinks
 * at which a row passes its unit's pivot, so it holds for units of any length.
 */
record Profile(double tau, Plane plane, Geometry geometry, double window) implements Equation {
  @Override
  public void add(Block block, EquationSums sums) {
    Units all = Units.of(block);
    ClearUnits clear =
        ClearUnits.of(
            all,
            block,
            tau,
            plane,
            geometry,
            (residual, reach, jitter) -> Math.abs(residual) <= window);
    if (clear.others().length > 0) {
      double[] others = addNear(Units.of(block.select(clear.others())), sums);
      IntStream.range(0, others.length)
          .forEach(at -> clear.scores()[clear.others()[at]] = others[at]);
    }
    Panel.addScores(all, clear.scores(), sums);
  }

  /** Adds the curvature, and returns the rows' scores. */
  private double[] addNear(Units units, EquationSums sums) {
    Pivots pivots = Pivots.of(units, tau, plane, geometry);
    double[] ofDifferences = Problem.scores(pivots.rows(), pivots.residuals(), tau);
    double[] densities = Equation.densities(pivots.rows(), pivots.residuals(), window);
    double[] scores = new double[units.block().rows()];
    RowMatrix wide = pivots.rows().withRegressors();
    for (int unit = 0; unit < units.count(); unit++) {
      for (int i = pivots.starts()[unit]; i < pivots.starts()[unit + 1]; i++) {
        scores[pivots.source(unit, i)] = ofDifferences[i];
      }
      if (!units.isLoose(unit)) {
        scores[pivots.pivots()[unit]] = pivots.pivotBelow(unit) - tau * pivots.pivotWeight(unit);
        addKinks(pivots, unit, wide, densities, sums);
      }
    }
    sums.addBread(pivots.rows(), densities);
    return scores;
  }

  /**
   * The nearest row on each side has its true kink, and a further one half of its weight. Any two
   * rows of the window might have been the ones to meet, so the kinks' weight goes to their mean
   * squared difference.
   */
  private void addKinks(
      Pivots pivots, int unit, RowMatrix wide, double[] densities, EquationSums sums) {
    double[] weights = pivots.rows().weights();
    double[] residuals = pivots.residuals();
    double weight = pivots.pivotWeight(unit);
    double squares = weight * weight;
    double kinks = 0;
    int[] nearest = {-1, -1};
    int inside = 0;
    for (int i = pivots.starts()[unit]; i < pivots.starts()[unit + 1]; i++) {
      if (densities[i] > 0) {
        int side = Arithmetic.signBit(residuals[i]);
        nearest[side] =
            nearest[side] < 0 || Math.abs(residuals[i]) < Math.abs(residuals[nearest[side]])
                ? i
                : nearest[side];
        weight += weights[i];
        squares += weights[i] * weights[i];
        kinks += weights[i] / 2;
        inside++;
      }
    }
    if (inside == 0) {
      return;
    }
    double below = Math.min(pivots.pivotWeight(unit), pivots.pivotBelow(unit));
    double[] room = {below, pivots.pivotWeight(unit) - below};
    for (int side = 0; side < 2; side++) {
      kinks +=
          nearest[side] < 0
              ? 0
              : Math.min(weights[nearest[side]], room[side]) - weights[nearest[side]] / 2;
    }
    double factor = Math.max(0, kinks) / window * weight / (weight * weight - squares);
    double[] total = new double[wide.width()];
    for (int i = pivots.starts()[unit]; i < pivots.starts()[unit + 1]; i++) {
      if (densities[i] > 0) {
        densities[i] = factor * weights[i];
        wide.addRow(i, weights[i], total);
      }
    }
    sums.centreBread(total, weight / factor);
  }
}
