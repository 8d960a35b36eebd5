package dev.qrp.data;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.testing.Data;
import org.junit.jupiter.api.Test;

class FrameTest {
  @Test
  void aWideFrameRemembersItsLastKeyAlone() {
    Frame frame = new Data().withColumns(new double[1][20]).frame();
    assertThat(frame.remembered(1, () -> new double[] {1})).containsExactly(1);
    assertThat(frame.withKeys(new long[1], new long[0]).remembered(1, () -> new double[] {2}))
        .containsExactly(1);
    assertThat(frame.remembered(2, () -> new double[] {3})).containsExactly(3);
    assertThat(frame.select(new int[] {0, 0}).remembered(2, () -> new double[] {4, 4}))
        .containsExactly(4, 4);
  }
}
