package dev.qrp.covariance;

import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import java.util.Optional;

/**
 * The parts of one level's sandwich, with ψ = 1{y < z′γ} − τ.
 *
 * @param bread J
 * @param scores Σ wψz, a row for each bundle
 * @param meat Σ w²ψ²zz′; empty with clusters
 */
record Pooled(double[][] bread, double[][] scores, double[][] meat) {
  Optional<Spread> ofClusters() {
    return Spread.sandwich(bread, Spread.centred(scores), Double.POSITIVE_INFINITY)
        .map(spread -> spread.withNoise(Bundles.degreesOfFreedom(spread.factor())));
  }

  /**
   * The bundles' scores are rescaled to the rows' own meat, so the bundling only affects how levels
   * correlate.
   */
  Optional<Spread> ofRows() {
    double[][] columns = Spread.centred(scores);
    Optional<double[][]> rescaling =
        Factorisations.root(Arithmetic.product(columns, Arithmetic.transpose(columns)))
            .map(Factorisations::invertLower)
            .flatMap(
                whitener ->
                    Factorisations.root(meat).map(root -> Arithmetic.product(root, whitener)));
    return Spread.sandwich(
        bread,
        rescaling.map(matrix -> Arithmetic.product(matrix, columns)).orElse(columns),
        Double.POSITIVE_INFINITY);
  }
}
