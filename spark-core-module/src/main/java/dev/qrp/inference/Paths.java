package dev.qrp.inference;

import dev.qrp.model.Covariance;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Hashing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * Simulated paths of γ̂ − γ. They are drawn a level at a time and a batch of draws at a time, so
 * memory need not grow with the levels. Every walk repeats the same paths, and if they are few
 * enough they are drawn only once.
 */
final class Paths {
  private static final int BATCH = 500;

  /** Numbers kept from one walk to the next: 100 MB. */
  private static final long MOST_KEPT = 12_500_000;

  /**
   * The distance in logit τ over which the errors of estimated variances lose their correlation.
   */
  private static final double VARIANCE_MEMORY = 1;

  private final Covariance covariance;
  private final double[] taus;
  private final Confidence confidence;
  private final int[] levels;
  private final double units;
  private List<Step> kept = List.of();

  Paths(Fit fit, Confidence confidence) {
    this.confidence = confidence;
    covariance = fit.covariance();
    taus = fit.taus();
    levels = new Kernel(fit).usableLevels();
    units = new Kernel(fit).independentUnits().orElse(0);
  }

  /** The draws that go through the levels together. */
  private final class Batch {
    final int first;
    final int draws;
    double[][] pointNoise = new double[0][];

    Batch(int first) {
      this.first = first;
      draws = Math.min(BATCH, confidence.draws() - first);
    }
  }

  /** One batch of draws at one level. */
  final class Step {
    final int level;
    final int firstDraw;
    private final Batch batch;
    private final double[][] noise;
    private final double[] varianceNoise;

    /** The draws of γ̂ − γ itself, once enough rows have been asked for to pay for them. */
    private double[][] deviations = new double[0][];

    private long rowsAsked;

    /** Many rows share their degrees of freedom. */
    private final Map<Double, double[]> ratiosByDegrees = new HashMap<>();

    private Step(int level, Batch batch, double[][] noise, double[] varianceNoise) {
      this.level = level;
      this.batch = batch;
      this.noise = noise;
      this.varianceNoise = varianceNoise;
      firstDraw = batch.first;
    }

    boolean isLast() {
      return level == levels[levels.length - 1];
    }

    /** The draws of u′(γ̂ − γ) for each row of loadings. */
    double[][] of(double[][] loadings) {
      double[][] factor = covariance.factors()[level];
      rowsAsked += loadings.length;
      if (2 * rowsAsked < factor.length) {
        return Arithmetic.product(Arithmetic.product(loadings, factor), noise);
      } else if (deviations.length == 0) {
        deviations = Arithmetic.product(factor, noise);
      }
      return Arithmetic.product(loadings, deviations);
    }

    /** Standard normals that are the same at every level, and independent of the fit's. */
    double[][] pointNoise(int size) {
      if (batch.pointNoise.length != size) {
        SplittableRandom random = new SplittableRandom(Hashing.mix(~confidence.seed(), firstDraw));
        batch.pointNoise = new double[size][batch.draws];
        Arrays.stream(batch.pointNoise).forEach(component -> advance(component, 0, 1, random));
      }
      return batch.pointNoise;
    }

    /**
     * Draws of a true over an estimated standard error, √(ν/χ²), by Wilson and Hilferty's cube.
     * Inverting a covariance that is a sum over clusters or refits costs degrees of freedom, as in
     * Hotelling's T². The rest of the variances' noise is no sum of outer products, so it counts
     * once.
     *
     * @param jointly the number of estimates in a Wald statistic, or 1
     */
    double[] errorRatios(double degreesOfFreedom, int jointly) {
      return jointly == 1
          ? ratiosByDegrees.computeIfAbsent(degreesOfFreedom, degrees -> drawRatios(degrees, 1))
          : drawRatios(degreesOfFreedom, jointly);
    }

    private double[] drawRatios(double degreesOfFreedom, int jointly) {
      if (Double.isInfinite(degreesOfFreedom)) {
        return Arithmetic.filled(batch.draws, 1);
      }
      double inverted = Math.max(units, degreesOfFreedom);
      double hotelling = covariance.bridge() ? inverted : Math.max(1, inverted - jointly + 1);
      double rest = 1 / degreesOfFreedom - 1 / inverted;
      double left = 1 / (1 / hotelling + rest);
      double spread = Math.sqrt(2 / (9 * left));
      double[] ratios = new double[batch.draws];
      for (int d = 0; d < ratios.length; d++) {
        double root = Math.max(0.05, 1 - spread * spread + spread * varianceNoise[d]);
        ratios[d] = Math.sqrt(inverted / hotelling / (root * root * root));
      }
      return ratios;
    }
  }

  /** Visits the levels that have errors, in order, for each batch in turn. */
  void walk(Consumer<Step> visitor) {
    if (isEmpty()) {
      return;
    }
    double[][] factor = covariance.factors()[levels[0]];
    long perDraw =
        (long) levels.length * (factor.length + 1)
            + (long) factor[0].length * (covariance.bridge() ? levels.length : 1);
    if (perDraw * confidence.draws() > MOST_KEPT) {
      draw(visitor);
      return;
    } else if (kept.isEmpty()) {
      kept = new ArrayList<>();
      draw(kept::add);
    }
    for (Step step : kept) {
      visitor.accept(step);
      step.ratiosByDegrees.clear();
    }
  }

  /** Whether no level has errors. */
  boolean isEmpty() {
    return levels.length == 0;
  }

  private void draw(Consumer<Step> visitor) {
    for (int first = 0; first < confidence.draws(); first += BATCH) {
      SplittableRandom random = new SplittableRandom(Hashing.mix(confidence.seed(), first));
      Batch batch = new Batch(first);
      double[][] noise = new double[covariance.factors()[levels[0]][0].length][batch.draws];
      double[] varianceNoise = new double[batch.draws];
      double before = 0;
      for (int level : levels) {
        double tau = taus[level];
        // Given B(s), a bridge at t > s is normal with mean B(s)(1 − t)/(1 − s).
        double carried = (1 - tau) / (1 - before);
        if (covariance.bridge() || before == 0) {
          double deviation = covariance.bridge() ? Math.sqrt((tau - before) * carried) : 1;
          noise = Arrays.stream(noise).map(double[]::clone).toArray(double[][]::new);
          Arrays.stream(noise).forEach(component -> advance(component, carried, deviation, random));
        }
        double correlation = varianceCorrelation(before, tau);
        advance(varianceNoise, correlation, Math.sqrt(1 - correlation * correlation), random);
        visitor.accept(new Step(level, batch, noise, varianceNoise.clone()));
        before = tau;
      }
    }
  }

  /** That of the errors of the estimated variances at two levels. */
  static double varianceCorrelation(double lower, double upper) {
    return Math.pow(lower / upper * ((1 - upper) / (1 - lower)), 1 / VARIANCE_MEMORY);
  }

  private static void advance(
      double[] state, double carried, double deviation, SplittableRandom random) {
    for (int d = 0; d < state.length; d++) {
      state[d] = carried * state[d] + deviation * random.nextGaussian();
    }
  }
}
