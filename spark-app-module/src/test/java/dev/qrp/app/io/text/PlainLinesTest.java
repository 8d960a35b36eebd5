package dev.qrp.app.io.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PlainLinesTest {
  /** Every other case is cut from the exact midpoint of two doubles. */
  @Test
  void aNumberHasTheBitsThatJavaGivesIt() {
    Random random = new Random(1);
    for (int trial = 0; trial < 200_000; trial++) {
      double value = random.nextGaussian() * Math.pow(10, random.nextInt(26) - 7);
      String text =
          new BigDecimal(value)
              .add(new BigDecimal(trial % 2 * Math.ulp(value) / 2))
              .round(new MathContext(1 + random.nextInt(20)))
              .toPlainString();
      assertThat(PlainLines.number("," + text, 1, text.length() + 1))
          .as(text)
          .isEqualTo(Double.parseDouble(text));
    }
  }
}
