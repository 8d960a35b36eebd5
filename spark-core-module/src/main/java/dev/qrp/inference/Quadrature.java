package dev.qrp.inference;

import dev.qrp.model.Distribution;
import dev.qrp.model.ShapeTable;
import dev.qrp.numeric.Logits;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A mean over a range of levels. Each small cell stands at its mean logit, which is exact for a
 * quantile function that is straight in the logit.
 */
final class Quadrature implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The widest cell in logit τ. */
  private static final double CELL = 0.125;

  private final ShapeTable table;
  private final double[] logits;

  /** They sum to 1. */
  private final double[] weights;

  /** Each cell's middle in the range, from 0 to 1. */
  private final double[] ranks;

  /** The levels may be 0 and 1. */
  Quadrature(ShapeTable table, double from, double to) {
    this.table = table;
    double[] nodes = table.logits();
    double[] edges =
        DoubleStream.concat(
                DoubleStream.of(Logits.of(from), Logits.of(to)),
                IntStream.range(1, nodes.length)
                    .boxed()
                    .flatMapToDouble(j -> Logits.cuts(nodes[j - 1], nodes[j], CELL))
                    .filter(edge -> edge > Logits.of(from) + 1e-6 && edge < Logits.of(to) - 1e-6))
            .sorted()
            .toArray();
    logits = new double[edges.length - 1];
    weights = new double[logits.length];
    ranks = new double[logits.length];
    for (int cell = 0; cell < logits.length; cell++) {
      double way = edges[cell] < 0 ? 1 : -1;
      double mass =
          way * (Logits.probability(way * edges[cell + 1]) - Logits.probability(way * edges[cell]));
      logits[cell] = (entropy(edges[cell]) - entropy(edges[cell + 1])) / mass;
      weights[cell] = mass / (to - from);
      ranks[cell] = (Logits.probability(edges[cell]) + mass / 2 - from) / (to - from);
    }
  }

  /** Its derivative in τ is −logit τ. */
  private static double entropy(double logit) {
    double size = Math.abs(logit);
    return Double.isInfinite(size)
        ? 0
        : Math.log1p(Math.exp(-size)) + size * Logits.probability(-size);
  }

  /** Takes the quantiles beyond a logit, on either side, to be those at it. */
  void holdBeyond(double reach) {
    Arrays.setAll(logits, cell -> Math.max(-reach, Math.min(reach, logits[cell])));
  }

  double[] logits() {
    return logits;
  }

  double rank(int cell) {
    return ranks[cell];
  }

  double mean(IntToDoubleFunction integrand) {
    double sum = 0;
    for (int cell = 0; cell < weights.length; cell++) {
      sum += weights[cell] * integrand.applyAsDouble(cell);
    }
    return sum;
  }

  /** The gradient of the mean of slope · Q. */
  double[] gradient(Distribution distribution, IntToDoubleFunction slope) {
    double[] gradient = distribution.noGradient();
    for (int cell = 0; cell < weights.length; cell++) {
      distribution.addGradient(logits[cell], weights[cell] * slope.applyAsDouble(cell), gradient);
    }
    return gradient;
  }

  /** The share of the range that has some weight, and in which the quantiles are only guessed. */
  double guessed(IntToDoubleFunction weight) {
    return table.shape().isLearnt()
        ? 0
        : mean(cell -> table.knows(logits[cell]) ? 0 : weight.applyAsDouble(cell));
  }
}
