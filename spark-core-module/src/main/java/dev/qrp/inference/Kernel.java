package dev.qrp.inference;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.Feature;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The covariance kernel (2.3) of a fit, for any loadings on its working columns. */
public record Kernel(Fit fit) {
  /** The covariance of the noise at two levels: s∧t − st for a bridge. */
  double noiseCovariance(int first, int second) {
    double s = fit.taus()[first];
    double t = fit.taus()[second];
    return fit.covariance().bridge() ? Math.min(s, t) - s * t : 1;
  }

  /** The weights on the noise that give u′(γ̂ − γ) at a level. */
  double[] onNoise(double[] loadings, int level) {
    return Arithmetic.weightedSum(loadings, fit.covariance().factors()[level]);
  }

  /** Cov(u′γ̂(s), v′γ̂(t)), or NaN where a level has no errors. */
  public double covariance(double[] left, int first, double[] right, int second) {
    return fit.covariance().has(first) && fit.covariance().has(second)
        ? noiseCovariance(first, second)
            * Arithmetic.dot(onNoise(left, first), onNoise(right, second))
        : Double.NaN;
  }

  /** {@link #covariance} of each left row with each right row. */
  double[][] covariances(double[][] left, int first, double[][] right, int second) {
    if (!fit.covariance().has(first) || !fit.covariance().has(second)) {
      return Stream.generate(() -> Arithmetic.filled(right.length, Double.NaN))
          .limit(left.length)
          .toArray(double[][]::new);
    }
    double[][][] factors = fit.covariance().factors();
    return Arithmetic.scaled(
        noiseCovariance(first, second),
        Arithmetic.product(
            Arithmetic.product(left, factors[first]),
            Arithmetic.transpose(Arithmetic.product(right, factors[second]))));
  }

  /** The covariance of some targets at all levels, with each target's levels together. */
  public double[][] joint(double[][] loadings) {
    int levels = fit.grid().size();
    double[][] noise = new double[loadings.length * levels][];
    Arrays.setAll(
        noise,
        i ->
            fit.covariance().has(i % levels)
                ? onNoise(loadings[i / levels], i % levels)
                : Arithmetic.filled(pathCount(), Double.NaN));
    double[][] joint = new double[noise.length][noise.length];
    for (int i = 0; i < joint.length; i++) {
      for (int j = 0; j < joint.length; j++) {
        joint[i][j] = noiseCovariance(i % levels, j % levels) * Arithmetic.dot(noise[i], noise[j]);
      }
    }
    return joint;
  }

  public double error(double[] loadings, int level) {
    if (!fit.covariance().has(level)) {
      return Double.NaN;
    }
    double[] weights = onNoise(loadings, level);
    return Math.sqrt(noiseCovariance(level, level) * Arithmetic.dot(weights, weights));
  }

  /** H(s, t; u) = N Cov(u′γ̂(s), u′γ̂(t)) / ‖u‖² at all levels, for loadings on R's columns. */
  public double[][] normalised(double[] onColumns) {
    int width = fit.design().names().size();
    double squaredLength = Arithmetic.dot(onColumns, onColumns);
    if (onColumns.length != width || !(squaredLength > 0 && Double.isFinite(squaredLength))) {
      throw InputException.of(
          "the loadings must be %d finite numbers, one for each coefficient, and not all zero.",
          width);
    }
    requireErrors();
    double[] loadings = fit.loadings(onColumns);
    int levels = fit.grid().size();
    double[][] weights = new double[levels][];
    Arrays.setAll(weights, k -> fit.covariance().has(k) ? onNoise(loadings, k) : new double[0]);
    double scale = fit.diagnostics().rows() / squaredLength;
    double[][] kernel = new double[levels][levels];
    for (int k = 0; k < levels; k++) {
      for (int l = 0; l < levels; l++) {
        kernel[k][l] =
            weights[k].length == 0 || weights[l].length == 0
                ? Double.NaN
                : scale * noiseCovariance(k, l) * Arithmetic.dot(weights[k], weights[l]);
      }
    }
    return kernel;
  }

  /**
   * The standard error of a sum over levels, by its independent increments: B(τ) = W(τ) − τW(1).
   */
  double error(Linearised statistic) {
    int[] levels = statistic.levels();
    if (!Arrays.stream(levels).allMatch(fit.covariance()::has)) {
      return Double.NaN;
    } else if (levels.length == 0) {
      return 0;
    }
    double[] taus = Arithmetic.gather(fit.taus(), levels, levels.length);
    double[][] weights =
        Arrays.stream(levels).mapToObj(k -> onNoise(statistic.at(k), k)).toArray(double[][]::new);
    if (!fit.covariance().bridge()) {
      double[] total = Arithmetic.weightedSum(Arithmetic.filled(levels.length, 1), weights);
      return Math.sqrt(Arithmetic.dot(total, total));
    }
    double[] onIncrement = Arithmetic.scaled(-1, Arithmetic.weightedSum(taus, weights));
    double variance = (1 - taus[taus.length - 1]) * Arithmetic.dot(onIncrement, onIncrement);
    for (int k = taus.length - 1; k >= 0; k--) {
      Arithmetic.add(onIncrement, weights[k]);
      variance += (taus[k] - (k == 0 ? 0 : taus[k - 1])) * Arithmetic.dot(onIncrement, onIncrement);
    }
    return Math.sqrt(variance);
  }

  /** The number of columns in each level's factor. */
  int pathCount() {
    return Arrays.stream(usableLevels())
        .map(k -> fit.covariance().factors()[k][0].length)
        .findFirst()
        .orElse(0);
  }

  /**
   * The independent terms that the covariance sums, where its degrees of freedom count other noise
   * too. A model does not record its number of clusters, but no level has more degrees than that.
   */
  OptionalDouble independentUnits() {
    if (!fit.diagnostics().errors().usesBundles()) {
      return OptionalDouble.empty();
    } else if (fit.takesRowsAsIndependent()) {
      return OptionalDouble.of(pathCount() - 1);
    }
    return Arrays.stream(usableLevels())
        .mapToDouble(k -> fit.covariance().degreesOfFreedom()[k])
        .max();
  }

  /** The levels that have standard errors. */
  public int[] usableLevels() {
    return IntStream.range(0, fit.grid().size()).filter(fit.covariance()::has).toArray();
  }

  public void requireErrors() {
    if (usableLevels().length == 0) {
      throw new InputException(
          "this needs standard errors, and the model has none: " + whyMissing());
    }
  }

  /** Says which levels lack errors, for results that leave them empty or out. */
  public void warnOfMissingErrors(Progress progress) {
    List<Double> missing =
        IntStream.range(0, fit.grid().size())
            .filter(k -> !fit.covariance().has(k))
            .mapToObj(k -> fit.taus()[k])
            .toList();
    if (!missing.isEmpty() && !errorsWereDeclined()) {
      progress.warn(
          Warning.of(
                  Warning.Kind.NO_ERRORS,
                  "the model has no standard errors at %s, so bands and tests leave them out: %s",
                  Text.levels(missing),
                  whyMissing())
              .at(missing));
    }
  }

  private String whyMissing() {
    if (!fit.supports(Feature.ERRORS_OF_ALL_TERMS)) {
      return "the lasso chose its terms from the same data, so the usual standard errors would be"
          + " wrong. Only the terms in the focus have them: their coefficients, tests,"
          + " derivatives and contrasts.";
    }
    return errorsWereDeclined()
        ? "it was fitted without them."
        : fit.diagnostics().warnings().stream()
            .filter(
                warning ->
                    warning.kind() == Warning.Kind.LONE_UNITS
                        || warning.kind() == Warning.Kind.UNBOUNDED)
            .map(Warning::message)
            .findFirst()
            .orElse("the warnings of its fit say why.");
  }

  private boolean errorsWereDeclined() {
    return fit.diagnostics().errors() == ErrorMethod.NONE
        && fit.supports(Feature.ERRORS_OF_ALL_TERMS)
        && fit.diagnostics().warnings().stream()
            .noneMatch(warning -> warning.kind().leavesNoErrors());
  }
}
