package dev.qrp.app.report;

import dev.qrp.common.Text;
import dev.qrp.inference.Confidence;
import dev.qrp.inference.ProcessTests;
import java.math.BigDecimal;
import java.math.MathContext;

/** Simulated p-values, and what they say, in words. */
public final class Verdicts {
  private Verdicts() {}

  /** Each test has its own verdict, since either alone has the stated size. */
  static String of(String hypothesis, ProcessTests.Outcome outcome, Confidence confidence) {
    // 1 − 0.9 falls just short of 0.1 in doubles.
    double size = 1 - confidence.coverage() + 1e-12;
    String ks = "KS (" + pValue(outcome.ksP(), confidence, size) + ")";
    String cvm = "CvM (" + pValue(outcome.cvmP(), confidence, size) + ")";
    boolean byKs = outcome.ksP() <= size;
    if (byKs == (outcome.cvmP() <= size)) {
      return hypothesis
          + (byKs ? ": rejected by " + ks + " and " : ": not rejected by " + ks + " or ")
          + cvm
          + ".";
    }
    return Text.format(
        "%s: the tests disagree. %s rejects it, and %s does not.",
        hypothesis, byKs ? ks : cvm, byKs ? cvm : ks);
  }

  /** Two digits, or more where rounding would carry it to the other side of the test's size. */
  private static String pValue(double value, Confidence confidence, double size) {
    if (confidence.isFloor(value)) {
      return "p ≤ " + confidence.floor();
    }
    double shown = value;
    for (int digits = 2; digits < 9; digits++) {
      shown = new BigDecimal(value, new MathContext(digits)).doubleValue();
      if ((shown <= size) == (value <= size)) {
        break;
      }
    }
    return "p = " + Text.plain(shown);
  }
}
