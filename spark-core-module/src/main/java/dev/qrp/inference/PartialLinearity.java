package dev.qrp.inference;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.data.Batches;
import dev.qrp.data.Frame;
import dev.qrp.matrix.Coordinates;
import dev.qrp.model.Fit;
import dev.qrp.numeric.Arithmetic;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A model read as Q = α(τ)′V + h(w; τ), where h is the intercept and the smooth terms. Everything
 * comes from the full sandwich, whose blocks are (5.10), so nothing assumes that α̂ and ĥ are
 * independent.
 */
public final class PartialLinearity {
  private final Bands bands;
  private final Fit fit;
  private final Kernel kernel;
  private final int[] columns;
  private final double[][] linear;
  private final double[][] smooth;
  private final double[] squaredLengths;

  public PartialLinearity(Bands bands, Batches<Frame> points, Progress progress) {
    this.bands = bands;
    fit = bands.fit();
    kernel = new Kernel(fit);
    columns =
        fit.design().spans().stream()
            .filter(span -> !span.smooth())
            .flatMapToInt(span -> IntStream.range(span.from(), span.to()))
            .filter(column -> !fit.isDropped(column))
            .toArray();
    smooth = new Evaluation(fit, points, Query.QUANTILE.smoothPart(), progress).linear().loadings();
    if (columns.length == 0) {
      throw new InputException("the model has no linear part beside its smooth terms.");
    }
    kernel.requireErrors();
    linear = Arrays.stream(columns).mapToObj(fit::loadingsOf).toArray(double[][]::new);
    // The same points on R's own columns give ‖Z̃(w)‖.
    Fit uncoded = fit.on(fit.design(), new Coordinates(List.of()));
    squaredLengths =
        Arrays.stream(
                new Evaluation(uncoded, points, Query.QUANTILE.smoothPart(), Progress.silent())
                    .linear()
                    .loadings())
            .mapToDouble(row -> Arithmetic.dot(row, row))
            .toArray();
  }

  public List<String> terms() {
    return Arrays.stream(columns).mapToObj(fit.design().names()::get).toList();
  }

  public int points() {
    return smooth.length;
  }

  /** The rows of α, then those of h, with one band that holds for all of them at all levels. */
  public Interval[][] jointRegion() {
    return bands.of(
        Stream.of(linear, smooth).flatMap(Arrays::stream).toArray(double[][]::new),
        Bands.Uniformity.BOTH);
  }

  /** Γ₁₁(s, t) of (3.12): N Cov(α̂(s), α̂(t)) / (s∧t − st). */
  public double[][] gamma11(int first, int second) {
    return Arithmetic.scaled(
        scale(first, second), kernel.covariances(linear, first, linear, second));
  }

  /** Γ₂₂(s, t) of (3.9): N Cov(ĥ(w; s), ĥ(w; t)) / (s∧t − st) / ‖Z̃(w)‖². */
  public double gamma22(int point, int first, int second) {
    return scale(first, second)
        * kernel.covariance(smooth[point], first, smooth[point], second)
        / squaredLengths[point];
  }

  /**
   * The correlation of each α̂(τ) with ĥ(w; τ), by term and point. Theorem 3.1 says that it
   * vanishes as knots are added.
   */
  public double[][] correlations(int level) {
    double[][] covariances = kernel.covariances(linear, level, smooth, level);
    double[] precisions =
        Arrays.stream(smooth).mapToDouble(row -> 1 / kernel.error(row, level)).toArray();
    double[][] correlations = new double[linear.length][];
    Arrays.setAll(
        correlations,
        term ->
            Arithmetic.scaled(
                1 / kernel.error(linear[term], level),
                Arithmetic.multiply(covariances[term], precisions)));
    return correlations;
  }

  private double scale(int first, int second) {
    double s = fit.taus()[first];
    double t = fit.taus()[second];
    return fit.diagnostics().rows() / (Math.min(s, t) - s * t);
  }
}
