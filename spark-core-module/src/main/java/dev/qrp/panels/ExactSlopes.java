package dev.qrp.panels;

import dev.qrp.covariance.influence.Influences;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.exact.Start;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.LevelSolver;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Pivots;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import dev.qrp.solver.Reweighting;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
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
  public Slopes on(UnaryOperator<Panel> change) {
    return from(change.apply(panel), taus, tau -> outcome.at(tau).plane());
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
  public List<Optional<Influences.AtLevel>> pulls(
      Influences influences, List<MeasuredPlane> levels) {
    return influences
        .sum(
            panel.rows(),
            levels.stream()
                .map(level -> panel.equation(outcome.at(level.tau()), Reweighting.none(), 1))
                .toList())
        .stream()
        .map(
            sums ->
                panel
                    .pulls(sums)
                    .map(pulls -> new Influences.AtLevel(pulls, (double) sums.inWindow())))
        .toList();
  }
}
