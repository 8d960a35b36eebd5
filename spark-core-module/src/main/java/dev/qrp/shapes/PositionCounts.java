package dev.qrp.shapes;

import dev.qrp.matrix.Block;
import dev.qrp.model.Distribution;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Selection;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Histograms of the rows' {@linkplain PooledShape positions}. Segment k lies below the fitted level
 * k, so the first and the last are the tails.
 */
public final class PositionCounts implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A tail's bins split each doubling of the excess, from 2⁻¹² to 2²⁸, into 2⁵. */
  private static final int BITS = 5;

  private static final int LEAST_EXPONENT = -12;
  private static final int TAIL_BINS = 40 << BITS;
  private static final int SHIFT = 52 - BITS;
  private static final long FIRST_BIN = (long) (LEAST_EXPONENT + Double.MAX_EXPONENT) << BITS;

  /** All gaps together have about so many bins. */
  private static final int GAP_BINS = 2048;

  /** By segment, the weight strictly inside each bin. A tail's bins go outwards. */
  final double[][] bins;

  /**
   * By segment, the weight of the rows for which it has a length, and of those of them that lie on
   * its lower and on its upper end.
   */
  final double[] open;

  final double[] onLower;
  final double[] onUpper;

  /** For each tail, the weight in its bins of the rows at a floor or a cap; empty without one. */
  final double[][] censored = {new double[0], new double[0]};

  /** Σ wz. */
  final double[] total;

  double weight;
  double squaredWeight;

  private final double[] ends;

  /** The ends are the floor and the cap at which responses pile up, or else infinite. */
  public PositionCounts(int levels, int width, double[] ends) {
    this.ends = ends;
    Arrays.setAll(censored, side -> new double[Double.isFinite(ends[side]) ? TAIL_BINS : 0]);
    bins = new double[levels + 1][];
    Arrays.setAll(
        bins,
        k -> new double[k == 0 || k == levels ? TAIL_BINS : Math.max(16, GAP_BINS / (levels - 1))]);
    open = new double[levels + 1];
    onLower = new double[levels + 1];
    onUpper = new double[levels + 1];
    total = new double[width];
  }

  /** The start of a tail's bin. */
  static double excess(int bin) {
    return bin == 0 ? 0 : Double.longBitsToDouble((FIRST_BIN + bin) << SHIFT);
  }

  /** The coefficients are by level, and the two other levels give the units of the tails. */
  void add(Block block, double[][] coefficients, int lowerBase, int upperBase) {
    int last = coefficients.length - 1;
    double[][] fitted =
        Arrays.stream(coefficients).map(block.design()::times).toArray(double[][]::new);
    double size =
        Arrays.stream(coefficients)
            .mapToDouble(plane -> Math.sqrt(Arithmetic.dot(plane, plane)))
            .max()
            .orElseThrow();
    double[] quantiles = new double[fitted.length];
    for (int i = 0; i < block.rows(); i++) {
      Predictor.gather(fitted, i, quantiles, true);
      double y = block.response()[i];
      double own = block.weights()[i];
      double tolerance = Distribution.ROUNDING * Math.max(size, Math.abs(y));
      weight += own;
      squaredWeight += own * own / block.count(i);
      int below = Selection.countUpTo(quantiles, y - tolerance);
      int atOrBelow =
          below > last || quantiles[below] > y + tolerance
              ? below
              : Selection.countUpTo(quantiles, y + tolerance);
      double lowerUnit = quantiles[lowerBase] - quantiles[0];
      double upperUnit = quantiles[last] - quantiles[upperBase];
      open[0] += lowerUnit > tolerance ? own : 0;
      open[last + 1] += upperUnit > tolerance ? own : 0;
      for (int k = 1; k <= last; k++) {
        open[k] += quantiles[k] - quantiles[k - 1] > tolerance ? own : 0;
      }
      if (below != atOrBelow) {
        onUpper[below] += below > 0 || lowerUnit > tolerance ? own : 0;
        onLower[atOrBelow] += atOrBelow <= last || upperUnit > tolerance ? own : 0;
      } else if (below == 0) {
        addExcess(
            y == ends[0] ? censored[0] : bins[0], quantiles[0] - y, lowerUnit, tolerance, own);
      } else if (below > last) {
        addExcess(
            y == ends[1] ? censored[1] : bins[below],
            y - quantiles[last],
            upperUnit,
            tolerance,
            own);
      } else {
        double share = (y - quantiles[below - 1]) / (quantiles[below] - quantiles[below - 1]);
        bins[below][Math.min(bins[below].length - 1, (int) (share * bins[below].length))] += own;
      }
    }
    Arithmetic.add(total, block.weightedSum());
  }

  private void addExcess(double[] tail, double excess, double unit, double tolerance, double own) {
    if (unit > tolerance) {
      tail[
              (int)
                  Math.max(
                      0,
                      Math.min(
                          TAIL_BINS - 1,
                          (Double.doubleToRawLongBits(excess / unit) >>> SHIFT) - FIRST_BIN))] +=
          own;
    }
  }

  /**
   * A segment's bins. A row at a floor or a cap only shows that its position is at least so far
   * out, so its weight goes to the rows beyond it (Kaplan and Meier, 1958).
   */
  double[] weights(int segment) {
    double[] hidden =
        segment == 0 ? censored[0] : segment == bins.length - 1 ? censored[1] : new double[0];
    double[] weights = bins[segment].clone();
    double beyond = Arithmetic.sum(weights) + Arithmetic.sum(hidden);
    double negligible = 1e-9 * beyond;
    double factor = 1;
    for (int bin = 0; bin < hidden.length; bin++) {
      beyond -= weights[bin] + hidden[bin];
      weights[bin] = factor * (weights[bin] + (beyond > negligible ? 0 : hidden[bin]));
      factor *= beyond > negligible ? 1 + hidden[bin] / beyond : 1;
    }
    return weights;
  }

  PositionCounts merge(PositionCounts other) {
    Arithmetic.add(bins, other.bins);
    Arithmetic.add(censored, other.censored);
    Arithmetic.add(open, other.open);
    Arithmetic.add(onLower, other.onLower);
    Arithmetic.add(onUpper, other.onUpper);
    Arithmetic.add(total, other.total);
    weight += other.weight;
    squaredWeight += other.squaredWeight;
    return this;
  }
}
