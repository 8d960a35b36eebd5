package dev.qrp.panels;

import dev.qrp.common.Progress;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Conditioning;
import dev.qrp.covariance.influence.Equation;
import dev.qrp.covariance.influence.EquationSums;
import dev.qrp.covariance.influence.Influences;
import dev.qrp.covariance.influence.Regression;
import dev.qrp.data.LocalTable;
import dev.qrp.data.Table;
import dev.qrp.exact.Refinement;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.Recoding;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.matrix.Units;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.shards.Budget;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Pivots;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Reweighting;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A panel's rows, in whole units.
 *
 * @param rows in the metric of their differences
 * @param pairs the {@linkplain Units#pairs differences within units}
 * @param pilot a sample of those
 */
public record Panel(
    Conditioned rows, Conditioned pairs, Pilot pilot, Budget budget, Progress progress)
    implements Regression {
  /** Lets a direction that nothing settles be inverted all the same. */
  private static final double RIDGE = 1e-10;

  public static Panel of(Conditioned pairs, Budget budget, Progress progress) {
    return of(pairs, Reweighting.none(), budget, progress);
  }

  private static Panel of(Conditioned pairs, Reweighting ofRows, Budget budget, Progress progress) {
    Pilot pilot = Pilot.draw(pairs, budget.pilotRows());
    return new Panel(
        Conditioning.reweighted(pairs, ofRows).with(ofRows, pairs.geometry()),
        pairs,
        new Pilot(Pivots.alike(pilot.rows()), pilot.ownWeights(), false),
        budget,
        progress);
  }

  /** With other weights or responses. Nothing is said of its fits. */
  public Panel changed(Reweighting change) {
    Reweighting both = rows.encoder().reweighting().then(change);
    return of(
        Conditioning.reweighted(pairs, both.then(block -> Units.of(block).pairs())),
        both,
        budget,
        Progress.silent());
  }

  /** The same rows in this process. Nothing is said of its fits. */
  public Panel inMemory() {
    Table table = LocalTable.collected(rows.table());
    return new Panel(
        rows.on(table, rows.description()),
        pairs.on(table, pairs.description()),
        pilot,
        budget,
        Progress.silent());
  }

  /** With each half of a unit as a unit of its own. */
  public Panel halved() {
    return new Panel(
        rows.with(
            rows.encoder().reweighting().then(block -> Units.of(block).halved()), rows.geometry()),
        pairs,
        pilot,
        budget,
        progress);
  }

  @Override
  public Conditioned varying() {
    return pairs;
  }

  @Override
  public Refinement refinement() {
    return new Refinement(rows, pilot, budget, progress);
  }

  @Override
  public Plane plane(double[] slopes) {
    return new Plane(slopes, new double[slopes.length])
        .amongDifferences(
            rows.encoder().responseScale()
                * Recoding.median(
                    Arrays.stream(rows.description().sample().response())
                        .map(Math::abs)
                        .toArray()));
  }

  public long units() {
    return rows.count() - pairs.count() + Absorbing.largeUnits(rows.encoder().design()).size();
  }

  @Override
  public Equation equation(double tau, Plane plane, double window) {
    return new Profile(tau, plane, rows.geometry(), window);
  }

  @Override
  public Equation leastSquares(double[] slopes) {
    return (block, sums) -> {
      Units units = Units.of(Units.of(block).fromFirst());
      Block within = units.block();
      addScores(
          units,
          Arithmetic.multiply(
              block.weights(),
              units.centred(
                  Arithmetic.combine(1, within.design().times(slopes), -1, within.response()))),
          sums);
      sums.addBread(within, block.weights());
      RowMatrix wide = within.withRegressors();
      double[] weights = units.weights();
      IntStream.range(0, weights.length)
          .forEach(unit -> sums.centreBread(total(units, unit, wide), weights[unit]));
    };
  }

  /** Σ wzz′ about each unit's mean. */
  double[][] gram() {
    return Influences.derivatives(
            "summing within units", rows, leastSquares(new double[rows.width()]))
        .bread();
  }

  /**
   * The inverse of a multiple of Σ, or about one. It is huge in a direction that the halves of
   * units do not settle.
   */
  @Override
  public Optional<double[][]> inverse(double[][] curvature) {
    double[][] gram = rows.geometry().gram();
    double multiple =
        IntStream.range(0, gram.length)
            .mapToDouble(j -> curvature[j][j] / gram[j][j])
            .max()
            .orElseThrow();
    return Factorisations.inverse(Arithmetic.combine(1, curvature, RIDGE * multiple, gram));
  }

  /** Adds each row's factor times its design about its unit's mean. */
  static void addScores(Units units, double[] factors, EquationSums sums) {
    sums.addScores(units.block(), factors);
    double[] weights = units.weights();
    for (int unit = 0; unit < units.count(); unit++) {
      if (cancel(factors, units.starts()[unit], units.starts()[unit + 1])
          && sums.areTogether(units.starts()[unit], units.starts()[unit + 1])) {
        continue;
      }
      double[] total = total(units, unit, units.block().design());
      for (int i = units.starts()[unit]; i < units.starts()[unit + 1]; i++) {
        sums.addScore(i, -factors[i] / weights[unit], total);
      }
    }
  }

  /**
   * Whether some factors sum to zero but for rounding, so that the mean drops out of their bundle.
   */
  private static boolean cancel(double[] factors, int from, int to) {
    double sum = 0;
    double size = 0;
    for (int i = from; i < to; i++) {
      sum += factors[i];
      size += Math.abs(factors[i]);
    }
    return Math.abs(sum) <= 4 * Math.ulp(size);
  }

  /** A unit's Σ wz; zero for loose rows. */
  private static double[] total(Units units, int unit, RowMatrix columns) {
    double[] sum = new double[columns.width()];
    for (int i = units.starts()[unit]; i < units.starts()[unit + 1] && !units.isLoose(unit); i++) {
      columns.addRow(i, units.block().weights()[i], sum);
    }
    return sum;
  }
}
