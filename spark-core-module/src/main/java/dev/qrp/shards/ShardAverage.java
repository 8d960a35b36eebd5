package dev.qrp.shards;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Warning;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.solver.Plane;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The mean of the shards' fits, weighted by size. A shard that lacks a category or a knot interval
 * has no say in the directions that it cannot see: the mean is (Σ wₛPₛ)⁻¹ Σ wₛPₛγₛ, with Pₛ the
 * projection on what shard s does see.
 */
public final class ShardAverage {
  private final List<LocalFits.Shard> shards;
  private final double[][] root;
  private final double[][] whitener;
  private Pilot pilot;
  private final double usedShare;
  private final boolean allOptimal;
  private final double weight;
  private final boolean complete;

  /** (Σ wₛPₛ)⁻¹, or nothing if no shard sees some direction. */
  private final Optional<double[][]> pooling;

  ShardAverage(
      LocalFits fits, Pilot pilot, double usedShare, double[][] root, double[][] whitener) {
    shards = fits.shards;
    allOptimal = fits.allOptimal;
    this.pilot = pilot;
    this.usedShare = usedShare;
    this.root = root;
    this.whitener = whitener;
    weight = shards.stream().mapToDouble(shard -> shard.weight).sum();
    complete = shards.stream().allMatch(shard -> shard.missing.length == 0);
    double[][] seen = Arithmetic.identity(root.length);
    for (LocalFits.Shard shard : shards) {
      for (double[] direction : shard.missing) {
        for (int j = 0; j < seen.length; j++) {
          Arithmetic.addScaled(seen[j], -shard.weight / weight * direction[j], direction);
        }
      }
    }
    pooling =
        complete
            ? Optional.of(seen)
            : Factorisations.inverse(seen)
                .filter(
                    inverse -> IntStream.range(0, seen.length).allMatch(j -> inverse[j][j] < 1e9));
  }

  /** The shards that had rows. */
  public int shards() {
    return shards.size();
  }

  public Pilot pilot() {
    return pilot;
  }

  /** Takes another sample in place of the shards' own. */
  @CanIgnoreReturnValue
  public ShardAverage sampled(Pilot other) {
    pilot = other;
    return this;
  }

  /** Refuses an average that is no estimate in itself, and warns of one that is doubtful. */
  public void checkAsEstimate(Progress progress) {
    if (pooling.isEmpty()) {
      throw new InputException(
          "the shards are too small: none of them can estimate some of the coefficients. Use fewer"
              + " shards, or the exact method.");
    }
    long deficient = shards.stream().filter(shard -> shard.missing.length > 0).count();
    if (deficient > 0) {
      progress.warn(
          Warning.Kind.DEFICIENT_SHARDS,
          "%d of %d shards lack a rare category or a knot interval. Those coefficients are"
              + " averaged over the other shards.",
          deficient,
          shards.size());
    }
    if (!allOptimal) {
      progress.warn(
          Warning.Kind.UNPROVEN,
          "some local fits stopped before they were optimal. Use the exact method.");
    }
  }

  /** The gradient's expected length at the average, in rows: subsampling, noise and bias. */
  public double expectedShift(double tau, long rows) {
    int count = Math.max(1, shards.size());
    if (count == 1 && usedShare == 1) {
      return 0;
    }
    double variance = tau * (1 - tau) * root.length;
    double noise = count * root.length * Math.sqrt(variance * usedShare * rows / count);
    return Math.sqrt(variance * rows * (1 / usedShare - 1))
        + (Math.sqrt(noise) + count * root.length / 2.0) / usedShare;
  }

  /** Sums departures from the first shard, so that shards that agree average to that very plane. */
  public Plane plane(int level) {
    if (shards.isEmpty()) {
      return Plane.zero(root.length);
    }
    Plane first = shards.get(0).planes[level];
    double[] coefficients = first.coefficients().clone();
    double[] tieBreak = first.tieBreak().clone();
    for (LocalFits.Shard shard : shards) {
      Arithmetic.add(
          coefficients, pull(shard, shard.planes[level].coefficients(), first.coefficients()));
      Arithmetic.add(tieBreak, pull(shard, shard.planes[level].tieBreak(), first.tieBreak()));
    }
    return new Plane(coefficients, tieBreak);
  }

  /** Each shard's pull on the mean, as a row. Their outer products sum to its covariance. */
  public double[][] pulls(int level) {
    double[] mean = plane(level).coefficients();
    return shards.stream()
        .map(shard -> pull(shard, shard.planes[level].coefficients(), mean))
        .toArray(double[][]::new);
  }

  private double[] pull(LocalFits.Shard shard, double[] fit, double[] reference) {
    double[] departure =
        Arithmetic.scaled(shard.weight / weight, Arithmetic.combine(1, fit, -1, reference));
    if (complete || pooling.isEmpty()) {
      return departure;
    }
    double[] whitened = Arithmetic.weightedSum(departure, root);
    for (double[] direction : shard.missing) {
      Arithmetic.addScaled(whitened, -Arithmetic.dot(direction, whitened), direction);
    }
    return Arithmetic.weightedSum(Arithmetic.times(pooling.get(), whitened), whitener);
  }
}
