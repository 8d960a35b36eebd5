package dev.qrp.censoring;

import dev.qrp.covariance.influence.Equation;
import dev.qrp.data.Field;
import dev.qrp.formula.Parts;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Objective;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import dev.qrp.solver.Reweighting;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The limits that go with each row, and Powell's (1986) loss, Σ wρτ(y − the fitted value cut to
 * them).
 *
 * @param scale that of the working response
 */
public record FixedCensoring(double scale) implements Serializable {
  /** A fitted value lies on a limit if it misses it by this share of its terms: 256 roundings. */
  private static final double ROUNDING = 0x1p-44;

  /** Times the size of a plane, a distance that no step covers. */
  private static final double FAR = 1000;

  private double[] limits(Block rows, Field side, double none) {
    double[] given = rows.carried(side);
    return given.length == 0
        ? Arithmetic.filled(rows.rows(), none)
        : Arithmetic.scaled(scale, given);
  }

  private double[] lower(Block rows) {
    return limits(rows, Parts.LOWER, Double.NEGATIVE_INFINITY);
  }

  private double[] upper(Block rows) {
    return limits(rows, Parts.UPPER, Double.POSITIVE_INFINITY);
  }

  /** By row: −1 where the response is at its lower limit, 1 at its upper one, and otherwise 0. */
  public double[] sides(Block rows) {
    double[] lower = lower(rows);
    double[] upper = upper(rows);
    double[] response = rows.response();
    double[] sides = new double[lower.length];
    for (int i = 0; i < sides.length; i++) {
      sides[i] = response[i] <= lower[i] ? -1 : response[i] >= upper[i] ? 1 : 0;
    }
    return sides;
  }

  public boolean isInside(Block rows, int row, double quantile) {
    double[] lower = rows.carried(Parts.LOWER);
    double[] upper = rows.carried(Parts.UPPER);
    return (lower.length == 0 || quantile > scale * lower[row])
        && (upper.length == 0 || quantile < scale * upper[row]);
  }

  /**
   * A change of the rows after which a censored response is still at its limit, and none beyond.
   */
  public Reweighting keeping(Reweighting change) {
    return rows -> {
      Block changed = change.apply(rows);
      double[] sides = sides(rows);
      double[] lower = lower(rows);
      double[] upper = upper(rows);
      double[] response = rows.response().clone();
      Arrays.setAll(
          response,
          i ->
              sides[i] != 0
                  ? response[i]
                  : Math.max(lower[i], Math.min(upper[i], changed.response()[i])));
      return changed.withResponse(response);
    };
  }

  private static double largest(Plane plane) {
    return Arrays.stream(plane.coefficients()).map(Math::abs).max().orElseThrow();
  }

  /** Working columns are near 1 in size, so a row's terms are about the largest coefficient. */
  private static boolean isRounding(double distance, double largest) {
    return Math.abs(distance) <= ROUNDING * largest;
  }

  /** By row, how far the fitted value lies inside its limits. */
  double[] room(Block rows, Plane plane) {
    double[] room = rows.design().times(plane.coefficients());
    double largest = largest(plane);
    double[] lower = lower(rows);
    double[] upper = upper(rows);
    for (int i = 0; i < room.length; i++) {
      double inside = Math.min(room[i] - lower[i], upper[i] - room[i]);
      room[i] = isRounding(inside, largest) ? 0 : inside;
    }
    return room;
  }

  /** Powell's loss, the rows that are clear of their limits, and the censored ones. */
  double[] totals(Block rows, double tau, Plane plane) {
    double[] fitted = rows.design().times(plane.coefficients());
    double[] lower = lower(rows);
    double[] upper = upper(rows);
    double[] totals = new double[3];
    double largest = largest(plane);
    for (int i = 0; i < fitted.length; i++) {
      double response = rows.response()[i];
      double residual = response - Math.max(lower[i], Math.min(upper[i], fitted[i]));
      totals[0] += rows.weights()[i] * residual * (tau - Arithmetic.signBit(residual));
      double inside = Math.min(fitted[i] - lower[i], upper[i] - fitted[i]);
      totals[1] += inside > 0 && !isRounding(inside, largest) ? 1 : 0;
      totals[2] += response <= lower[i] || response >= upper[i] ? 1 : 0;
    }
    return totals;
  }

  /**
   * Chernozhukov and Hong's (2002) step: an ordinary fit to the rows whose fitted value is within
   * its limits by a margin. Without one, each local minimum of Powell's loss is its own next step.
   */
  Objective refit(double tau, Plane plane, double margin) {
    return Objective.of(tau).withWeights(rows -> within(rows, plane, margin));
  }

  private Block within(Block rows, Plane plane, double margin) {
    double[] room = room(rows, plane);
    int[] kept = IntList.where(room.length, i -> room[i] >= margin);
    return kept.length == room.length ? rows : rows.select(kept);
  }

  /**
   * Newton's step, for many rows. It is that refit with the censored responses far beyond their
   * limits. At the limits they would hold back every step, though in Powell's loss the uncensored
   * rows there cancel their kinks.
   */
  Objective newton(double tau, Plane plane) {
    return Objective.of(tau)
        .withWeights(
            all -> {
              Block rows = within(all, plane, 0);
              return rows.withResponse(
                  Arithmetic.combine(1, rows.response(), FAR * largest(plane), sides(rows)));
            });
  }

  /**
   * A more careful step, for rows in memory. A censored row keeps its true loss, which is convex:
   * that of an ordinary row of less weight, with a linear term.
   */
  Problem careful(Block rows, double tau, Plane plane, Geometry geometry, double margin) {
    double[] sides = sides(rows);
    double[] room = room(rows, plane);
    double[] linear = new double[geometry.width()];
    rows.design()
        .addTransposeTimes(
            Arithmetic.scaled(-tau * (1 - tau), Arithmetic.multiply(sides, rows.weights())),
            linear);
    return Objective.of(tau)
        .withWeights(
            Reweighting.by(
                (block, i) ->
                    sides[i] < 0 ? 1 - tau : sides[i] > 0 ? tau : room[i] >= margin ? 1 : 0))
        .withLinear(linear)
        .problem(rows, geometry, 1);
  }

  /**
   * That of an ordinary fit to the rows that are clear. A window stops at its row's limit, and
   * leaves out the pile there.
   */
  public Equation equation(double tau, Plane plane, Geometry geometry, double window) {
    return (block, sums) -> {
      double[] residuals = plane.residuals(block, geometry);
      double[] scores = Problem.scores(block, residuals, tau);
      double[] densities = Equation.densities(block, residuals, window);
      double[] room = room(block, plane);
      double[] sides = sides(block);
      for (int i = 0; i < room.length; i++) {
        scores[i] = room[i] > 0 ? scores[i] : 0;
        densities[i] =
            room[i] > 0 && sides[i] == 0
                ? densities[i] * 2 * window / (window + Math.min(window, room[i]))
                : 0;
      }
      sums.addScores(block, scores);
      sums.addBread(block, densities);
    };
  }

  /** The sampled rows whose fitted value is clear of their limits. */
  public Pilot clear(Pilot pilot, Plane plane) {
    double[] room = room(pilot.rows(), plane);
    return pilot.where(i -> room[i] > 0);
  }
}
