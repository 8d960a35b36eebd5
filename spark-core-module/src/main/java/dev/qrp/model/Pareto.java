package dev.qrp.model;

import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.Arrays;

/**
 * A generalised Pareto law for the excesses over a threshold: a share exp(−t) of them pass
 * σ(exp(ξt) − 1)/ξ.
 *
 * @param scale σ; 0 for a tail that is a point mass
 * @param index ξ
 * @param rows the effective number of excesses
 */
public record Pareto(double scale, double index, double rows) implements Serializable {
  public static final Pareto FLAT = new Pareto(0, 0, 0);

  /**
   * The standard deviation of a normal prior for ξ about 0. It only matters below about 50
   * excesses.
   */
  private static final double INDEX_PRIOR = 0.35;

  /** The information grows without limit as ξ nears −1/2, and samples do not live up to that. */
  private static final double LEAST_REGULAR = -0.1;

  /**
   * Zhang and Stephens's (2009) posterior mean of θ = ξ/σ, from rising excesses with weights that
   * add up to their effective number.
   */
  public static Pareto of(double[] excesses, double[] weights) {
    double rows = Arithmetic.sum(weights);
    int quartile = 0;
    for (double passed = weights[0]; passed < rows / 4; passed += weights[quartile]) {
      quartile++;
    }
    int count = (int) Math.min(400, 20 + 2 * Math.sqrt(rows));
    double[] thetas = new double[count];
    double[] posterior = new double[count];
    for (int j = 0; j < count; j++) {
      thetas[j] =
          (Math.sqrt(count / (j + 0.5)) - 1) / (3 * excesses[quartile])
              - 1 / excesses[excesses.length - 1];
      Pareto best = given(thetas[j], excesses, weights, rows);
      posterior[j] =
          -rows * (Math.log(best.scale) + best.index) - Math.pow(best.index / INDEX_PRIOR, 2) / 2;
    }
    double greatest = Arrays.stream(posterior).max().orElseThrow();
    Arrays.setAll(posterior, j -> Math.exp(posterior[j] - greatest));
    return given(
        Arithmetic.dot(posterior, thetas) / Arithmetic.sum(posterior), excesses, weights, rows);
  }

  /** The likeliest law with the ratio θ. */
  private static Pareto given(double theta, double[] excesses, double[] weights, double rows) {
    double scale = 0;
    for (int i = 0; i < excesses.length; i++) {
      scale +=
          weights[i] / rows * (theta == 0 ? excesses[i] : Math.log1p(theta * excesses[i]) / theta);
    }
    return new Pareto(scale, theta * scale, rows);
  }

  public double excess(double t) {
    return scale * (Math.abs(index) < 1e-9 ? t : Math.expm1(index * t) / index);
  }

  /** The error of {@link #excess}, as weights on two independent standard normals. */
  public double[] noise(double t) {
    double xi = Math.max(LEAST_REGULAR, index);
    double each = rows / ((1 + xi) * (1 + 2 * xi));
    double byIndex =
        Math.abs(index) < 1e-5
            ? scale * t * t / 2
            : (scale * t * Math.exp(index * t) - excess(t)) / index;
    // Per row, the information about (log σ, ξ) is [1 + ξ, 1; 1, 2] / ((1 + ξ)(1 + 2ξ)).
    return scale == 0
        ? new double[2]
        : new double[] {
          excess(t) / Math.sqrt(each * (1 + xi)),
          (byIndex - excess(t) / (1 + xi))
              / Math.sqrt(each * (2 - 1 / (1 + xi)) + 1 / (INDEX_PRIOR * INDEX_PRIOR))
        };
  }
}
