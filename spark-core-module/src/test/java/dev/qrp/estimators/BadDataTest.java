package dev.qrp.estimators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.common.InputException;
import dev.qrp.model.Fit;
import dev.qrp.testing.Data;
import java.util.Collections;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Data that cannot be fitted as they are get a message that names the cause. */
class BadDataTest {
  private static Data data() {
    Random random = new Random(1);
    return new Data()
        .with("y", Data.column(3000, i -> random.nextGaussian()))
        .with("x", Data.column(3000, i -> i % 100))
        .with("big", Data.column(3000, i -> i == 2500 ? Double.POSITIVE_INFINITY : i))
        .with("id", IntStream.range(0, 3000).mapToObj(i -> "c" + i).toList())
        .with("one", Collections.nCopies(3000, "a"))
        .with("g", IntStream.range(0, 3000).mapToObj(i -> i % 100 < 50 ? "a" : "b").toList());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "y ~ big; ; column \"big\" is Infinity",
        "y ~ log(x); ; log(x) is not a finite number where column \"x\" is 0",
        "log(y) ~ x; ; log(y) is not a finite",
        "y ~ x; y; must be finite and not negative",
        "y ~ id; ; limit of 2,000 categories",
        "y ~ bs(x, df = 90) * bs(y, df = 90); ; the limit is 2,000",
        "g ~ x; ; holds text",
        "y ~ bs(x, dff = 3); ; dff"
      })
  void isRefused(String formula, String weights, String message) {
    assertThatThrownBy(() -> data().weightedBy(weights == null ? "" : weights).fit(formula, 0.5))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void fewerRowsThanColumnsAreRefused() {
    assertThatThrownBy(() -> new Data().with("y", 1, 2).with("x", 3, 5).fit("y ~ x + I(x^2)", 0.5))
        .hasMessageContaining("3 columns but the data have only 2 rows");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "x + one; x; onea",
        "g * I(x >= 25); g + I(x >= 25); gb:I(x >= 25)TRUE",
        "piecewise(x, knots = c(10.2, 10.4), degree = 0); I(x > 10.3); piecewise"
      })
  void emptyColumnsAreNamedAndChangeNoLoss(String redundant, String plain, String named) {
    Fit fit = data().fit("y ~ " + redundant, 0.3);
    assertThat(fit.diagnostics().messages())
        .anyMatch(line -> line.contains("redundant") && line.contains(named));
    assertThat(fit.diagnostics().losses())
        .containsExactly(data().fit("y ~ " + plain, 0.3).diagnostics().losses(), within(1e-9));
  }

  @Test
  void levelsAreSortedAndFreedOfRepeats() {
    assertThat(data().fit("y ~ x", 0.9, 0.3, 0.1 + 0.2).taus()).containsExactly(0.3, 0.9);
  }
}
