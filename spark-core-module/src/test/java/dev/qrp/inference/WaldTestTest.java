package dev.qrp.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import org.apache.commons.math3.distribution.TDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WaldTestTest {
  private static final double UNITS = 1e9;

  @Test
  void oneEstimateHasStudentsPValue() {
    WaldTest test =
        WaldTest.Reference.ofIndependentRows(new double[][] {{12}}, new double[] {0.9}, 200, 1)
            .test(2.1 * 2.1, 1);

    assertThat(test.pValue())
        .isCloseTo(2 * new TDistribution(12).cumulativeProbability(-2.1), within(1e-9));
  }

  /** Two terms at three levels, which share one estimated variance or have one each. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void hasItsSizeWhetherTheLevelsAreCloseOrFarApart(boolean close) {
    int degrees = 20;
    double[] each = {degrees, degrees, degrees};
    double[] taus = close ? new double[] {0.499, 0.5, 0.501} : new double[] {0.01, 0.5, 0.99};
    WaldTest.Reference reference =
        WaldTest.Reference.ofIndependentRows(new double[][] {each, each}, taus, UNITS, 6);
    SplittableRandom random = new SplittableRandom(3);
    int draws = 40_000;
    int rejected = 0;
    for (int draw = 0; draw < draws; draw++) {
      double wald = 0;
      double variance = 1;
      for (int level = 0; level < taus.length; level++) {
        variance = close && level > 0 ? variance : chiSquare(degrees, random) / degrees;
        wald += chiSquare(2, random) / variance;
      }
      rejected += reference.test(wald, 6).pValue() < 0.05 ? 1 : 0;
    }

    assertThat((double) rejected / draws).isBetween(0.045, 0.058);
  }

  private static double chiSquare(int degrees, SplittableRandom random) {
    double sum = 0;
    for (int i = 0; i < degrees; i++) {
      sum += Math.pow(random.nextGaussian(), 2);
    }
    return sum;
  }
}
