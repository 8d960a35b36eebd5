package dev.qrp.conditioning;

import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The responses in narrow bins, from which the loss of the best constant follows to about five
 * digits. A bin is a 256th of a doubling of the distance from a typical response.
 */
public final class ResponseBins implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int BITS = 8;
  private static final int FRACTION_BITS = 52;

  private final double centre;

  /** By sign and exponent: each bin's Σ w and Σ w(y − centre), in turn. */
  private final HashMap<Integer, double[]> bins = new HashMap<>();

  ResponseBins(double centre) {
    this.centre = centre;
  }

  void add(double[] responses, double[] weights) {
    double[][] recent = new double[64][];
    int[] keys = new int[recent.length];
    for (int i = 0; i < responses.length; i++) {
      double gap = responses[i] - centre;
      long bits = Double.doubleToRawLongBits(gap);
      int key = (int) (bits >>> FRACTION_BITS);
      int slot = (key & 31) + (key >> 11 << 5);
      if (recent[slot] == null || keys[slot] != key) {
        keys[slot] = key;
        recent[slot] = bins.computeIfAbsent(key, unseen -> new double[2 << BITS]);
      }
      int bin = 2 * (int) ((bits >>> (FRACTION_BITS - BITS)) & ((1 << BITS) - 1));
      recent[slot][bin] += weights[i];
      recent[slot][bin + 1] += weights[i] * gap;
    }
  }

  void merge(ResponseBins other) {
    other.bins.forEach(
        (key, sums) ->
            bins.merge(key, sums, (left, right) -> Arithmetic.combine(1, left, 1, right)));
  }

  /**
   * The least Σ wρτ(y − c) at each level, which is τ Σ wy less the sum over the lowest τ of the
   * weight.
   */
  public double[] leastLosses(double[] taus) {
    List<double[]> rising = new ArrayList<>();
    bins.values()
        .forEach(
            sums ->
                IntStream.range(0, 1 << BITS)
                    .filter(bin -> sums[2 * bin] > 0)
                    .forEach(
                        bin ->
                            rising.add(
                                new double[] {sums[2 * bin], sums[2 * bin + 1] / sums[2 * bin]})));
    rising.sort(Comparator.comparingDouble(bin -> bin[1]));
    double weight = rising.stream().mapToDouble(bin -> bin[0]).sum();
    return Arrays.stream(taus)
        .map(
            tau -> {
              double left = tau * weight;
              double loss = 0;
              for (double[] bin : rising) {
                double below = Math.min(left, bin[0]);
                loss += (tau * bin[0] - below) * bin[1];
                left -= below;
              }
              return loss;
            })
        .toArray();
  }
}
