package dev.qrp.inference;

import dev.qrp.model.Fit;
import dev.qrp.model.Particulars;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Puts an endogenous coefficient's weak-instrument set in place of its interval, at the levels
 * where the fit chose that.
 */
public final class SetIntervals {
  public static final String LOWER = "set-lower";
  public static final String UPPER = "set-upper";
  public static final String CONFIDENCE = "set-confidence";

  /** For zero. It is NaN where the usual interval serves. */
  public static final String P_VALUE = "set-p";

  private SetIntervals() {}

  /** At another confidence the errors serve, which were raised to hold the set. */
  static Interval[] applied(Fit fit, Confidence confidence, int column, Interval[] usual) {
    Map<String, double[]> own =
        fit.particulars().measures().stream()
            .filter(
                measure ->
                    measure.name().startsWith("set-")
                        && measure.term().equals(fit.design().names().get(column)))
            .collect(Collectors.toMap(Particulars.Measure::name, Particulars.Measure::values));
    double[] none = {Double.NaN};
    double[] pValues = own.getOrDefault(P_VALUE, none);
    if (own.getOrDefault(CONFIDENCE, none)[0] != confidence.coverage()
        || pValues.length != usual.length) {
      return usual;
    }
    return IntStream.range(0, usual.length)
        .mapToObj(
            k ->
                Double.isNaN(pValues[k])
                    ? usual[k]
                    : usual[k].replacedBy(
                        own.getOrDefault(LOWER, none)[k],
                        own.getOrDefault(UPPER, none)[k],
                        pValues[k]))
        .toArray(Interval[]::new);
  }
}
