package dev.qrp.numeric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NormalTest {
  /** R's qt. The last two lie on either side of the change of method. */
  @ParameterizedTest
  @CsvSource({
    "1e-20,Infinity,-9.26234009",
    "1e-20,30,-22.65887837",
    "2e-11,30,-10.05778668",
    "5e-12,30,-10.66513576"
  })
  void quantilesFarInTheTailAreRight(double probability, double degrees, double expected) {
    assertThat(Normal.studentQuantile(probability, degrees))
        .isCloseTo(expected, withinPercentage(0.001));
  }
}
