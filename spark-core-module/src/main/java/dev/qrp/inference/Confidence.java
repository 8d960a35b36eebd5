package dev.qrp.inference;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Normal;
import dev.qrp.numeric.Selection;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** The coverage wanted, and the simulation that finds critical values. */
public record Confidence(double coverage, int draws, long seed) implements Serializable {
  private static final int FEWEST_DRAWS = 100;

  public Confidence {
    coverage = Options.CONFIDENCE.checked(coverage);
    draws = Options.DRAWS.checked(draws);
    long needed = Math.max(FEWEST_DRAWS, Math.round(1 / (1 - coverage)));
    if (draws < needed) {
      throw InputException.of(
          "%d draws are too few for the confidence %s. Use at least %d.",
          draws, Text.plain(coverage), needed);
    }
  }

  /** The critical value for one estimate. */
  double pointwise(double degreesOfFreedom) {
    return Normal.studentQuantile((1 + coverage) / 2, degreesOfFreedom);
  }

  /** The critical value for a band, from each draw's largest studentised deviation. */
  double uniform(double[] suprema) {
    return Arithmetic.dot(suprema, suprema) == 0
        ? 0
        : Selection.ranked(
            suprema,
            Math.min(suprema.length, (int) Math.ceil(coverage * (suprema.length + 1))) - 1);
  }

  /** Whether no simulated path was as extreme as the data, so that p is only an upper bound. */
  public boolean isFloor(double pValue) {
    return pValue * (draws + 1) < 1.5;
  }

  /** The least possible p-value, rounded up so that it stays a bound. */
  public String floor() {
    return BigDecimal.ONE
        .divide(BigDecimal.valueOf(draws + 1L), new MathContext(2, RoundingMode.UP))
        .stripTrailingZeros()
        .toPlainString();
  }

  public static Confidence of(Settings settings) {
    return new Confidence(
        settings.get(Options.CONFIDENCE), settings.get(Options.DRAWS), settings.seed());
  }
}
