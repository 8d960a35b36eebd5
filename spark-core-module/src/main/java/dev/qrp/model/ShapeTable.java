package dev.qrp.model;

import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Logits;
import dev.qrp.numeric.Selection;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The {@linkplain PooledShape position} at every level, as straight lines in logit τ through some
 * nodes. The end pieces go on for ever. Without a pooled shape the nodes lie on straight lines
 * between the fitted levels, and it {@linkplain #knows knows} little.
 */
public final class ShapeTable implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * In logit τ, the least distance over which a tail's unit is taken, since two close levels give a
   * noisy one.
   */
  private static final double TAIL_BASE = 1;

  /** In logit τ, how far past the reach of the rows a Pareto tail is followed. */
  private static final double OVERSHOOT = 3;

  /** The widest gap in τ that a straight line bridges well. */
  private static final double NARROW_GAP = 0.1 + 1e-9;

  /** In logit τ, so short a piece is as good as straight in τ. */
  private static final double STRAIGHT_PIECE = 0.05;

  private final double[] taus;
  private final double[] fittedLogits;
  private final PooledShape shape;
  private final long rows;
  private final double[] logits;
  private final double[] positions;
  private final int lowerBase;
  private final int upperBase;

  /**
   * A place on the line through the quantiles at two fitted levels.
   *
   * @param share of the way from the first to the second; above 1 in a tail
   */
  public record Place(int from, int to, double share) {
    public double in(double[] values) {
      return share == 1 ? values[to] : values[from] + share * (values[to] - values[from]);
    }

    /** The change in {@link #in} for each unit of position. */
    public double unit(double[] values) {
      return values[Math.max(from, to)] - values[Math.min(from, to)];
    }
  }

  /** The rows are those of the fit. There must be at least two levels. */
  public ShapeTable(double[] taus, PooledShape shape, long rows) {
    this.taus = taus;
    this.shape = shape;
    this.rows = rows;
    fittedLogits = Arrays.stream(taus).map(Logits::of).toArray();
    int last = taus.length - 1;
    lowerBase = shape.isLearnt() ? median(taus, 0) : base(taus, 0);
    upperBase = shape.isLearnt() ? median(taus, last) : base(taus, last);
    double[] inner = shape.isLearnt() ? shape.logits() : straight();
    double[] innerPositions =
        shape.isLearnt()
            ? shape.positions()
            : Arrays.stream(inner).map(this::straightPosition).toArray();
    double[][] below = tail(shape.lower(), -inner[0], fittedLogits[lowerBase] - fittedLogits[0]);
    double[][] above =
        tail(shape.upper(), inner[inner.length - 1], fittedLogits[last] - fittedLogits[upperBase]);
    ArrayUtils.reverse(below[0]);
    ArrayUtils.reverse(below[1]);
    logits = Arithmetic.joined(List.of(Arithmetic.scaled(-1, below[0]), inner, above[0]));
    positions =
        Arithmetic.joined(
            List.of(
                Arrays.stream(below[1]).map(excess -> innerPositions[0] - excess).toArray(),
                innerPositions,
                Arrays.stream(above[1])
                    .map(excess -> innerPositions[innerPositions.length - 1] + excess)
                    .toArray()));
  }

  private double[] straight() {
    return DoubleStream.concat(
            IntStream.range(1, taus.length)
                .boxed()
                .flatMapToDouble(
                    k -> Logits.cuts(fittedLogits[k - 1], fittedLogits[k], STRAIGHT_PIECE)),
            DoubleStream.of(fittedLogits[taus.length - 1]))
        .toArray();
  }

  private double straightPosition(double logit) {
    int k = Selection.countUpTo(fittedLogits, logit) - 1;
    return logit == fittedLogits[k]
        ? k
        : k + (Logits.probability(logit) - taus[k]) / (taus[k + 1] - taus[k]);
  }

  private static IntStream apart(double[] taus, int outer) {
    return IntStream.range(0, taus.length)
        .filter(
            k ->
                k == taus.length - 1 - outer
                    || Math.abs(Logits.of(taus[k]) - Logits.of(taus[outer])) >= TAIL_BASE);
  }

  /** The level whose distance from an outermost one is the unit of that tail. */
  public static int median(double[] taus, int outer) {
    return apart(taus, outer)
        .boxed()
        .min(Comparator.comparingLong(k -> Math.round(1e12 * Math.abs(taus[k] - 0.5))))
        .orElseThrow();
  }

  /** The nearest level from which the slope up to an outermost one can be taken. */
  public static int base(double[] taus, int outer) {
    return apart(taus, outer)
        .boxed()
        .min(Comparator.comparingInt(k -> Math.abs(k - outer)))
        .orElseThrow();
  }

  /**
   * The outward logits of a tail's nodes, and their excesses. Without a shape, the slope over the
   * base goes on.
   */
  private double[][] tail(Pareto law, double threshold, double base) {
    double end = Math.max(threshold, Math.log((double) rows)) + OVERSHOOT;
    double[] nodes =
        DoubleStream.iterate(
                threshold + 0.25, at -> at <= end, at -> at + 0.25 + 0.1 * (at - threshold))
            .toArray();
    return new double[][] {
      nodes,
      Arrays.stream(nodes)
          .map(
              at ->
                  shape.isLearnt()
                      ? law.excess(Logits.depth(threshold, at))
                      : (at - threshold) / base)
          .toArray()
    };
  }

  public double[] taus() {
    return taus;
  }

  public PooledShape shape() {
    return shape;
  }

  public long rows() {
    return rows;
  }

  public double[] logits() {
    return logits;
  }

  public double[] positions() {
    return positions;
  }

  /** The level whose quantile is the other end of the lower or the upper tail's unit. */
  public int inner(boolean upper) {
    return upper ? upperBase : lowerBase;
  }

  /** The node that starts the piece in which a logit lies. */
  public int piece(double logit) {
    return piece(logits, logit);
  }

  private static int piece(double[] rising, double value) {
    return Math.max(0, Math.min(rising.length - 2, Selection.countUpTo(rising, value) - 1));
  }

  public boolean isInTail(double tau) {
    return tau < taus[0] || tau > taus[taus.length - 1];
  }

  public double position(double logit) {
    return interpolate(logits, positions, logit);
  }

  /** That of the share of rows at or below a position. */
  public double logit(double position) {
    return interpolate(positions, logits, position);
  }

  private static double interpolate(double[] from, double[] to, double at) {
    int piece = piece(from, at);
    double rise = from[piece + 1] - from[piece];
    if (rise == 0 || Double.isInfinite(at)) {
      return at < from[piece] ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    return to[piece] + (to[piece + 1] - to[piece]) * ((at - from[piece]) / rise);
  }

  /**
   * The two fitted levels are those that the level's segment has, also where a point mass makes its
   * position whole.
   */
  public Place place(double logit) {
    int above = Selection.countUpTo(fittedLogits, logit);
    int last = taus.length - 1;
    double position = position(logit);
    if (above == 0) {
      return new Place(lowerBase, 0, 1 - position);
    }
    return above > last
        ? new Place(upperBase, last, 1 + (position - last))
        : new Place(above - 1, above, position - (above - 1));
  }

  /** The weights on the fitted levels that give the quantile at any level. */
  public double[] weights(double tau) {
    Place place = place(Logits.of(tau));
    double[] weights = new double[taus.length];
    weights[place.from] = 1 - place.share;
    weights[place.to] = place.share;
    return weights;
  }

  /** Whether the data, and not only a guess, say what lies at a level. */
  public boolean knows(double logit) {
    if (shape.isLearnt()) {
      return true;
    }
    int above = Selection.countUpTo(fittedLogits, logit + 1e-9);
    return above > 0
        && (logit < fittedLogits[above - 1] + 1e-9
            || (above < taus.length && taus[above] - taus[above - 1] <= NARROW_GAP));
  }

  /**
   * In logit τ, half of the window of a density. It has the N^(−1/3) rate of Hall and Sheather's.
   */
  double window() {
    return Math.min(0.7, 8 / Math.cbrt((double) rows));
  }

  /**
   * Adds a multiple of the gradient of the position at a level, to the entries from a first one on.
   */
  public void addGradient(double logit, double factor, double[] gradient, int first) {
    int piece = piece(logit);
    double share = (logit - logits[piece]) / (logits[piece + 1] - logits[piece]);
    gradient[first + piece] += factor * (1 - share);
    gradient[first + piece + 1] += factor * share;
  }
}
