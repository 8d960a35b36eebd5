package dev.qrp.censoring;

import dev.qrp.common.InputException;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.data.Sum;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.exact.Refinement;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.GramSum;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.numeric.Hashing;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.LevelSolver;
import dev.qrp.solver.Objective;
import dev.qrp.solver.PathSolver;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import dev.qrp.solver.Reweighting;
import dev.qrp.solver.Solution;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Minimises Powell's loss. It is not convex, so the pilot is searched from several starts, and
 * refits on all rows then go on from the best while the loss falls.
 */
public record Powell(Refinement refinement, FixedCensoring limits) {
  private static final double[] START_LEVELS = {0.1, 0.25, 0.5, 0.75, 0.9};
  private static final int MOST_STEPS = 50;
  private static final int SHAKES = 100;

  /** A level must rest on so many rows for each column, and on some in every direction. */
  private static final int ROWS_PER_COLUMN = 10;

  private static final double FEWEST_IN_DIRECTION = 3;
  private static final double LEAST_SHARE = 0.02;

  /** The last refit at one level, with Powell's loss and the rows that it rests on. */
  public record Level(MeasuredPlane refit, long clear, long censored) {}

  /** The levels that the data identify. */
  public List<Level> fit(double[] taus) {
    Block sample = refinement.pilot().rows();
    Geometry geometry = refinement.rows().geometry();
    double[] sides = limits.sides(sample);
    Block uncensored = refinement.pilot().where(i -> sides[i] == 0).rows();
    if (uncensored.rows() == 0) {
      throw new InputException(
          "every response is at or beyond a limit. Give the limits on the scale of the formula's"
              + " left side, as in log(2000).");
    }
    // Many rows smooth the loss, so they need fewer starts.
    double[] levels = refinement.pilot().isEverything() ? START_LEVELS : new double[] {0.5};
    List<Plane> starts =
        Stream.of(sample, uncensored)
            .flatMap(rows -> PathSolver.solve(Problem.of(rows, geometry), levels, true).stream())
            .map(Solution::plane)
            .toList();
    Map<Double, Plane> found = new TreeMap<>();
    refinement
        .progress()
        .time(
            "local",
            () ->
                Arrays.stream(taus)
                    .parallel()
                    .mapToObj(
                        tau ->
                            Map.entry(
                                tau,
                                Stream.concat(
                                        Stream.of(
                                            LevelSolver.solve(Problem.of(sample, geometry), tau)
                                                .plane()),
                                        starts.stream())
                                    .map(start -> descend(tau, start))
                                    .min(byLoss(tau))
                                    .map(best -> shaken(tau, best))
                                    .orElseThrow()))
                    .toList())
        .stream()
        .filter(level -> isIdentified(level.getValue()))
        .forEach(level -> found.put(level.getKey(), level.getValue()));
    return refit(found).stream().filter(level -> isIdentified(level.refit.plane())).toList();
  }

  private Comparator<Plane> byLoss(double tau) {
    return Comparator.comparingDouble(
        plane -> limits.totals(refinement.pilot().rows(), tau, plane)[0]);
  }

  /**
   * Local minima lie within a standard error or two of each other, so refits under random weights
   * or margins find the way from one to the next.
   */
  private Plane shaken(double tau, Plane start) {
    Plane best = start;
    int shakes = refinement.pilot().isEverything() && isIdentified(start) ? SHAKES : 0;
    for (int shake = 0; shake < shakes; shake++) {
      int salt = shake;
      double size = Math.pow(0.6, shake % 7);
      Objective refit = limits.refit(tau, best, 0);
      double spread =
          refinement.pilot().distanceHolding(0.2, best, refinement.rows().geometry(), false);
      Problem problem =
          (shake % 2 == 0
                  ? refit.withWeights(
                      refit
                          .reweighting()
                          .then(
                              Reweighting.by((rows, i) -> Math.pow(rows.draw(i, salt), 3 * size))))
                  : limits.refit(tau, best, size * spread * (2 * Hashing.uniform(shake, 0) - 1)))
              .problem(refinement.pilot().rows(), refinement.rows().geometry(), 1);
      Plane next =
          problem.rows().rows() == 0
              ? best
              : descend(tau, LevelSolver.solve(problem, tau, best).plane());
      best = byLoss(tau).compare(next, best) < 0 ? next : best;
    }
    return best;
  }

  /** The coefficients by level, when the pilot's rows have other weights. */
  public Map<Double, double[]> replicate(Reweighting weights, Outcome start) {
    Block sample = weights.apply(refinement.pilot().rows());
    Map<Double, double[]> found = new HashMap<>();
    for (MeasuredPlane level : start.levels()) {
      Plane plane = descend(sample, level.tau(), level.plane());
      if (isIdentified(plane)) {
        found.put(level.tau(), plane.coefficients());
      }
    }
    return found;
  }

  private Plane descend(double tau, Plane start) {
    return descend(refinement.pilot().rows(), tau, start);
  }

  private Plane descend(Block sample, double tau, Plane start) {
    Geometry geometry = refinement.rows().geometry();
    Plane best = start;
    double least = limits.totals(sample, tau, best)[0];
    for (int step = 0, failures = 0; step < MOST_STEPS && failures < 3; step++) {
      Problem problem =
          failures == 0
              ? limits.refit(tau, best, 0).problem(sample, geometry, 1)
              : limits.careful(sample, tau, best, geometry, failures == 1 ? 0 : Double.MIN_VALUE);
      Plane next =
          problem.rows().rows() == 0 ? best : LevelSolver.solve(problem, tau, best).plane();
      double loss = limits.totals(sample, tau, next)[0];
      if (loss < least * (1 - 1e-12)) {
        best = next;
        least = loss;
        failures = 0;
      } else {
        failures++;
      }
    }
    return best;
  }

  private List<Level> refit(Map<Double, Plane> starts) {
    Map<Double, Level> best = new TreeMap<>();
    Map<Double, Plane> open = new TreeMap<>(starts);
    Conditioned rows = refinement.rows();
    FixedCensoring known = limits;
    for (int step = 0; step < MOST_STEPS && !open.isEmpty(); step++) {
      List<MeasuredPlane> refits =
          refinement.each(
              open.entrySet().stream()
                  .map(level -> known.refit(level.getKey(), level.getValue(), 0))
                  .toList(),
              List.copyOf(open.values()));
      double[] taus = refits.stream().mapToDouble(MeasuredPlane::tau).toArray();
      List<Plane> planes = refits.stream().map(MeasuredPlane::plane).toList();
      double[][] totals =
          rows.run(
              "measuring Powell's loss",
              new Sum<Block>(
                  taus.length,
                  3,
                  (block, sums) ->
                      IntStream.range(0, taus.length)
                          .forEach(
                              k ->
                                  Arithmetic.add(
                                      sums[k], known.totals(block, taus[k], planes.get(k))))));
      for (int k = 0; k < taus.length; k++) {
        Level before = best.get(taus[k]);
        double fall =
            before == null ? Double.POSITIVE_INFINITY : before.refit.loss() - totals[k][0];
        if (fall > 0) {
          best.put(
              taus[k],
              new Level(
                  refits.get(k).withLoss(totals[k][0]), (long) totals[k][1], (long) totals[k][2]));
        }
        // A step of one standard error lowers the loss by about one row's.
        if (fall > 1e-3 * totals[k][0] / rows.count()) {
          open.put(taus[k], planes.get(k));
        } else {
          open.remove(taus[k]);
        }
      }
    }
    return List.copyOf(best.values());
  }

  private boolean isIdentified(Plane plane) {
    Conditioned rows = refinement.rows();
    Block clear = limits.clear(refinement.pilot(), plane).rows();
    double[][] gram = new GramSum(rows.width()).add(clear.design(), clear.weights()).total();
    return Arithmetic.sum(clear.weights())
            >= Math.max(
                LEAST_SHARE * rows.weight(), ROWS_PER_COLUMN * rows.width() * rows.meanWeight())
        && Factorisations.root(
                Arithmetic.combine(
                    1,
                    gram,
                    -FEWEST_IN_DIRECTION / rows.width() * rows.meanWeight(),
                    rows.geometry().gram()))
            .isPresent();
  }
}
