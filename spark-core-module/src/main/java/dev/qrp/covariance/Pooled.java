package dev.qrp.covariance;

import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The parts of one level's sandwich, with ψ = 1{y < z′γ} − τ.
 *
 * @param bread J
 * @param scores Σ wψz, a row for each bundle
 * @param meat Σ w²ψ²zz′; empty with clusters
 */
public record Pooled(double[][] bread, double[][] scores, double[][] meat) {

  /** The covariance of the total score. */
  public double[][] meat(Bundles bundles) {
    if (!bundles.dependent()) {
      return meat;
    }
    double[][] sum = new double[bread.length][bread.length];
    for (int at = 0; at < bundles.layers().size(); at++) {
      Layer layer = bundles.layers().get(at);
      double[][] noise = layer.noise(bundles.part(scores, at));
      // Without Bessel's correction, which the refits get by other means.
      Arithmetic.add(
          sum,
          Arithmetic.scaled(
              layer instanceof Periods ? 1 : 1 - 1.0 / layer.count(),
              Arithmetic.product(noise, Arithmetic.transpose(noise))));
    }
    return sum;
  }

  /** With Satterthwaite's degrees of freedom for the sum of the layers' variances. */
  public Optional<CovarianceFactor> ofDependent(Bundles bundles, List<EffectiveSample> supports) {
    return Factorisations.inverse(bread)
        .map(
            inverse -> {
              double[][] factor = new double[bread.length][0];
              double[] variances = new double[supports.size()];
              double[] noises = new double[supports.size()];
              for (int at = 0; at < bundles.layers().size(); at++) {
                Layer layer = bundles.layers().get(at);
                double[][] part =
                    Arithmetic.product(inverse, layer.noise(bundles.part(scores, at)));
                Arrays.setAll(
                    factor,
                    j ->
                        DoubleStream.concat(Arrays.stream(factor[j]), Arrays.stream(part[j]))
                            .toArray());
                for (int s = 0; s < variances.length; s++) {
                  double[] weights = Arithmetic.weightedSum(supports.get(s).ofResults(), part);
                  double variance = Arithmetic.dot(weights, weights);
                  variances[s] += variance;
                  noises[s] +=
                      variance
                          * variance
                          / Math.min(
                              supports.get(s).mostDegrees(), layer.degreesOfFreedom(weights));
                }
              }
              return new CovarianceFactor(
                  factor,
                  IntStream.range(0, noises.length)
                      .mapToDouble(
                          s ->
                              noises[s] > 0
                                  ? variances[s] * variances[s] / noises[s]
                                  : bundles.count() - 1.0)
                      .toArray());
            });
  }

  /**
   * The bundles' scores are rescaled to the rows' own meat, so the bundling only affects how levels
   * correlate.
   */
  public Optional<CovarianceFactor> ofRows() {
    double[][] columns = CovarianceFactor.centred(scores);
    Optional<double[][]> rescaling =
        Factorisations.root(Arithmetic.product(columns, Arithmetic.transpose(columns)))
            .map(Factorisations::invertLower)
            .flatMap(
                whitener ->
                    Factorisations.root(meat).map(root -> Arithmetic.product(root, whitener)));
    return CovarianceFactor.sandwich(
        bread,
        rescaling.map(matrix -> Arithmetic.product(matrix, columns)).orElse(columns),
        Double.POSITIVE_INFINITY);
  }
}
