package dev.qrp.shapes;

import dev.qrp.model.Pareto;
import dev.qrp.model.PooledShape;
import dev.qrp.model.ShapeTable;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Logits;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Turns the counts of the positions into a short table, and a Pareto law for each end. */
final class ShapeFit {
  /** The rows that lie between two nodes, at least. */
  private static final double NODE_ROWS = 20;

  /**
   * The Pareto law gets the last tenth of a tail, but no fewer rows than this if the tail has them.
   */
  private static final double PARETO_ROWS = 100;

  /**
   * The slope of the outer levels counts as two excesses, at these multiples of the mean that it
   * implies.
   */
  private static final double[] GUESSED = {0.4, 1.6};

  private final PositionCounts counts;
  private final double[] taus;
  private final double rows;
  private final double[] meanRow;
  private final double[] meanQuantiles;

  /** In logit τ. The error of a straight line over it shrinks as a standard error does. */
  private final double spacing;

  ShapeFit(PositionCounts counts, double[] taus, double[][] coefficients) {
    this.counts = counts;
    this.taus = taus;
    rows = counts.weight / counts.squaredWeight * counts.weight;
    meanRow = Arithmetic.scaled(1 / counts.weight, counts.total);
    meanQuantiles = Arithmetic.times(coefficients, meanRow);
    spacing = Math.max(0.08, 3 / Math.pow(rows, 0.25));
  }

  /**
   * The rows of one segment, from its inner or lower end.
   *
   * @param starts those of the bins, and then the end of the last
   * @param first the weight of a point mass at the start
   * @param total the weight, with that of a point mass at the end
   */
  private record Segment(double[] weights, IntToDoubleFunction starts, double first, double total) {
    double quantile(double share) {
      double left = share * total - first;
      for (int bin = 0; left > 0 && bin < weights.length; left -= weights[bin++]) {
        if (left <= weights[bin]) {
          return starts.applyAsDouble(bin)
              + left / weights[bin] * (starts.applyAsDouble(bin + 1) - starts.applyAsDouble(bin));
        }
      }
      return left > 0 ? starts.applyAsDouble(weights.length) : 0;
    }
  }

  /** A tail's nodes, as outward logits and excesses, and what lies beyond them. */
  private record Tail(double[] logits, double[] excesses, Pareto law) {}

  PooledShape shape() {
    int last = taus.length - 1;
    DoubleStream.Builder logits = DoubleStream.builder();
    DoubleStream.Builder positions = DoubleStream.builder();
    Tail lower = tail(0, 0, taus[0]);
    for (int j = lower.logits.length - 1; j >= 0; j--) {
      logits.add(-lower.logits[j]);
      positions.add(-lower.excesses[j]);
    }
    for (int k = 0; k < last; k++) {
      double width = taus[k + 1] - taus[k];
      int bins = counts.bins[k + 1].length;
      Segment gap = segment(k + 1, width, bin -> bin / (double) bins);
      logits.add(Logits.of(taus[k]));
      positions.add(k);
      double[] nodes = nodes(Logits.of(taus[k]), Logits.of(taus[k + 1]), gap.total);
      for (int j = 0; j < nodes.length - 1; j++) {
        logits.add(nodes[j]);
        positions.add(k + gap.quantile((Logits.probability(nodes[j]) - taus[k]) / width));
      }
    }
    logits.add(Logits.of(taus[last]));
    positions.add(last);
    Tail upper = tail(last + 1, last, 1 - taus[last]);
    for (int j = 0; j < upper.logits.length; j++) {
      logits.add(upper.logits[j]);
      positions.add(last + upper.excesses[j]);
    }
    return new PooledShape(
        logits.build().toArray(),
        positions.build().toArray(),
        lower.law,
        upper.law,
        rows,
        meanRow,
        Double.NEGATIVE_INFINITY,
        Double.POSITIVE_INFINITY);
  }

  private double inRows(double weight) {
    return weight / counts.weight * rows;
  }

  /** Evenly spaced after one logit, up to another, with the given weight between the two. */
  private double[] nodes(double from, double to, double weight) {
    int pieces =
        (int)
            Math.max(
                1, Math.min(Math.ceil((to - from) / spacing), inRows(weight) / NODE_ROWS + 1e-9));
    return IntStream.rangeClosed(1, pieces)
        .mapToDouble(j -> from + (to - from) * j / pieces)
        .toArray();
  }

  /**
   * Rows that lie on an end fill what the others leave of the segment's probability. Every fit
   * passes through a few rows, and those are no point mass.
   */
  private Segment segment(int segment, double probability, IntToDoubleFunction starts) {
    double[] weights = counts.weights(segment);
    double inside = Arithmetic.sum(weights);
    double lower = mass(counts.onLower[segment]);
    double upper = mass(counts.onUpper[segment]);
    double tied = Math.max(0, Math.min(lower + upper, probability * counts.open[segment] - inside));
    return new Segment(
        weights,
        starts,
        tied == 0 || segment == 0 ? tied : tied * lower / (lower + upper),
        inside + tied);
  }

  private double mass(double weight) {
    return inRows(weight) > 2 * meanRow.length + 2 ? weight : 0;
  }

  private Tail tail(int segment, int outer, double probability) {
    Segment tail = segment(segment, probability, PositionCounts::excess);
    double inside = Arithmetic.sum(tail.weights);
    if (inside == 0 && tail.first > 0) {
      return new Tail(new double[0], new double[0], Pareto.FLAT);
    }
    double last = Math.min(inside, Math.max(tail.total / 10, PARETO_ROWS / inRows(1)));
    double share = tail.total > 0 ? last / tail.total : 1;
    double[] logits =
        share > 1 - 1e-9
            ? new double[0]
            : nodes(-Logits.of(probability), -Logits.of(probability * share), tail.total - last);
    double[] excesses =
        Arrays.stream(logits)
            .map(
                logit ->
                    tail.quantile(
                        Math.min(1 - share, 1 - Logits.probability(-logit) / probability) - 1e-12))
            .toArray();
    return new Tail(
        logits,
        excesses,
        beyond(tail, logits.length == 0 ? 0 : excesses[excesses.length - 1], outer));
  }

  private Pareto beyond(Segment tail, double threshold, int outer) {
    NavigableMap<Double, Double> excesses = new TreeMap<>();
    for (int bin = 0; bin < tail.weights.length; bin++) {
      double start = PositionCounts.excess(bin);
      double from = Math.max(start, threshold);
      double to = PositionCounts.excess(bin + 1);
      if (tail.weights[bin] > 0 && to > from) {
        excesses.put(
            (from + to) / 2 - threshold, inRows(tail.weights[bin]) * (to - from) / (to - start));
      }
    }
    if (threshold == 0 || excesses.isEmpty()) {
      Arrays.stream(GUESSED)
          .forEach(multiple -> excesses.merge(multiple * slope(outer), 1.0, Double::sum));
    }
    return Pareto.of(
        excesses.keySet().stream().mapToDouble(Double::doubleValue).toArray(),
        excesses.values().stream().mapToDouble(Double::doubleValue).toArray());
  }

  /** That of the position in logit τ, just inside an outermost level. */
  private double slope(int outer) {
    int base = ShapeTable.base(taus, outer);
    double share =
        (meanQuantiles[outer] - meanQuantiles[base])
            / (meanQuantiles[outer] - meanQuantiles[ShapeTable.median(taus, outer)]);
    return (share > 0.01 && share < 1 ? share : 1)
        / Math.abs(Logits.of(taus[outer]) - Logits.of(taus[base]));
  }
}
