package dev.qrp.conditioning;

import static java.util.Objects.requireNonNull;

import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.Comparator;
import java.util.HashMap;

/**
 * The responses in narrow bins, from which the loss of the best constant follows to about five
 * digits. A bin is a 256th of a doubling of the distance from a typical response.
 */
public final class ResponseBins implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int BITS = 8;
  private static final int FRACTION_BITS = 52;

  /** The place of the sums over all bins of a doubling. */
  private static final int ALL = 2 << BITS;

  /** The sign bit of a key. */
  private static final int NEGATIVE = 1 << 11;

  private final double centre;
  private double weight;
  private double total;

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
        recent[slot] = bins.computeIfAbsent(key, unseen -> new double[ALL + 2]);
      }
      int bin = 2 * (int) ((bits >>> (FRACTION_BITS - BITS)) & ((1 << BITS) - 1));
      recent[slot][bin] += weights[i];
      recent[slot][bin + 1] += weights[i] * gap;
      recent[slot][ALL] += weights[i];
      recent[slot][ALL + 1] += weights[i] * gap;
      weight += weights[i];
      total += weights[i] * gap;
    }
  }

  void merge(ResponseBins other) {
    weight += other.weight;
    total += other.total;
    other.bins.forEach(
        (key, sums) ->
            bins.merge(key, sums, (left, right) -> Arithmetic.combine(1, left, 1, right)));
  }

  /**
   * The least Σ wρτ(y − c) at some rising levels, which is τ Σ wy less the sum over the lowest τ of
   * the weight.
   */
  public double[] leastLosses(double[] taus) {
    double[] losses = Arithmetic.scaled(total, taus);
    double lighter = 0;
    double lower = 0;
    int k = 0;
    for (int key :
        bins.keySet().stream()
            .sorted(Comparator.comparingInt(each -> each >= NEGATIVE ? NEGATIVE - 1 - each : each))
            .toList()) {
      double[] sums = requireNonNull(bins.get(key));
      if (k == taus.length || taus[k] * weight >= lighter + sums[ALL]) {
        lighter += sums[ALL];
        lower += sums[ALL + 1];
        continue;
      }
      int step = key >= NEGATIVE ? -2 : 2;
      for (int at = step < 0 ? ALL - 2 : 0; at >= 0 && at < ALL; at += step) {
        if (sums[at] > 0) {
          for (; k < taus.length && taus[k] * weight < lighter + sums[at]; k++) {
            losses[k] -= lower + (taus[k] * weight - lighter) * sums[at + 1] / sums[at];
          }
          lighter += sums[at];
          lower += sums[at + 1];
        }
      }
    }
    return losses;
  }
}
