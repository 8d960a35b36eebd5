package dev.qrp.solver;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;

/**
 * The fit γ + εδ to responses y + εu, where u is each row's jitter and ε is infinitely small.
 *
 * <p>The perturbed problem has no ties, so the simplex method cannot cycle, and even when half of
 * the rows lie on γ only a few are near γ + εδ. Its optimum is an optimum of the true problem.
 */
public final class Plane implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Stands for ε. */
  static final double EPSILON = 0x1p-400;

  public static final double LARGEST_TIE = 0x1p-200;

  /** A real residual below this counts as a tie, so that it is never taken for a multiple of ε. */
  static final double SMALLEST_RESIDUAL = 0x1p-199;

  /** Two units in the last place: one for the coefficients, and one for the row's own numbers. */
  private static final double ROW_ROUNDING = 0x1p-51;

  private static final double COARSEST_ROUNDING = 0x1p-39;

  /** What a refined solve leaves of a large coefficient in one that should be zero. */
  private static final double SOLVE_ROUNDING = 1e-27;

  private final double[] coefficients;
  private final double[] tieBreak;

  /** Times Σ |zⱼγⱼ|, the residual up to which a row lies on γ. */
  private final double rowRounding;

  /** A residual up to this size is a tie whatever its row. */
  final double floor;

  public Plane(double[] coefficients, double[] tieBreak) {
    this(coefficients, tieBreak, ROW_ROUNDING, SMALLEST_RESIDUAL);
  }

  private Plane(double[] coefficients, double[] tieBreak, double rowRounding, double floor) {
    this.floor = floor;
    this.coefficients = coefficients;
    this.tieBreak = tieBreak;
    this.rowRounding = rowRounding;
  }

  public static Plane zero(int width) {
    return new Plane(new double[width], new double[width]);
  }

  /** Whether a residual from {@link #residuals} belongs to a row that lies on γ. */
  public static boolean isTie(double residual) {
    return Math.abs(residual) < LARGEST_TIE;
  }

  public double[] coefficients() {
    return coefficients;
  }

  public double[] tieBreak() {
    return tieBreak;
  }

  Plane movedTo(double[] newCoefficients, double[] newTieBreak) {
    return new Plane(newCoefficients, newTieBreak, rowRounding, floor);
  }

  /**
   * The same plane with wider ties, for rows that differ so little that a search circles among
   * them.
   */
  public Plane coarser() {
    return new Plane(coefficients, tieBreak, Math.min(COARSEST_ROUNDING, 8 * rowRounding), floor);
  }

  /**
   * The same plane for differences of rows, which carry the rounding of responses of the given
   * size.
   */
  public Plane amongDifferences(double size) {
    return new Plane(
        coefficients,
        tieBreak,
        COARSEST_ROUNDING,
        Math.min(0x1p-24, 0x1p-42 * size) + SMALLEST_RESIDUAL);
  }

  /** Whether the step to another plane is no more than a few rounding errors. */
  public boolean barelyDiffers(Plane other, Geometry geometry) {
    return geometry.size(Arithmetic.combine(1, coefficients, -1, other.coefficients))
        <= 64 * rowRounding * geometry.size(coefficients);
  }

  /** The plane the given share of the way to another. */
  public Plane towards(Plane other, double share) {
    return other.movedTo(
        Arithmetic.combine(
            1, coefficients, share, Arithmetic.combine(1, other.coefficients, -1, coefficients)),
        Arithmetic.combine(1 - share, tieBreak, share, other.tieBreak));
  }

  public double[] residuals(Block block, Geometry geometry) {
    double[] residuals = new double[block.rows()];
    residuals(block, geometry, residuals);
    return residuals;
  }

  /** Writes y − z′γ, or ε(u − z′δ) for a row on γ, or exactly 0 for a row on both. */
  public void residuals(Block block, Geometry geometry, double[] target) {
    int rows = block.rows();
    System.arraycopy(block.response(), 0, target, 0, rows);
    block.design().addTimes(coefficients, -1, target);
    double size = geometry.size(coefficients);
    double tolerance = geometry.tolerance(coefficients);
    double tieTolerance = geometry.tolerance(tieBreak);
    double[] reach = block.reach();
    for (int i = 0; i < rows; i++) {
      if (Math.abs(target[i]) <= tolerance * reach[i] + floor) {
        target[i] = exact(block, i, size, tieTolerance);
      }
    }
  }

  /** One row's entry of {@link #residuals}, given y − z′γ in plain arithmetic. */
  double settled(Block block, int row, double plain, Geometry geometry) {
    return Math.abs(plain) > geometry.tolerance(coefficients) * block.reach()[row] + floor
        ? plain
        : exact(block, row, geometry.size(coefficients), geometry.tolerance(tieBreak));
  }

  private double exact(Block block, int row, double size, double tieTolerance) {
    double residual = realResidual(block, row);
    if (!(Math.abs(residual) <= rounding(block, row, size))) {
      return residual;
    }
    double gap = tieGap(block, row);
    return Math.abs(gap) <= tieTolerance * block.reach()[row] ? 0 : EPSILON * gap;
  }

  /** y − z′γ, whether or not it counts as a tie. */
  public double realResidual(Block block, int row) {
    return block.design().residual(row, block.response()[row], coefficients);
  }

  /**
   * The residual up to which a row lies on γ. It depends on no other row. The size is that of γ.
   */
  double rounding(Block block, int row, double size) {
    // Extra rows depend on one another where a curve is straight, but only up to their rounding.
    return (block.isData(row) ? rowRounding : COARSEST_ROUNDING)
            * block.design().magnitude(row, coefficients)
        + SOLVE_ROUNDING * size * block.reach()[row]
        + floor;
  }

  /** u − z′δ. */
  double tieGap(Block block, int row) {
    return block.jitter()[row] - block.design().dot(row, tieBreak);
  }
}
