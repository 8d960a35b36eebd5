package dev.qrp.exact;

import dev.qrp.matrix.Block;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Plane;
import dev.qrp.solver.Problem;
import dev.qrp.solver.Simplex;
import java.util.Arrays;

/** Whether doubles have digits enough for a proof to mean something. */
public final class Precision {
  /**
   * Residuals below this share of the fit's size are what printing to 15 digits leaves of an exact
   * fit.
   */
  private static final double PRINTING = 1e-14;

  /** Rows that count as tied may differ by this share of the scale that matters. */
  private static final double MOST_BLUR = 1e-6;

  /** The proof may be off by this share of the weight of a row on the plane. */
  private static final double MOST_WEIGHT_ERROR = 0.01;

  private Precision() {}

  /**
   * The largest real residual among the ties must be small beside the other residuals, beside the
   * fit, and beside the smaller responses, which are near 1 in working units.
   */
  static boolean settlesTies(double blur, Plane plane, Block pilot, Geometry geometry) {

    // Counted once each, since rounded predictors can leave a whole mass of rows just off the
    // plane.
    double[] distances =
        Arrays.stream(plane.residuals(pilot, geometry))
            .filter(residual -> !Plane.isTie(residual))
            .map(Math::abs)
            .sorted()
            .distinct()
            .toArray();
    double spread = distances.length == 0 ? 0 : distances[distances.length / 4];
    double size = geometry.size(plane.coefficients());
    return blur <= MOST_BLUR * Math.min(Math.min(1, size), spread > PRINTING * size ? spread : 1);
  }

  static boolean settlesWeights(double[] onPlane, Problem problem) {
    return Arrays.stream(onPlane)
        .allMatch(weight -> Simplex.weightResolution(problem) <= MOST_WEIGHT_ERROR * weight);
  }

  /** Whether the loss is no more than rounding error in the responses would give. */
  public static boolean fitsExactly(MeasuredPlane level, double weight, Geometry geometry) {
    return level.loss()
        <= weight * (PRINTING * geometry.size(level.plane().coefficients()) + Plane.LARGEST_TIE);
  }
}
