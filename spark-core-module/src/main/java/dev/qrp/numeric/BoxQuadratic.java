package dev.qrp.numeric;

import java.util.Arrays;

/**
 * Minimises ½t′Ht + c′t over 0 ≤ t ≤ u, by the active-set method with principal pivots. Each call
 * starts from the last one's minimiser.
 */
public final class BoxQuadratic {
  /** Added to H's diagonal as a share of it, because H may be singular. */
  private static final double RIDGE = 1e-8;

  /** Maps (Ht on the free variables, t on the others) to (t on the free ones, Ht on the others). */
  private final double[][] tableau;

  private final double[] limits;
  private final double[] point;
  private final boolean[] free;

  /** Each variable starts at one of its bounds. The matrix is overwritten. */
  public BoxQuadratic(double[][] curvature, double[] limits, double[] start) {
    tableau = curvature;
    this.limits = limits;
    point = start.clone();
    free = new boolean[limits.length];
    for (int j = 0; j < limits.length; j++) {
      tableau[j][j] *= 1 + RIDGE;
    }
  }

  /** The result is inside the box, even if rounding keeps it from the minimum. */
  public double[] minimise(double[] linear) {
    double[] known = new double[point.length];
    for (int step = 0; step < 4 * point.length + 20; step++) {
      Arrays.setAll(known, j -> free[j] ? -linear[j] : point[j]);
      double[] solved = Arithmetic.times(tableau, known);
      int blocked = moveTowards(solved);
      int changed = blocked >= 0 ? blocked : mostPulled(solved, linear);
      if (changed < 0) {
        break;
      }
      pivot(changed);
    }
    return point.clone();
  }

  /** Moves the free variables until one meets a bound, and returns that one or −1. */
  private int moveTowards(double[] target) {
    double share = 1;
    int blocked = -1;
    for (int j = 0; j < point.length; j++) {
      if (free[j] && (target[j] < 0 || target[j] > limits[j])) {
        double room = (clamp(target[j], j) - point[j]) / (target[j] - point[j]);
        blocked = room <= share ? j : blocked;
        share = Math.min(share, room);
      }
    }
    for (int j = 0; j < point.length; j++) {
      if (free[j]) {
        point[j] = clamp(j == blocked ? target[j] : point[j] + share * (target[j] - point[j]), j);
      }
    }
    return blocked;
  }

  private double clamp(double value, int variable) {
    return value > 0 ? Math.min(limits[variable], value) : 0;
  }

  /** The variable on a bound that gains most by leaving it, or −1. */
  private int mostPulled(double[] products, double[] linear) {
    int most = -1;
    double best = 0;
    for (int j = 0; j < point.length; j++) {
      double pull = (products[j] + linear[j]) * (point[j] > 0 ? 1 : -1);
      if (!free[j] && pull > RIDGE * Math.abs(linear[j]) && pull * pull > best * tableau[j][j]) {
        best = pull * pull / tableau[j][j];
        most = j;
      }
    }
    return most;
  }

  private void pivot(int variable) {
    double inverse = 1 / tableau[variable][variable];
    double[] line = Arithmetic.scaled(-inverse, tableau[variable]);
    line[variable] = inverse;
    for (int i = 0; i < tableau.length; i++) {
      double entry = tableau[i][variable];
      tableau[i][variable] = 0;
      Arithmetic.addScaled(tableau[i], entry, line);
    }
    tableau[variable] = line;
    free[variable] = !free[variable];
  }
}
