package dev.qrp.panels;

import dev.qrp.covariance.Equation;
import dev.qrp.covariance.EquationSums;
import dev.qrp.covariance.Influences;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.exact.Start;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.Units;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.LevelSolver;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Pivots;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;

/**
 * The slopes that minimise the check loss together with an intercept for each unit. Given the
 * slopes, each intercept is a quantile of its unit's residuals, which leaves a convex loss in the
 * slopes alone.
 */
public record ExactSlopes(Panel panel, double[] taus, Outcome outcome) implements Slopes {
  /** About the share of the rows that change sides between a common start and a level's optimum. */
  private static final double FIRST_SHIFT = 0.1;

  /** All levels start from the median regression of the sampled differences. */
  public static ExactSlopes of(Panel panel, double[] taus) {
    Plane start =
        panel.plane(
            LevelSolver.solve(Problem.of(panel.pilot().rows(), panel.rows().geometry()), 0.5)
                .plane()
                .coefficients());
    return from(panel, taus, tau -> start);
  }

  private static ExactSlopes from(Panel panel, double[] taus, DoubleFunction<Plane> start) {
    return new ExactSlopes(
        panel,
        taus,
        panel
            .refinement()
            .from(
                Arrays.stream(taus)
                    .mapToObj(
                        tau -> new Start(tau, start.apply(tau), FIRST_SHIFT * panel.rows().count()))
                    .toList(),
                Objective.of(taus)));
  }

  @Override
  public Slopes on(Panel changed) {
    return from(changed, taus, tau -> outcome.at(tau).plane());
  }

  @Override
  public Intercepts intercepts() {
    double[] levels = taus;
    Geometry geometry = panel.rows().geometry();
    return (units, level, plane) -> {
      Pivots pivots = Pivots.of(units, levels[level], plane, geometry);
      return IntStream.range(0, units.count())
          .mapToDouble(unit -> units.isLoose(unit) ? 0 : pivots.intercept(unit, plane))
          .toArray();
    };
  }

  @Override
  public List<Optional<Influences.Pulls>> pulls(Influences influences, List<MeasuredPlane> levels) {
    return influences
        .sum(
            panel.rows(),
            levels.stream()
                .map(level -> outcome.at(level.tau()))
                .<Equation>map(
                    level ->
                        new Profile(
                            level.tau(),
                            level.plane(),
                            panel.rows().geometry(),
                            Influences.window(
                                level.tau(), level.plane(), panel.pairs(), panel.pilot())))
                .toList())
        .stream()
        .map(
            sums ->
                panel
                    .inverse(sums.bread.total())
                    .map(
                        inverse ->
                            new Influences.Pulls(
                                Arithmetic.product(sums.scores, Arithmetic.scaled(-1, inverse)),
                                (double) sums.inWindow())))
        .toList();
  }

  /**
   * The gradient of the loss in the slopes alone, and its curvature. That is the density of the
   * kinks at which a row passes its unit's pivot, so it holds for units of any length.
   */
  private record Profile(double tau, Plane plane, Geometry geometry, double window)
      implements Equation {
    @Override
    public void add(Block block, EquationSums sums) {
      Units units = Units.of(block);
      Pivots pivots = Pivots.of(units, tau, plane, geometry);
      double[] ofDifferences = Problem.scores(pivots.rows(), pivots.residuals(), tau);
      double[] densities = Equation.densities(pivots.rows(), pivots.residuals(), window);
      double[] scores = new double[block.rows()];
      for (int unit = 0; unit < units.count(); unit++) {
        for (int i = pivots.starts()[unit]; i < pivots.starts()[unit + 1]; i++) {
          scores[pivots.source(unit, i)] = ofDifferences[i];
        }
        if (!units.isLoose(unit)) {
          scores[pivots.pivots()[unit]] = pivots.pivotBelow(unit) - tau * pivots.pivotWeight(unit);
          addKinks(pivots, unit, densities, sums);
        }
      }
      Panel.addScores(units, scores, sums);
      sums.addBread(pivots.rows(), densities);
    }

    /**
     * The nearest row on each side has its true kink, and a further one half of its weight. Any two
     * rows of the window might have been the ones to meet, so the kinks' weight goes to their mean
     * squared difference.
     */
    private void addKinks(Pivots pivots, int unit, double[] densities, EquationSums sums) {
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
      double[] total = new double[geometry.width()];
      for (int i = pivots.starts()[unit]; i < pivots.starts()[unit + 1]; i++) {
        if (densities[i] > 0) {
          densities[i] = factor * weights[i];
          pivots.rows().design().addRow(i, weights[i], total);
        }
      }
      sums.bread.add(total, -factor / weight);
    }
  }
}
