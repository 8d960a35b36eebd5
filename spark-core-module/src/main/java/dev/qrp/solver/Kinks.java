package dev.qrp.solver;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.BoxQuadratic;
import java.util.stream.IntStream;

/**
 * The extra rows of a problem. One may weigh as much as thousands of data rows, so near its kink
 * the gradient says nothing about where the optimum is. The gradient that does is that of a
 * proximal Newton step: with the data's loss taken as a quadratic of curvature κΣ, the weights t
 * that count as below minimise ½‖g + Σ tⱼzⱼ‖² + κ Σ tⱼrⱼ, in the metric Σ⁻¹.
 *
 * <p>This only guides the search. No proof rests on it.
 */
public final class Kinks {
  private static final double LARGEST_PULL = 1e100;

  private final int[] places;
  private final Block extra;
  private final Geometry geometry;
  private final BoxQuadratic dual;

  /** The residuals are those of the problem's rows. */
  public Kinks(Problem problem, double[] residuals) {
    places = problem.extraRows();
    extra = problem.rows().select(places);
    geometry = problem.geometry();
    dual =
        new BoxQuadratic(
            IntStream.range(0, places.length)
                .mapToObj(j -> extra.design().times(geometry.solve(extra.design().row(j))))
                .toArray(double[][]::new),
            extra.weights(),
            weightsBelow(residuals));
  }

  /** κ: the density at zero of the data's residuals, times their weight. */
  public static double curvature(Block rows, double[] residuals) {
    double weight = 0;
    double reach = 0;
    int count = 0;
    for (int i = 0; i < residuals.length; i++) {
      if (rows.isData(i)) {
        weight += rows.weights()[i];
        reach += rows.weights()[i] * rows.reach()[i];
        count++;
      }
    }
    double held = weight * Math.min(0.3, Math.max(0.05, 2.0 * rows.design().width() / count));
    NearZone zone = NearZone.around(rows, residuals, held, 0);
    return count == 0
        ? 0
        : held * (1 / zone.upper() + 1 / Math.abs(zone.lower())) / 2 * weight / reach;
  }

  /**
   * The gradient with each extra row counted below by its weight t. Without any, it is as given.
   */
  public double[] settle(double[] gradient, double[] residuals, double curvature) {
    if (places.length == 0) {
      return gradient;
    }
    double[] settled = gradient.clone();
    extra.design().addTransposeTimes(Arithmetic.scaled(-1, weightsBelow(residuals)), settled);
    double[] linear = extra.design().times(geometry.solve(settled));
    for (int j = 0; j < linear.length; j++) {
      double residual = residuals[places[j]];
      linear[j] +=
          residual == 0
              ? 0
              : Math.copySign(Math.min(LARGEST_PULL, Math.abs(curvature * residual)), residual);
    }
    extra.design().addTransposeTimes(dual.minimise(linear), settled);
    return settled;
  }

  private double[] weightsBelow(double[] residuals) {
    return IntStream.range(0, places.length)
        .mapToDouble(j -> residuals[places[j]] < 0 ? extra.weights()[j] : 0)
        .toArray();
  }
}
