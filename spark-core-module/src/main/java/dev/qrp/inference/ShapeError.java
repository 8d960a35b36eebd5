package dev.qrp.inference;

import dev.qrp.model.Distribution;
import dev.qrp.model.Fit;
import dev.qrp.model.Pareto;
import dev.qrp.model.ShapeTable;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Logits;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * The error of a pooled shape, to first order. At a level τ between the fitted a and b, the
 * empirical process is a line from B(a) to B(b), plus a bridge of its own.
 *
 * <p>The bridge is independent of the fit, and so is a Pareto law's own error. The line comes from
 * the errors at a and b. At the mean row it takes the place of those errors' interpolation, because
 * the positions are measured from the fitted quantiles, and so undo their common error.
 */
final class ShapeError {
  /**
   * A level's weight is believed up to this multiple of its plain one. Beyond that, a point mass
   * has spoilt the densities.
   */
  private static final double MOST_TRANSFERRED = 4;

  /** The degrees of freedom of the shape's variance, for each excess in the thinner Pareto tail. */
  private static final double DEGREES_PER_EXCESS = 0.15;

  private final Fit fit;
  private final ShapeTable table;
  private final Distribution mean;

  /**
   * By node, the error of its position: as weights on those of the mean row's quantiles, and on
   * independent standard normals.
   */
  private final double[][] onLevels;

  private final double[][] onNoise;

  /** For a fit that has a pooled shape. */
  ShapeError(Fit fit) {
    this.fit = fit;
    table = fit.with(fit.shape().unbounded()).shapeTable();
    mean = Distribution.sorting(table, Arithmetic.times(fit.coefficients(), fit.shape().meanRow()));
    double[] logits = table.logits();
    onLevels = new double[logits.length][fit.grid().size()];
    onNoise = new double[logits.length][logits.length];
    int[] fitted =
        Arrays.stream(fit.taus()).mapToInt(tau -> table.piece(Logits.of(tau) + 1e-9)).toArray();
    int last = fitted.length - 1;
    double[] inner = fit.shape().logits();
    addTail(0, fitted[0], -1, table.piece(inner[0] + 1e-9), fit.shape().lower());
    addTail(
        last, fitted[last], 1, table.piece(inner[inner.length - 1] + 1e-9), fit.shape().upper());
    for (int k = 0; k < last; k++) {
      double[] bridge = new double[logits.length];
      double variance = Math.max(unitVariance(k), unitVariance(k + 1));
      for (int j = fitted[k] + 1; j < fitted[k + 1]; j++) {
        double left = fit.taus()[k + 1] - Logits.probability(logits[j]);
        advance(bridge, j, fit.taus()[k + 1] - Logits.probability(logits[j - 1]), left, variance);
        double share = left / (fit.taus()[k + 1] - fit.taus()[k]);
        setNode(j, bridge, spread(logits[j]), share, 1 - share);
      }
    }
  }

  private static double spread(double logit) {
    return Logits.probability(logit) * Logits.probability(-logit);
  }

  /**
   * One step of a bridge that is tied down at some distance, first from the last node and then from
   * this one.
   */
  private static void advance(
      double[] bridge, int node, double before, double left, double variance) {
    Arrays.setAll(bridge, c -> bridge[c] * left / before);
    bridge[node] = Math.sqrt(variance * (before - left) * left / before);
  }

  /**
   * Past the threshold, the error of the level stays as it is there, and the Pareto law adds its
   * own in the two columns after that node's.
   */
  private void addTail(int outer, int start, int way, int threshold, Pareto law) {
    double[] logits = table.logits();
    double[] bridge = new double[logits.length];
    double whole = Logits.probability(-way * logits[start]);
    double variance = unitVariance(outer);
    for (int j = start + way; j >= 0 && j < logits.length; j += way) {
      double before = Logits.probability(-way * logits[j - way]);
      double left = Logits.probability(-way * logits[j]);
      boolean isPareto = way * j > way * threshold;
      advance(bridge, j, before, left, isPareto ? 0 : variance);
      setNode(j, bridge, spread(logits[j]), 0, left / whole);
      if (isPareto) {
        double[] own =
            Arithmetic.scaled(
                Math.sqrt(variance * fit.shape().rows()),
                law.noise(Logits.depth(way * logits[threshold], way * logits[j])));
        onNoise[j][threshold + way] = own[0];
        onNoise[j][threshold + 2 * way] = own[1];
      }
    }
  }

  /** The two shares are those of the empirical process at the ends of the node's place. */
  private void setNode(int node, double[] bridge, double spread, double fromShare, double toShare) {
    double logit = table.logits()[node];
    ShapeTable.Place place = table.place(logit);
    double unit = place.unit(mean.quantiles());
    if (!(unit > 0)) {
      return;
    }
    double sparsity = mean.rise(logit) / spread;
    onNoise[node] = Arithmetic.scaled(sparsity / unit, bridge);
    double from = fromShare == 0 ? 0 : fromShare * sparsity / sparsity(place.from());
    double to = toShare * sparsity / sparsity(place.to());
    if (Math.max(from, to) <= MOST_TRANSFERRED * Math.max(1, place.share())) {
      onLevels[node][place.from()] = (from - (1 - place.share())) / unit;
      onLevels[node][place.to()] = (to - place.share()) / unit;
    }
  }

  private double sparsity(int level) {
    double logit = Logits.of(fit.taus()[level]);
    return mean.rise(logit) / spread(logit);
  }

  /**
   * 1/n for independent rows. Dependence raises it as it raises the variance of the mean row's
   * quantile at a level.
   */
  private double unitVariance(int level) {
    double implied =
        Math.pow(new Kernel(fit).error(fit.shape().meanRow(), level) / sparsity(level), 2)
            / spread(Logits.of(fit.taus()[level]));
    return 1 / fit.shape().rows()
        + (fit.takesRowsAsIndependent() || !Double.isFinite(implied)
            ? 0
            : Math.max(0, implied - 1.0 / table.rows()));
  }

  /**
   * For a gradient in the nodes' positions, the weights on the errors of the mean row's quantiles.
   */
  double[] onLevels(double[] gradient) {
    return Arithmetic.weightedSum(gradient, onLevels);
  }

  double[] onNoise(double[] gradient) {
    return Arithmetic.weightedSum(gradient, onNoise);
  }

  double degreesOfFreedom() {
    return Stream.of(fit.shape().lower(), fit.shape().upper())
        .filter(law -> law.scale() > 0)
        .mapToDouble(law -> 2 + DEGREES_PER_EXCESS * law.rows())
        .min()
        .orElse(Double.POSITIVE_INFINITY);
  }

  /** The same statistics, with the shape's error among those of the fit and of the sampling. */
  Estimates settled(Estimates estimates) {
    Linearised[] statistics = Linearised.zeros(estimates.statistics().length, fit.grid().size());
    double[][] noise = new double[statistics.length][];
    for (int s = 0; s < statistics.length; s++) {
      double[] gradient = Arrays.copyOf(estimates.statistics()[s].onShape(), onNoise.length);
      statistics[s].add(1, estimates.statistics()[s]);
      statistics[s].add(1, 0, onLevels(gradient), fit.shape().meanRow());
      noise[s] = onNoise(gradient);
    }
    return new Estimates(statistics, estimates.sampling().plus(noise, degreesOfFreedom()));
  }
}
