package dev.qrp.covariance.sandwich;

import dev.qrp.conditioning.Encoder;
import dev.qrp.covariance.FittedRows;
import dev.qrp.data.Conversion;
import dev.qrp.data.ExactQuantiles;
import dev.qrp.data.Frame;
import dev.qrp.data.Sum;
import dev.qrp.data.Table;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.GramSum;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Normal;
import dev.qrp.solver.Plane;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Powell's Gaussian kernel on the weighted residuals: quantreg's {@code se = "ker"}. */
record KernelDensity(double[] bandwidths) implements Density {

  /**
   * The bandwidth is [Φ⁻¹(τ + h) − Φ⁻¹(τ − h)] min(sd, IQR/1.34), which takes passes of its own.
   */
  static KernelDensity of(FittedRows fitted) {
    Table table = fitted.rows().table();
    long rowsWithZeroWeights = fitted.rows().description().rows();
    double[] taus = fitted.taus();
    List<Plane> planes = fitted.planes();
    Encoder encoder = fitted.rows().encoder();
    Conversion<Frame, double[][]> residuals =
        frame -> {
          Block block = encoder.apply(frame);
          // As in quantreg, a row of weight zero counts, with a residual of zero.
          int rows = encoder.design().spec().complete(frame).rows();
          return planes.stream()
              .map(
                  plane ->
                      Arrays.copyOf(
                          Arithmetic.multiply(
                              block.weights(),
                              Arithmetic.combine(
                                  1,
                                  block.response(),
                                  -1,
                                  block.design().times(plane.coefficients()))),
                          rows))
              .toArray(double[][]::new);
        };
    double rows = (double) rowsWithZeroWeights;
    // Quantile residuals are near enough to centred for Σr and Σr² to keep their digits.
    double[][] sums =
        table.run(
            "spread of the residuals",
            new Sum<double[][]>(
                    taus.length,
                    2,
                    (batch, powers) ->
                        IntStream.range(0, batch.length)
                            .forEach(
                                k ->
                                    Arithmetic.add(
                                        powers[k],
                                        new double[] {
                                          Arithmetic.sum(batch[k]),
                                          Arithmetic.dot(batch[k], batch[k])
                                        })))
                .after(residuals));
    double[][] probabilities =
        Stream.generate(() -> new double[] {0.25, 0.75})
            .limit(taus.length)
            .toArray(double[][]::new);
    double[][] quartiles =
        ExactQuantiles.quantiles(
            table, "quartiles of the residuals", residuals, rowsWithZeroWeights, probabilities);
    double[] bandwidths = new double[taus.length];
    for (int k = 0; k < taus.length; k++) {
      double h = Density.hallSheather(taus[k], rows);
      double deviation = Math.sqrt((sums[k][1] - sums[k][0] * sums[k][0] / rows) / (rows - 1));
      bandwidths[k] =
          (Normal.quantile(taus[k] + h) - Normal.quantile(taus[k] - h))
              * Math.min(
                  Double.isNaN(deviation) ? Double.POSITIVE_INFINITY : deviation,
                  (quartiles[k][1] - quartiles[k][0]) / 1.34);
    }
    return new KernelDensity(bandwidths);
  }

  @Override
  public void add(int level, Block block, double[] residuals, GramSum bread) {
    double[] weights = block.weights().clone();
    double bandwidth = bandwidths[level];
    Arrays.setAll(
        weights,
        i ->
            bandwidth > 0
                ? weights[i]
                    * weights[i]
                    * Normal.density(weights[i] * residuals[i] / bandwidth)
                    / bandwidth
                : 0);
    bread.add(block.design(), weights);
  }
}
