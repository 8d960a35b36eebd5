package dev.qrp.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.app.io.Sessions;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.hadoop.security.AccessControlException;
import org.apache.logging.log4j.Level;
import org.junit.jupiter.api.Test;

class SessionsTest {
  @Test
  void sparksLogIsOnlySilencedOnOneMachineOrOnRequest() {
    assertThat(Sessions.level("", true)).contains(Level.OFF);
    assertThat(Sessions.level("", false)).isEmpty();
    assertThat(Sessions.level("off", false)).contains(Level.OFF);
  }

  @Test
  void aDeniedPathIsOneLineButAnUnexplainedFailureKeepsItsTrace() {
    IOException denied = new AccessControlException("user=ann, inode=/fits\n\tat the name node");
    assertThat(Mistakes.describe(new UncheckedIOException(denied)))
        .contains("access is denied: user=ann, inode=/fits");
    assertThat(Mistakes.describe(new UncheckedIOException("the model cannot be read.", denied)))
        .contains("the model cannot be read.");
    assertThat(Mistakes.describe(new UncheckedIOException(new IOException("reset")))).isEmpty();
  }
}
