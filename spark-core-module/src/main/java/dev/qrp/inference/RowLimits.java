package dev.qrp.inference;

import dev.qrp.matrix.Recoding;
import dev.qrp.model.Fit;
import dev.qrp.model.Outputs;
import dev.qrp.model.Predictor;
import dev.qrp.model.ShapeTable;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.IntList;
import dev.qrp.numeric.Logits;
import dev.qrp.numeric.Normal;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Pointwise confidence limits for the quantiles of any number of rows. The error of a row's
 * quantile is linear in the row, also between the fitted levels, so its variance is one quadratic
 * form.
 */
public final class RowLimits {
  private final Fit fit;
  private final Kernel kernel;
  private final double coverage;
  private final Optional<ShapeError> ofShape;

  private RowLimits(Fit fit, double coverage) {
    this.fit = fit;
    this.coverage = coverage;
    kernel = new Kernel(fit);
    ofShape = fit.shape().isLearnt() ? Optional.of(new ShapeError(fit)) : Optional.empty();
  }

  /** The predictor, with the limits that its outputs ask for. */
  public static Predictor added(Fit fit, Predictor predictor) {
    Outputs outputs = predictor.outputs();
    if (outputs.confidence() == 0) {
      return predictor;
    }
    RowLimits limits = new RowLimits(fit, outputs.confidence());
    return predictor.withLimits(
        IntStream.range(0, outputs.taus().length)
            .mapToObj(t -> limits.form(outputs.taus()[t], predictor.mixing()[t]))
            .toArray(double[][][]::new));
  }

  private double[][] form(double tau, double[] weights) {
    int[] levels = IntList.where(weights.length, k -> weights[k] != 0);
    if (Double.isNaN(weights[0]) || !Arrays.stream(levels).allMatch(fit.covariance()::has)) {
      return new double[0][];
    }
    int width = fit.coordinates().width();
    // A row's unit of position, as loadings; and the position's error on the mean row's quantiles
    // and on its own noise.
    double[] unit = new double[width];
    double[] onLevels = new double[weights.length];
    double[][] ofNoise = Arithmetic.zeros(width, width);
    if (ofShape.isPresent() && fit.grid().indexOf(tau) < 0) {
      ShapeTable table = fit.shapeTable();
      ShapeTable.Place place = table.place(Logits.of(tau));
      double[] gradient = new double[table.logits().length];
      table.addGradient(Logits.of(tau), 1, gradient, 0);
      Arrays.setAll(
          unit,
          j ->
              place.unit(
                  Arrays.stream(fit.coefficients()).mapToDouble(plane -> plane[j]).toArray()));
      Arithmetic.add(onLevels, ofShape.get().onLevels(gradient));
      double[] noise = ofShape.get().onNoise(gradient);
      Arrays.setAll(
          ofNoise,
          j ->
              Arithmetic.scaled(
                  unit[j] * Arithmetic.dot(noise, noise) * square(ofShape.get().degreesOfFreedom()),
                  unit));
    }
    Map<Integer, double[][]> factors = new TreeMap<>();
    for (int k :
        IntList.where(
            weights.length,
            k -> (weights[k] != 0 || onLevels[k] != 0) && fit.covariance().has(k))) {
      double[][] factor = Arithmetic.scaled(weights[k], fit.covariance().factors()[k]);
      if (onLevels[k] != 0) {
        double[] ofMean = kernel.onNoise(fit.shape().meanRow(), k);
        IntStream.range(0, width)
            .forEach(j -> Arithmetic.addScaled(factor[j], onLevels[k] * unit[j], ofMean));
      }
      factors.put(k, factor);
    }
    double[][] covariance = Arithmetic.zeros(width, width);
    factors.forEach(
        (k, left) ->
            factors.forEach(
                (l, right) ->
                    Arithmetic.add(
                        covariance,
                        Arithmetic.scaled(
                            kernel.noiseCovariance(k, l),
                            Arithmetic.product(left, Arithmetic.transpose(right))))));
    return Arithmetic.combine(1, studentised(covariance, levels[0]), 1, ofNoise);
  }

  private double square(double degrees) {
    return Math.pow(Normal.studentQuantile((1 + coverage) / 2, degrees), 2);
  }

  /**
   * Times the squared critical value. The part of a row's error that a coefficient with unusually
   * few degrees of freedom explains gets that one's value.
   */
  private double[][] studentised(double[][] covariance, int level) {
    double[] own = fit.covariance().degreesByColumn()[level];
    double usual =
        own.length == 0 ? fit.covariance().degreesOfFreedom()[level] : Recoding.median(own.clone());
    double[][] form = Arithmetic.scaled(square(usual), covariance);
    for (int at : IntList.where(own.length, at -> own[at] < usual / 2)) {
      double[] loadings = fit.loadingsOf(fit.covariance().columns()[at]);
      double[] shared = Arithmetic.times(covariance, loadings);
      double variance = Arithmetic.dot(shared, loadings);
      double more = variance > 0 ? (square(own[at]) - square(usual)) / variance : 0;
      IntStream.range(0, form.length)
          .forEach(j -> Arithmetic.addScaled(form[j], more * shared[j], shared));
    }
    return form;
  }
}
