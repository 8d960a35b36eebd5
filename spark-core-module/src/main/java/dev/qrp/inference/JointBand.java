package dev.qrp.inference;

import dev.qrp.model.Fit;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.Normal;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * One band over the coefficients of several fits, from the greatest of their simulated normal
 * deviations. The fits are taken as independent, which by Šidák's inequality errs on the wide side.
 */
public final class JointBand implements Multiplicity {
  private final Confidence confidence;
  private final double[] suprema;
  private int estimates;
  private int fits;

  public JointBand(Confidence confidence) {
    this.confidence = confidence;
    suprema = new double[confidence.draws()];
  }

  /**
   * With noise of its own, since equal columns of two fits' factors need not be the same source.
   */
  public Bands of(Fit fit) {
    return new Bands(
        fit,
        new Confidence(
            confidence.coverage(), confidence.draws(), Hashing.mix(confidence.seed(), ++fits)));
  }

  /** Takes in one of R's coefficients, and returns its pointwise intervals by level. */
  public Interval[] add(Bands ofFit, int column) {
    Bands bands = ofFit.about(column);
    double[][] loadings = {bands.fit().loadingsOf(column)};
    Interval[] intervals = bands.of(loadings, Bands.Uniformity.TAU)[0];
    bands
        .paths()
        .walk(
            step ->
                Bands.raise(
                    suprema, step.firstDraw, step.of(loadings)[0], intervals[step.level].error()));
    estimates += (int) Stream.of(intervals).filter(interval -> interval.error() > 0).count();
    return intervals;
  }

  /** Those that have a standard error, and at least 1. */
  public int estimates() {
    return Math.max(1, estimates);
  }

  /**
   * Simulation noise never takes it beyond Bonferroni's bound, or beyond the size for one estimate.
   */
  @Override
  public double size() {
    double alpha = 1 - confidence.coverage();
    return Math.max(
        alpha / estimates(), Math.min(alpha, 2 * Normal.cdf(-confidence.uniform(suprema.clone()))));
  }

  @Override
  public double adjusted(double pValue) {
    double score = -Normal.quantile(pValue / 2);
    double simulated =
        (1.0 + Arrays.stream(suprema).filter(greatest -> greatest >= score).count())
            / (1 + suprema.length);
    return Math.max(pValue, Math.min(estimates() * pValue, simulated));
  }
}
