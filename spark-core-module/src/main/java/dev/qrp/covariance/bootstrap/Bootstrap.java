package dev.qrp.covariance.bootstrap;

import dev.qrp.common.Text;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.covariance.Bundles;
import dev.qrp.covariance.CovarianceFactor;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.Pooled;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.numeric.Hashing;
import dev.qrp.shards.Budget;
import dev.qrp.shards.Thinning;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The weighted bootstrap: each refit gives every bundle of rows an exponential weight. Only rows
 * near a plane can change sides, and the others enter through their bundles' scores (Chernozhukov,
 * Fernández-Val and Melly, 2022). So one pass deals each level's near rows to a task, which does
 * all of that level's refits.
 */
public record Bootstrap(FittedRows fitted, Bundles bundles, List<Pooled> pooled, int refits) {

  /**
   * A refit moves few rows that lie further from the plane than this many shifts, counting both
   * sides.
   */
  private static final double ZONE_SHIFTS = 6;

  /** For a level's near rows, and again for its sample of the others. */
  private static final double MOST_BYTES = 100e6;

  /** The size of that sample: this many rows, or so many for each column if that is more. */
  private static final double FAR_ROWS = 10_000;

  private static final double FAR_ROWS_PER_COLUMN = 200;

  /** A level at which a refit failed is done again, on a sample that is this much larger. */
  private static final double GROWTH = 8;

  /** Leaving out a greater share of the refits could hide a heavy tail. */
  private static final double MOST_FAILURES = 0.02;

  /**
   * With fewer refits or sources of noise for each column, a regression on the gradients is itself
   * noise.
   */
  private static final int STEADYING_DRAWS = 4;

  /** By level. One that is not refitted takes a Newton step for each replicate. */
  public List<Optional<CovarianceFactor>> of(IntPredicate refitted) {
    return of(refitted, Math.max(FAR_ROWS, FAR_ROWS_PER_COLUMN * fitted.rows().width()));
  }

  /** With a first sample of so many far rows. */
  public List<Optional<CovarianceFactor>> of(IntPredicate refitted, double firstSample) {
    List<Refitter.Level> levels =
        IntStream.range(0, pooled.size())
            .filter(refitted)
            .mapToObj(
                k ->
                    new Refitter.Level(
                        fitted.objective(k),
                        fitted.levels().get(k).plane(),
                        pooled.get(k).scores()))
            .toList();
    Iterator<Refitter.Steps> found = refit(levels, firstSample, 0).iterator();
    List<Optional<CovarianceFactor>> spreads = new ArrayList<>();
    for (Pooled level : pooled) {
      spreads.add(
          (refitted.test(spreads.size()) ? Optional.of(found.next()) : newtonSteps(level))
              .flatMap(steps -> spread(steps, level)));
    }
    return spreads;
  }

  /** −J⁻¹ · gradient, under the weights that the refits have. Nothing if J is singular. */
  private Optional<Refitter.Steps> newtonSteps(Pooled level) {
    return Factorisations.inverse(level.bread())
        .map(
            inverse -> {
              Refitter.Steps found = new Refitter.Steps(refits);
              for (int refit = 0; refit < refits; refit++) {
                found.gradients[refit] =
                    Arithmetic.weightedSum(bundles.multipliers(salt(), refit), level.scores());
                found.steps[refit] =
                    Arithmetic.scaled(-1, Arithmetic.times(inverse, found.gradients[refit]));
              }
              return found;
            });
  }

  private long salt() {
    return Hashing.mix(fitted.seed(), 4);
  }

  /**
   * A level is done again if over some share of its refits fail. Once the sample has grown, a few
   * failures are more likely the solver's, which more rows would not cure.
   */
  private List<Refitter.Steps> refit(List<Refitter.Level> levels, double sample, double tolerated) {
    Conditioned rows = fitted.rows();
    double mostRows = MOST_BYTES / Budget.bytesPerRow(fitted.pilot().rows().design().entries());
    double[] limits =
        levels.stream()
            .mapToDouble(
                level ->
                    fitted
                        .pilot()
                        .distanceHolding(
                            Math.min(mostRows, ZONE_SHIFTS * shift(level.scores(), rows))
                                / rows.count(),
                            level.plane(),
                            rows.geometry(),
                            true))
            .toArray();
    List<Refitter.Steps> steps =
        rows.table()
            .scatter(
                "refitting " + Text.count(refits, "time"),
                new NearDealer(
                    rows.blocks(),
                    rows.geometry(),
                    levels,
                    limits,
                    Thinning.to(sample, rows),
                    Hashing.mix(fitted.seed(), 3)),
                new Refitter(levels, bundles, rows.geometry(), rows.weight(), refits, salt()));
    int[] failed =
        IntStream.range(0, steps.size())
            .filter(k -> steps.get(k).sound().length < (1 - tolerated) * refits)
            .toArray();
    if (failed.length > 0 && sample < Math.min(mostRows, (double) rows.count())) {
      List<Refitter.Steps> again =
          refit(
              Arrays.stream(failed).mapToObj(levels::get).toList(),
              Math.min(mostRows, GROWTH * sample),
              MOST_FAILURES);
      IntStream.range(0, failed.length).forEach(at -> steps.set(failed[at], again.get(at)));
    }
    return steps;
  }

  /** The typical length of a refit's gradient, in rows: about how many change sides. */
  private static double shift(double[][] scores, Conditioned rows) {
    return Math.sqrt(
            Arrays.stream(scores)
                .mapToDouble(score -> Math.pow(rows.geometry().scoreLength(score), 2))
                .sum())
        / rows.meanWeight();
  }

  private Optional<CovarianceFactor> spread(Refitter.Steps found, Pooled level) {
    int[] sound = found.sound();
    if (sound.length < (1 - MOST_FAILURES) * found.steps.length) {
      return Optional.empty();
    }
    double[][] factor =
        Arithmetic.scaled(Math.sqrt(bundles.refitScale()), deviations(found.steps, sound));
    boolean steadies = Math.min(sound.length, bundles.sources()) >= STEADYING_DRAWS * factor.length;
    return Optional.of(
        new CovarianceFactor(
            steadies
                ? steadied(
                        factor,
                        Arithmetic.scaled(
                            1 / bundles.shockSize(), deviations(found.gradients, sound)),
                        level.meat(bundles))
                    .orElse(factor)
                : factor,
            sound.length - 1));
  }

  /**
   * A factor of the covariance of the sound refits. The others keep a column of zeros, so that a
   * column is the same refit at every level.
   */
  public static double[][] deviations(double[][] byRefit, int[] sound) {
    double[][] centred =
        CovarianceFactor.centred(
            Arrays.stream(sound).mapToObj(at -> byRefit[at]).toArray(double[][]::new));
    double[][] factor = new double[centred.length][byRefit.length];
    for (int j = 0; j < factor.length; j++) {
      for (int at = 0; at < sound.length; at++) {
        factor[j][sound[at]] = centred[j][at] / Math.sqrt(sound.length);
      }
    }
    return factor;
  }

  /**
   * Most of a step is linear in its gradient, whose covariance is known. That part is given its
   * exact covariance, which takes out much of the noise of a few draws.
   */
  private static Optional<double[][]> steadied(
      double[][] steps, double[][] gradients, double[][] meat) {
    return Factorisations.root(Arithmetic.product(gradients, Arithmetic.transpose(gradients)))
        .map(Factorisations::invertLower)
        .flatMap(
            whitener ->
                Factorisations.root(meat)
                    .map(
                        root -> {
                          double[][] drawn = Arithmetic.product(whitener, gradients);
                          double[][] correction =
                              Arithmetic.combine(
                                  1,
                                  Arithmetic.product(whitener, root),
                                  -1,
                                  Arithmetic.identity(root.length));
                          return Arithmetic.combine(
                              1,
                              steps,
                              1,
                              Arithmetic.product(
                                  Arithmetic.product(
                                      Arithmetic.product(steps, Arithmetic.transpose(drawn)),
                                      correction),
                                  drawn));
                        }));
  }
}
