package dev.qrp.censoring;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.InputException;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.data.Sum;
import dev.qrp.exact.Approach;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.exact.Outcome;
import dev.qrp.exact.Refinement;
import dev.qrp.exact.Start;
import dev.qrp.exact.Surrogate;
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
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;

/**
 * Minimises Powell's loss. It is not convex, so the pilot is searched from several starts, and
 * refits on all rows then go on from the best while the loss falls.
 */
public record Powell(Refinement refinement, FixedCensoring limits) {
  private static final double[] START_LEVELS = {0.1, 0.25, 0.5, 0.75, 0.9};
  private static final int MOST_STEPS = 50;
  private static final int SHAKES = 100;

  /**
   * In rows' losses: the fall that is worth another refit, and that after Newton's steps, which
   * leave no slow descent to go on with.
   */
  private static final double LEAST_FALL = 1e-3;

  private static final double NEAR_FALL = 0.02;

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

  /** Newton's steps may raise the loss, so a level keeps its sampled plane where they did. */
  private List<Level> refit(Map<Double, Plane> sampled) {
    Approach approach = new Approach(refinement);
    List<Start> plain = refinement.starts(sampled);
    if (!approach.pays() || plain.isEmpty()) {
      return refit(plain, Arithmetic.filled(plain.size(), Double.POSITIVE_INFINITY));
    }
    List<Start> near = approach.from(approach.sampled(plain), starts -> step(approach, starts));
    double[][] totals = totals(ListUtils.union(near, plain));
    IntPredicate fell = k -> totals[k][0] <= totals[near.size() + k][0];
    return refit(
        IntStream.range(0, near.size())
            .mapToObj(k -> (fell.test(k) ? near : plain).get(k))
            .toList(),
        IntStream.range(0, near.size())
            .mapToDouble(k -> fell.test(k) ? totals[k][0] : Double.POSITIVE_INFINITY)
            .toArray());
  }

  private List<Start> step(Approach approach, List<Start> starts) {
    IntFunction<Surrogate> surrogates =
        approach.survey(
            starts.stream().map(start -> limits.newton(start.tau(), start.plane())).toList(),
            starts);
    return IntStream.range(0, starts.size())
        .parallel()
        .mapToObj(
            k ->
                surrogates
                    .apply(k)
                    .minimum(
                        Reweighting.none(),
                        new double[refinement.rows().width()],
                        starts.get(k).plane())
                    .filter(next -> isIdentified(next.plane()))
                    .orElse(new Start(starts.get(k).tau(), starts.get(k).plane(), 0)))
        .toList();
  }

  /** From some planes, with Powell's loss at each, which is infinite if it is not known. */
  private List<Level> refit(List<Start> starts, double[] losses) {
    Map<Double, Level> best = new TreeMap<>();
    Map<Double, Double> last = new HashMap<>();
    Map<Double, Double> worthwhile = new HashMap<>();
    for (int k = 0; k < losses.length; k++) {
      last.put(starts.get(k).tau(), losses[k]);
      worthwhile.put(starts.get(k).tau(), Double.isFinite(losses[k]) ? NEAR_FALL : LEAST_FALL);
    }
    List<Start> open = starts;
    for (int step = 0; step < MOST_STEPS && !open.isEmpty(); step++) {
      List<MeasuredPlane> refits =
          refinement.each(
              open.stream().map(start -> limits.refit(start.tau(), start.plane(), 0)).toList(),
              open);
      List<Start> next =
          refits.stream().map(level -> refinement.start(level.tau(), level.plane())).toList();
      double[][] totals = totals(next);
      open = new ArrayList<>();
      for (int k = 0; k < totals.length; k++) {
        double tau = next.get(k).tau();
        double fall = requireNonNull(last.put(tau, totals[k][0])) - totals[k][0];
        if (fall > 0 || step == 0) {
          best.put(
              tau,
              new Level(
                  refits.get(k).withLoss(totals[k][0]), (long) totals[k][1], (long) totals[k][2]));
        }
        // A step of one standard error lowers the loss by about one row's.
        if (fall > requireNonNull(worthwhile.get(tau)) * totals[k][0] / refinement.rows().count()) {
          open.add(next.get(k));
        }
      }
    }
    return List.copyOf(best.values());
  }

  /** {@link FixedCensoring#totals} over all rows. */
  private double[][] totals(List<Start> planes) {
    FixedCensoring known = limits;
    double[] taus = planes.stream().mapToDouble(Start::tau).toArray();
    List<Plane> measured = planes.stream().map(Start::plane).toList();
    return refinement
        .rows()
        .run(
            "measuring Powell's loss",
            new Sum<Block>(
                taus.length,
                3,
                (block, sums) ->
                    IntStream.range(0, taus.length)
                        .forEach(
                            k ->
                                Arithmetic.add(
                                    sums[k], known.totals(block, taus[k], measured.get(k))))));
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
