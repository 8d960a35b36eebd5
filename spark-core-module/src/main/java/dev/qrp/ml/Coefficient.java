package dev.qrp.ml;

import dev.qrp.inference.Interval;
import java.util.List;

/**
 * One coefficient at one level, with its pointwise interval and its band.
 *
 * @param pValue for zero at that level alone
 * @param df the degrees of freedom of the interval and the p-value; infinite for the normal
 *     distribution
 */
public record Coefficient(
    String term,
    double tau,
    double estimate,
    double stdError,
    double lower,
    double upper,
    double bandLower,
    double bandUpper,
    double pValue,
    double df)
    implements Estimate {
  /**
   * Internal.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has this tag.
  public static List<Coefficient> rows(List<String> names, double[] taus, Interval[][] intervals) {
    return Interval.rows(
        intervals,
        (row, k, at) ->
            new Coefficient(
                names.get(row),
                taus[k],
                at.estimate(),
                at.error(),
                at.lower(),
                at.upper(),
                at.bandLower(),
                at.bandUpper(),
                at.pValue(),
                at.degrees()));
  }
}
