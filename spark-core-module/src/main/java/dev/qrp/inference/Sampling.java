package dev.qrp.inference;

import dev.qrp.common.InputException;
import dev.qrp.data.Batches;
import dev.qrp.data.Conversion;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.data.Sum;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The error that some means have because their points are a sample. With g a point's statistics and
 * w its weight, the covariance is Σ dd′ · n/(n − 1) over points or clusters, for d = w(g − ḡ)/Σw.
 * It is independent of the fit's error if the points are new, or if the model is right.
 *
 * @param factor by statistic, its weights on independent standard normals
 */
public record Sampling(double[][] factor, double degreesOfFreedom) {
  /** Their covariance is a full matrix, summed over every point. */
  public static final int MOST_STATISTICS = 1000;

  /** Points that are taken as fixed. */
  public static final Sampling NONE = new Sampling(new double[0][], Double.POSITIVE_INFINITY);

  /**
   * Each point's w(g − ḡ)/Σw, with w/Σw as a last entry; and its cluster in each way that it has
   * one.
   */
  public record Deviations(double[][] byPoint, double[][] clusters) {}

  public static Sampling of(
      Batches<Frame> points, Conversion<Frame, Deviations> deviations, int count, int ways) {
    String task = "measuring the variation of the points";
    double[][] covariance = new double[count][count];
    double fewest = Double.POSITIVE_INFINITY;
    for (int way = 0; way < Math.max(1, ways); way++) {
      double[][] products =
          ways == 0
              ? points.run(
                  task,
                  new Sum<Deviations>(
                          count + 1, count + 1, (batch, sums) -> addProducts(sums, batch.byPoint))
                      .after(deviations))
              : new double[count + 1][count + 1];
      if (ways > 0) {
        addProducts(
            products, points.run(task, new ByCluster(count + 1, way).after(deviations)).sums());
      }
      // Kish's effective number, which is the number itself when the weights are equal.
      double units = 1 / products[count][count];
      if (!(units > 1 + 1e-9)) {
        throw InputException.of(
            "a sampled average needs at least two %s with weight.",
            ways > 0 ? "clusters or times" : "points");
      }
      for (int s = 0; s < count; s++) {
        Arithmetic.addScaled(covariance[s], units / (units - 1), Arrays.copyOf(products[s], count));
      }
      fewest = Math.min(fewest, units);
    }
    return new Sampling(root(covariance), Math.max(1, fewest - 1));
  }

  /** By the spectrum, since the matrix is often singular: a shift moves all levels alike. */
  private static double[][] root(double[][] covariance) {
    Factorisations.Spectrum spectrum = Factorisations.spectrum(covariance);
    double[][] columns = new double[covariance.length][];
    Arrays.setAll(
        columns,
        j ->
            Arithmetic.scaled(Math.sqrt(Math.max(0, spectrum.values()[j])), spectrum.vectors()[j]));
    return Arithmetic.transpose(columns);
  }

  /** With other independent noise. */
  Sampling plus(double[][] noise, double degrees) {
    return isNone()
        ? new Sampling(noise, degrees)
        : new Sampling(
            IntStream.range(0, noise.length)
                .mapToObj(s -> ArrayUtils.addAll(factor[s], noise[s]))
                .toArray(double[][]::new),
            Math.min(degrees, degreesOfFreedom));
  }

  boolean isNone() {
    return factor.length == 0;
  }

  private double variance(int statistic) {
    return Arithmetic.dot(factor[statistic], factor[statistic]);
  }

  /** The standard error from both the fit and the points. */
  double error(int statistic, double ofFit) {
    return isNone() ? ofFit : Math.sqrt(ofFit * ofFit + variance(statistic));
  }

  /** Satterthwaite's, for the sum of the two variances. */
  double degreesOfFreedom(int statistic, double errorOfFit, double degreesOfFit) {
    double share =
        isNone() ? 0 : variance(statistic) / (variance(statistic) + errorOfFit * errorOfFit);
    return share > 0
        ? 1 / (share * share / degreesOfFreedom + (1 - share) * (1 - share) / degreesOfFit)
        : degreesOfFit;
  }

  double[] draws(int statistic, Paths.Step step) {
    return Arithmetic.weightedSum(factor[statistic], step.pointNoise(factor[statistic].length));
  }

  private static void addProducts(double[][] products, double[][] units) {
    if (units.length > 0) {
      Arithmetic.add(products, Arithmetic.product(Arithmetic.transpose(units), units));
    }
  }

  private record ByCluster(int size, int way) implements Pass<Deviations, ClusterSums> {
    @Override
    public ClusterSums over(int partition, Iterator<Deviations> batches) {
      ClusterSums sums = new ClusterSums(size);
      batches.forEachRemaining(
          batch -> {
            for (int i = 0; i < batch.byPoint.length; i++) {
              sums.add(batch.clusters[way][i], batch.byPoint[i]);
            }
          });
      return sums;
    }

    @Override
    public long resultBytes() {
      return ClusterSums.BYTES;
    }

    @Override
    public ClusterSums merge(ClusterSums left, ClusterSums right) {
      left.add(right);
      return left;
    }
  }
}
