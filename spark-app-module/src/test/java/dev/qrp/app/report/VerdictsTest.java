package dev.qrp.app.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.inference.Confidence;
import dev.qrp.inference.ProcessTests;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VerdictsTest {
  /** The counts are of 2,000 paths and the data, at least as extreme as the data. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1 | 2 | 0.95 | rejected by KS (p ≤ 0.0005) and CvM (p = 0.001).",
        "300 | 162 | 0.95 | not rejected by KS (p = 0.15) or CvM (p = 0.081).",
        "172 | 32 | 0.95 | the tests disagree. CvM (p = 0.016) rejects it, and KS (p = 0.086) does"
            + " not.",
        "100 | 101 | 0.95 | the tests disagree. KS (p = 0.05) rejects it, and CvM (p = 0.0505) does"
            + " not.",
        "172 | 32 | 0.9 | rejected by KS (p = 0.086) and CvM (p = 0.016)."
      })
  void aVerdictAgreesWithTheNumbersBesideIt(int ks, int cvm, double coverage, String words) {
    assertThat(
            Verdicts.of(
                "Null",
                new ProcessTests.Outcome(1, ks / 2001.0, 1, cvm / 2001.0, Optional::empty),
                new Confidence(coverage, 2000, 1)))
        .isEqualTo("Null: " + words);
  }

  @ParameterizedTest
  @CsvSource({"100, 0.01", "299, 0.0034", "999, 0.001", "100000, 0.00001"})
  void theLeastPValueIsRoundedUp(int draws, String bound) {
    Confidence confidence = new Confidence(0.5, draws, 1);
    assertThat(confidence.floor()).isEqualTo(bound);
    assertThat(confidence.isFloor(1.0 / (draws + 1))).isTrue();
    assertThat(confidence.isFloor(2.0 / (draws + 1))).isFalse();
  }
}
