package dev.qrp.covariance;

import dev.qrp.common.InputException;
import dev.qrp.data.Field;
import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Runs;
import dev.qrp.shards.Pilot;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;

/**
 * Consecutive stretches of time, with about as many rows in each. The variance of their total is
 * the mean square of their slowest cosine transforms (Lazarus, Lewis, Stock and Watson, 2018),
 * which has as many degrees of freedom as there are cosines.
 *
 * @param ends the last time of each but the last
 */
public record Periods(double[] ends, int cosines) implements Layer {
  static final int MOST = 512;

  /** With fewer cosines, bands grow very wide. */
  static final int FEWEST_COSINES = 8;

  /** In standard errors of a correlation, which independent stretches pass once in 160 times. */
  private static final double BEYOND_CHANCE = 2.5;

  /** The share of the variance that faster cosines may lose. */
  private static final double BIAS = 0.06;

  private static final int FEWEST_TO_CORRELATE = 24;
  private static final double LOWEST_SHOCK = 2.5;

  static Periods of(Pilot pilot, int most) {
    double[] times = pilot.rows().carried(Field.Role.TIME, 0);
    double[] standsFor = new double[times.length];
    Arrays.setAll(standsFor, pilot::standsFor);
    Runs runs = Runs.of(times, standsFor, 0);
    double share = Arithmetic.sum(standsFor) / most;
    DoubleStream.Builder ends = DoubleStream.builder();
    double held = 0;
    for (int j = 0; j + 1 < runs.values().length; j++) {
      held += runs.weights()[j];
      if (held >= share * (1 - 1e-9)) {
        ends.add(runs.values()[j]);
        held = 0;
      }
    }
    double[] found = ends.build().toArray();
    if (found.length == 0) {
      throw new InputException(
          "all rows have the same time, so the standard errors cannot be estimated. Name another"
              + " column.");
    }
    return new Periods(found, found.length);
  }

  /**
   * As many cosines as the scores' memory allows. Scores are mostly noise, which hides a long
   * memory, so it is sought on several scales.
   *
   * @param byLevel the pulls on one coefficient, by level and period
   */
  double cosinesFor(double[][] byLevel) {
    double allowed = Math.max(FEWEST_COSINES, count() / 3.0);
    for (int length = 1; count() / length >= FEWEST_TO_CORRELATE; length *= 2) {
      int stretches = count() / length;

      double correlation = correlation(byLevel, length);
      // The spectrum of an AR(1) falls as 1 − λ²ρ/(1 − ρ)², and the mean λ² of B cosines is
      // (πB/T)²/3.
      if (correlation * Math.sqrt(stretches) > BEYOND_CHANCE) {
        allowed =
            Math.min(
                allowed,
                stretches / Math.PI * (1 - correlation) * Math.sqrt(3 * BIAS / correlation));
      }
    }
    return allowed;
  }

  /** Between neighbouring stretches of so many periods, as a mean over the levels. */
  private static double correlation(double[][] byLevel, int length) {
    return Arrays.stream(byLevel)
        .mapToDouble(
            pulls -> {
              double[] sums = new double[pulls.length / length];
              for (int period = 0; period < sums.length * length; period++) {
                sums[period / length] += pulls[period];
              }
              return Arithmetic.dot(Arrays.copyOfRange(sums, 1, sums.length), sums)
                  / Arithmetic.dot(sums, sums);
            })
        .filter(Double::isFinite)
        .average()
        .orElse(0);
  }

  Periods withCosines(double wanted) {
    return new Periods(ends, (int) Math.min(count() - 1, wanted));
  }

  @Override
  public int count() {
    return ends.length + 1;
  }

  @Override
  public int[] in(Block block) {
    return Arrays.stream(block.carried(Field.Role.TIME, 0))
        .mapToInt(
            time -> {
              int place = Arrays.binarySearch(ends, time + 0.0);
              return place >= 0 ? place : -place - 1;
            })
        .toArray();
  }

  /** By cosine and period, with squares that sum to about 1 in each period. */
  private double[][] waves() {
    double[][] waves = new double[cosines][count()];
    double[] table = new double[4 * count()];
    Arrays.setAll(table, at -> Math.sqrt(2.0 / cosines) * Math.cos(Math.PI * at / (2 * count())));
    for (int j = 0; j < cosines; j++) {
      int turns = j + 1;
      Arrays.setAll(waves[j], period -> table[turns * (2 * period + 1) % table.length]);
    }
    return waves;
  }

  @Override
  public double[][] noise(double[][] scores) {
    return Arithmetic.transpose(Arithmetic.product(waves(), scores));
  }

  @Override
  public double degreesOfFreedom(double[] weights) {
    return cosines;
  }

  /** They vary as slowly as the cosines do. */
  @Override
  public double[] shocks(long key) {
    SplittableRandom random = new SplittableRandom(key);
    double[] normals = new double[cosines];
    Arrays.setAll(normals, j -> random.nextGaussian());
    return Arrays.stream(Arithmetic.weightedSum(normals, waves()))
        .map(shock -> Math.max(1e-9 - LOWEST_SHOCK, shock))
        .toArray();
  }

  @Override
  public double lowest() {
    return LOWEST_SHOCK;
  }

  @Override
  public double shareOfVariance() {
    return 1;
  }
}
