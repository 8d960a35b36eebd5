package dev.qrp.covariance.bootstrap;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.covariance.FittedRows;
import dev.qrp.covariance.Stiffness;
import dev.qrp.covariance.sandwich.WindowDensity;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.GramSum;
import dev.qrp.matrix.Recoding;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Factorisations;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Plane;
import java.util.Arrays;
import java.util.Optional;

/**
 * Keeps the bootstrap's variance of a curve from falling near zero by chance. Where a stretch has
 * few rows beyond the quantile, every replicate may rest on the same ones, and that happens just
 * when the estimate lies too far inwards. A location-scale model pools the density over all
 * stretches, so its variance is steady. The bootstrap's is raised to a share of that, which falls
 * to zero as the rows beyond the quantile grow.
 */
public final class VarianceFloor {
  /**
   * With k rows beyond the quantile among those that a fitted value rests on, the share is
   * MOST_SHARE / (1 + k / HALVING_ROWS). The study of bands set both.
   */
  private static final double MOST_SHARE = 1.5;

  private static final double HALVING_ROWS = 4;

  /**
   * With so many rows beyond the level for each column, the bootstrap is trusted more than a model
   * that may be wrong, and no standard error is more than doubled.
   */
  private static final double TRUSTED_ROWS = 5;

  /** Of the median residual's size. It keeps the logarithm of a residual of zero finite. */
  private static final double LOG_OFFSET = 0.2;

  /** The share of Σ in the model's J, for the directions that only a penalty settles. */
  private static final double RIDGE = 1e-3;

  private final FittedRows fitted;
  private final int level;
  private final Conditioned rows;
  private final Block sample;
  private final Plane plane;
  private final Geometry metric;

  public VarianceFloor(FittedRows fitted, int level) {
    this.fitted = fitted;
    this.level = level;
    rows = fitted.rows();
    sample = fitted.pilot().rows();
    plane = fitted.levels().get(level).plane();
    metric = Stiffness.metric(fitted, level);
  }

  /**
   * Stretches the replicates along the directions in which they vary less than the floor. Each
   * replicate stays a path over the levels.
   */
  double[][] raise(double[][] factor) {
    return floor().map(floor -> raise(factor, floor)).orElse(factor);
  }

  private double[][] raise(double[][] factor, double[][] floor) {
    // The principal components of the floor, in the metric of the fitted values. A penalty leaves
    // next to no variance in those beyond the free columns.
    double[][] root = Factorisations.root(rows.geometry().gram()).orElseThrow();
    double[][] toValues = Arithmetic.transpose(root);
    Factorisations.Spectrum components =
        Factorisations.spectrum(Arithmetic.product(Arithmetic.product(toValues, floor), root));
    int count = fitted.freeColumns(level);
    double[][] whitener = new double[count][];
    double[][] colours = new double[count][];
    for (int j = 0; j < count; j++) {
      int place = floor.length - 1 - j;
      double size = Math.sqrt(Math.max(0, components.values()[place]));
      whitener[j] = Arithmetic.scaled(size > 0 ? 1 / size : 0, components.vectors()[place]);
      colours[j] = Arithmetic.scaled(size, components.vectors()[place]);
    }
    double[][] whitened = Arithmetic.product(Arithmetic.product(whitener, toValues), factor);
    double[][] back =
        Arithmetic.transpose(Arithmetic.product(colours, Factorisations.invertLower(root)));
    return Arithmetic.combine(
        1, factor, 1, Arithmetic.product(back, shortfall(whitened, mostStretch())));
  }

  private double mostStretch() {
    return 2 * Math.max(1, Math.pow(TRUSTED_ROWS * fitted.freeColumns(level) / beyond(), 3));
  }

  private double beyond() {
    double tau = fitted.taus()[level];
    return Math.min(tau, 1 - tau) * rows.effectiveCount();
  }

  /**
   * What must be added to a factor for no eigenvalue of its covariance to lie below 1, with no
   * direction stretched by more than a limit.
   */
  public static double[][] shortfall(double[][] factor, double mostStretch) {
    Factorisations.Spectrum own =
        Factorisations.spectrum(Arithmetic.product(factor, Arithmetic.transpose(factor)));
    double[][] parts = Arithmetic.product(own.vectors(), factor);
    for (int j = 0; j < parts.length; j++) {
      double stretch = Math.min(mostStretch, 1 / Math.sqrt(Math.max(0, own.values()[j])));
      parts[j] = Arithmetic.scaled(Math.max(0, stretch - 1), parts[j]);
    }
    return Arithmetic.product(Arithmetic.transpose(own.vectors()), parts);
  }

  /** The model's sandwich, with each row's part of the meat cut to its share. */
  private Optional<double[][]> floor() {
    double tau = fitted.taus()[level];
    double beyond = beyond();
    double[] reach = metric.measure(sample).reach();
    double[] variances = Arithmetic.multiply(sample.weights(), fitted.pilot().ownWeights());
    for (int i = 0; i < variances.length; i++) {
      double own = beyond / (reach[i] * reach[i]);
      variances[i] *= tau * (1 - tau) * MOST_SHARE / (1 + own / HALVING_ROWS);
    }
    double[][] meat = new GramSum(rows.width()).add(sample.design(), variances).total();
    return bread()
        .flatMap(Factorisations::inverse)
        .map(inverse -> Arithmetic.product(Arithmetic.product(inverse, meat), inverse));
  }

  /** J = Σ wzz′ f / σ(z), where f is the density at zero of the residuals over their scales. */
  private Optional<double[][]> bread() {
    double[] scales = scales();
    Pilot scaled =
        new Pilot(
            sample.withReach(scales), fitted.pilot().ownWeights(), fitted.pilot().isEverything());
    double share = WindowDensity.share(fitted.taus()[level], rows);
    double density = share / 2 / scaled.distanceHolding(share, plane, rows.geometry(), true);
    if (!Double.isFinite(density)) {
      return Optional.empty();
    }
    double[] weights = new double[scales.length];
    Arrays.setAll(weights, i -> sample.weights()[i] / scales[i]);
    double[][] sum = new GramSum(rows.width()).add(sample.design(), weights).total();
    return Optional.of(
        Stiffness.added(
            fitted,
            level,
            Arithmetic.combine(
                density, sum, density * RIDGE * rows.weight(), rows.geometry().gram())));
  }

  /** σ(z) up to a factor, from the least squares of the logarithms of the residuals' sizes. */
  private double[] scales() {
    double[] sizes =
        Arrays.stream(plane.residuals(sample, rows.geometry())).map(Math::abs).toArray();
    double offset = LOG_OFFSET * Recoding.median(sizes);
    if (Plane.isTie(offset)) {
      return Arithmetic.filled(sizes.length, 1);
    }
    double[] shares = Arithmetic.scaled(1 / Arithmetic.sum(sample.weights()), sample.weights());
    double[] logs = Arrays.stream(sizes).map(size -> Math.log(size + offset)).toArray();
    double mean = Arithmetic.dot(shares, logs);
    Arrays.setAll(logs, i -> shares[i] * (logs[i] - mean));
    double[] moments = new double[rows.width()];
    sample.design().addTransposeTimes(logs, moments);
    return Arrays.stream(sample.design().times(metric.solve(moments))).map(Math::exp).toArray();
  }
}
