package dev.qrp.model;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;

/**
 * A prediction interval: two quantiles, each moved outwards by a margin.
 *
 * @param taus the lower and the upper level
 * @param margin empty for the plain quantiles
 */
public record Bracket(double coverage, double[] taus, double[] margin, Side side)
    implements Serializable {
  /** The central quantiles. */
  static Bracket plain(double coverage) {
    return new Bracket(coverage, central(coverage), new double[0], Side.BOTH);
  }

  void checkInside(LevelGrid grid) {
    if (taus[0] < grid.taus()[0] || taus[1] > grid.taus()[grid.size() - 1]) {
      throw InputException.of(
          "the interval %s needs the levels %s and %s, and the fitted range is %s to %s. Fit wider"
              + " levels, or conformalize the model.",
          Text.plain(coverage),
          Text.plain(taus[0]),
          Text.plain(taus[1]),
          Text.plain(grid.taus()[0]),
          Text.plain(grid.taus()[grid.size() - 1]));
    }
  }

  /**
   * The fitted levels nearest to those that the coverage calls for. A margin makes up for any
   * difference.
   */
  public static Bracket uncalibrated(LevelGrid grid, double coverage, Side side) {
    double[] fitted = grid.taus();
    double[] central = central(coverage);
    double one = side == Side.UPPER ? coverage : Calibration.rounded(1 - coverage);
    return new Bracket(
        coverage,
        Arrays.stream(side == Side.BOTH ? central : new double[] {one, one})
            .map(tau -> Math.max(fitted[0], Math.min(fitted[fitted.length - 1], tau)))
            .toArray(),
        new double[0],
        side);
  }

  private static double[] central(double coverage) {
    if (!(coverage > 0 && coverage < 1)) {
      throw InputException.of(
          "the coverage %s is outside (0, 1). Write 0.9 for 90%%.", Text.number(coverage));
    }
    BigDecimal tail =
        BigDecimal.ONE.subtract(BigDecimal.valueOf(coverage)).divide(BigDecimal.valueOf(2));
    return new double[] {tail.doubleValue(), BigDecimal.ONE.subtract(tail).doubleValue()};
  }

  /** The levels of several brackets, two for each. */
  public static double[] levels(List<Bracket> brackets) {
    return brackets.stream().flatMapToDouble(each -> Arrays.stream(each.taus)).toArray();
  }

  Bracket with(double newMargin) {
    return new Bracket(coverage, taus, new double[] {newMargin}, side);
  }

  public boolean isCalibrated() {
    return margin.length > 0;
  }

  /**
   * The ends for a row's two quantiles. With a discrete response, many rows lie exactly a margin
   * away, and rounding must not put them outside. Ends that pass each other meet in the middle.
   */
  public double[] ends(double lower, double upper) {
    if (!isCalibrated()) {
      return new double[] {lower, upper};
    }
    double moved =
        margin[0]
            + 4
                * Math.ulp(
                    Math.max(Math.abs(margin[0]), Math.max(Math.abs(lower), Math.abs(upper))));
    double middle = lower / 2 + upper / 2;
    return side != Side.BOTH
        ? new double[] {
          side.has(0) ? lower - moved : Double.NEGATIVE_INFINITY,
          side.has(1) ? upper + moved : Double.POSITIVE_INFINITY
        }
        : new double[] {Math.min(middle, lower - moved), Math.max(middle, upper + moved)};
  }
}
