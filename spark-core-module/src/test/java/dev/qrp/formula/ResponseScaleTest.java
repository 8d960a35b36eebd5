package dev.qrp.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.qrp.testing.Data;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ResponseScaleTest {
  private static ResponseScale of(String response) {
    return ResponseScale.of(new Data().with("y", 1).spec(response + " ~ 1"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "log(y / (1 - y))",
        "-log((1 - y) / y)",
        "log2((y + 1) / (3 - 2 * y))",
        "I((y^-0.5 - 1) / -0.5)",
        "I(-log(1 - y))",
        "I(y^1.5)"
      })
  void aRisingTransformationIsUndone(String response) {
    ResponseScale scale = of(response);
    double[] values = {1e-6, 0.2, 0.5, 0.999};
    double[] transformed = scale.apply(values);
    assertThat(transformed).isSorted();
    assertThat(scale.undo(transformed)).containsExactly(values, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "log((1 - y) / y)",
        "I(y^-0.5)",
        "I(y^2)",
        "I(y / (1 - y))",
        "log((y - 1) / (y - 2))",
        "I(-y)",
        "log(y * y / (1 - y))"
      })
  void anyOtherIsRefused(String response) {
    assertThatThrownBy(() -> of(response)).hasMessageContaining("not a rising");
  }

  @Test
  void aThresholdBeyondTheDomainIsBeyondEveryQuantile() {
    assertThat(of("log(y / (1 - y))").apply(new double[] {2})[0])
        .isEqualTo(Double.POSITIVE_INFINITY);
    assertThat(of("log(y / (1 - y))").apply(new double[] {-1})[0])
        .isEqualTo(Double.NEGATIVE_INFINITY);
  }
}
