package dev.qrp.solver;

import dev.qrp.matrix.Recoding;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.Arrays;

/**
 * A row that is not data, with a slope of its own on each side. An L1 penalty has equal slopes. An
 * inequality has one slope of zero, and one that is infinite.
 *
 * @param slopeAbove the loss for each unit by which the response exceeds the fitted value
 * @param slopeBelow the loss for each unit by which it falls short
 */
public record ExtraRow(double[] design, double response, double slopeAbove, double slopeBelow)
    implements Serializable {
  /** The penalty slope · |z′γ|. */
  public static ExtraRow penalty(double[] design, double slope) {
    return new ExtraRow(design, 0, slope, slope);
  }

  /** The inequality z′γ ≥ 0. */
  public static ExtraRow notNegative(double[] design) {
    return new ExtraRow(design, 0, Double.POSITIVE_INFINITY, 0);
  }

  /** The same row in a design with more columns, and with its slopes multiplied. */
  public ExtraRow widened(int width, double factor) {
    return new ExtraRow(
        Arrays.copyOf(design, width), response, factor * slopeAbove, factor * slopeBelow);
  }

  /**
   * The same loss from a row whose reach is near 1, so that its weight bounds its rounding error.
   */
  ExtraRow normalised(Geometry geometry) {
    double scale = Recoding.unitScale(geometry.scoreLength(design));
    return new ExtraRow(
        Arithmetic.scaled(scale, design), scale * response, slopeAbove / scale, slopeBelow / scale);
  }

  ExtraRow capped(double steepest) {
    return new ExtraRow(
        design, response, Math.min(steepest, slopeAbove), Math.min(steepest, slopeBelow));
  }

  /** Whether a row of reach near 1 is on a plane, but for rounding. */
  public boolean liesOn(double[] coefficients, Geometry geometry) {
    return Math.abs(response - Arithmetic.dot(design, coefficients))
        <= geometry.tolerance(coefficients) + Plane.LARGEST_TIE;
  }

  /** The slope on the side where the row lies. */
  double slopeAt(double[] coefficients) {
    return response > Arithmetic.dot(design, coefficients) ? slopeAbove : slopeBelow;
  }

  double loss(double[] coefficients) {
    double residual = response - Arithmetic.dot(design, coefficients);
    return residual > 0 ? slopeAbove * residual : -slopeBelow * residual;
  }
}
