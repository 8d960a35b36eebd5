package dev.qrp.model;

import dev.qrp.basis.BSplines;
import dev.qrp.basis.Basis;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The fitted levels, and the process between them: straight lines, or the least-squares projection
 * on cubic B-splines in τ of Volgushev, Chao and Cheng (2019).
 *
 * @param projection the number of B-splines, or 0 for straight lines
 */
public record LevelGrid(double[] taus, int projection) implements Serializable {
  private static final double SAME_LEVEL = 1e-12;

  public int size() {
    return taus.length;
  }

  /** The place of a fitted level, or −1. */
  public int indexOf(double tau) {
    return IntStream.range(0, taus.length)
        .filter(k -> Math.abs(taus[k] - tau) <= SAME_LEVEL)
        .findFirst()
        .orElse(-1);
  }

  /** As {@link #indexOf}, but a level that was not fitted is refused. */
  public int placeOf(double tau) {
    if (indexOf(tau) < 0) {
      throw InputException.of(
          "%s is not one of the fitted %s. A prediction takes any level.",
          Text.number(tau), Text.levels(Arrays.stream(taus).boxed().toList()));
    }
    return indexOf(tau);
  }

  /** The weights on the fitted levels that give the process at τ. */
  public double[] weights(double tau) {
    if (!(tau >= taus[0] - SAME_LEVEL && tau <= taus[taus.length - 1] + SAME_LEVEL)) {
      throw InputException.of(
          "the level %s is outside the fitted range, %s to %s. Fit again with wider levels.",
          Text.number(tau), Text.plain(taus[0]), Text.plain(taus[taus.length - 1]));
    }
    double[] weights = new double[taus.length];
    if (indexOf(tau) >= 0) {
      weights[indexOf(tau)] = 1;
    } else if (projection > 0) {
      return smoother(new double[] {tau})[0];
    } else {
      int above = -Arrays.binarySearch(taus, tau) - 1;
      weights[above] = (tau - taus[above - 1]) / (taus[above] - taus[above - 1]);
      weights[above - 1] = 1 - weights[above];
    }
    return weights;
  }

  /** For each of the given levels, the weights on the fitted ones of the projection there. */
  public double[][] smoother(double[] at) {
    // Gram–Schmidt on the fitted levels gives B = QR; the same steps at the others give B(at)R⁻¹.
    double[][] fitted = Arithmetic.transpose(splines(taus));
    double[][] wanted = Arithmetic.transpose(splines(at));
    double[][] weights = new double[at.length][taus.length];
    for (int j = 0; j < projection; j++) {
      for (int earlier = 0; earlier < j; earlier++) {
        double share = Arithmetic.dot(fitted[earlier], fitted[j]);
        Arithmetic.addScaled(fitted[j], -share, fitted[earlier]);
        Arithmetic.addScaled(wanted[j], -share, wanted[earlier]);
      }
      double length = Math.sqrt(Arithmetic.dot(fitted[j], fitted[j]));
      if (!(length > 1e-8)) {
        throw InputException.of(
            "the levels are too uneven for a projection on %d B-splines. Use fewer.", projection);
      }
      fitted[j] = Arithmetic.scaled(1 / length, fitted[j]);
      wanted[j] = Arithmetic.scaled(1 / length, wanted[j]);
      for (int k = 0; k < at.length; k++) {
        Arithmetic.addScaled(weights[k], wanted[j][k], fitted[j]);
      }
    }
    return weights;
  }

  private double[][] splines(double[] at) {
    double[] breaks =
        IntStream.rangeClosed(0, projection - 3)
            .mapToDouble(j -> taus[j * (taus.length - 1) / (projection - 3)])
            .toArray();
    Basis splines = new BSplines(3, breaks, false);
    int[] columns = new int[splines.slots()];
    double[] values = new double[splines.slots()];
    double[][] rows = new double[at.length][projection];
    for (int k = 0; k < at.length; k++) {
      splines.evaluate(at[k], 0, columns, values);
      rows[k][0] = 1;
      for (int slot = 0; slot < columns.length; slot++) {
        rows[k][columns[slot] + 1] += values[slot];
      }
    }
    return rows;
  }

  /**
   * The places of the fitted levels nearest to 0.1, 0.5 and 0.9, or else of the first, the middle
   * and the last.
   */
  public static int[] someLevels(double[] taus) {
    int[] usual =
        DoubleStream.of(0.1, 0.5, 0.9)
            .mapToInt(
                wanted ->
                    IntStream.range(0, taus.length)
                        .boxed()
                        .min(Comparator.comparingDouble(k -> Math.abs(taus[k] - wanted)))
                        .orElseThrow())
            .distinct()
            .toArray();
    return usual.length == 3
        ? usual
        : IntStream.of(0, taus.length / 2, taus.length - 1).distinct().toArray();
  }
}
