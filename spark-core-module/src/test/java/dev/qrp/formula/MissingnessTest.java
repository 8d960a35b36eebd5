package dev.qrp.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.qrp.testing.Data;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rows that are kept are those of R's model.frame. */
class MissingnessTest {
  private static final double NA = Double.NaN;
  private static final Data ROWS =
      new Data()
          .with("y", 1, 2, 3, 4, 5, 6)
          .with("k", 0, 0, 1, 1, NA, 1)
          .with("z", NA, 2, NA, 3, 4, 5);

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "y ~ ifelse(k == 1, z, 0); 1 2 4 6",
        "y ~ ifelse(k == 1, z, 0) + z; 2 4 6",
        "y ~ ns(ifelse(k == 1, z, 0), df = 1); 1 2 4 6",
        "y ~ ifelse(k == 1, ifelse(z > 3, 'high', 'low'), 'none'); 1 2 4 6",
        "y ~ I(z %in% c(2, 3)); 1 2 3 4 5 6",
        "y ~ I(k == 1 & z > 3); 1 2 4 6",
        "y ~ I(k == 1 | z > 3); 2 3 4 5 6",
        "ifelse(k == 1, z, y) ~ 1; 1 2 4 6"
      })
  void aValueThatIsNotUsedMayBeMissing(String formula, String kept) {
    double[] expected = Stream.of(kept.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
    assertThat(ROWS.spec(formula).rowsToFit(ROWS.frame()).numbers("y")).containsExactly(expected);
    assertThat(ROWS.design(formula).block(ROWS.frame()).rows()).isEqualTo(expected.length);
  }

  @Test
  void aValueThatIsUndefinedIsStillRefused() {
    assertThatThrownBy(() -> ROWS.design("y ~ ifelse(k == 1, log(z - 4), 0)"))
        .hasMessageContaining("log(z - 4)");
  }
}
