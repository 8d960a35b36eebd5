package dev.qrp.model;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * The margins that give a model's prediction intervals their coverage.
 *
 * @param rows those on which it was calibrated; 0 if it was not
 * @param coverages rising; none if it was not calibrated
 * @param margins infinite for a group with too few rows
 */
public record Calibration(
    long rows, double[] coverages, double[] margins, List<Warning> warnings, Side side)
    implements Serializable {
  public static final Calibration NONE =
      new Calibration(0, new double[0], new double[0], List.of(), Side.BOTH);

  /** A calibrated model has no other intervals, so that none is taken for guaranteed by mistake. */
  public Bracket bracket(LevelGrid grid, double asked) {
    double coverage = rounded(asked);
    if (coverages.length == 0) {
      return Bracket.plain(coverage);
    }
    Bracket quantiles = Bracket.uncalibrated(grid, coverage, side);
    int place = Arrays.binarySearch(coverages, coverage);
    if (place < 0) {
      throw InputException.of(
          "the model is calibrated for %s, not for %s. Conformalize it again with that coverage.",
          Text.list(Arrays.stream(coverages).mapToObj(Text::plain).toList()), Text.plain(coverage));
    }
    return quantiles.with(margins[place]);
  }

  /** Makes 1 − 0.1 − 0.1 the coverage 0.8. */
  public static double rounded(double coverage) {
    return Double.parseDouble(Text.number(coverage));
  }
}
