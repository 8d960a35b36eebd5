package dev.qrp.app.io.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.app.testing.OneLine;
import dev.qrp.data.Kind;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.regex.Pattern;

/** Any text is a number or is not, and a plain decimal is the one that BigDecimal reads. */
public final class NumbersFuzzer {
  private static final Pattern PLAIN =
      Pattern.compile("[-+]?\\d{1,40}(\\.\\d{0,40})?([eE][-+]?\\d{1,3})?");

  private NumbersFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    String cell = new String(input, UTF_8);
    for (char mark : ". ,".toCharArray()) {
      for (boolean dotIsUsual : new boolean[] {false, true}) {
        Numbers numbers = new Numbers(mark, dotIsUsual);
        OneLine.orResult(() -> numbers.parse(cell));
        if (Spelling.kindFor(Spelling.of(cell, numbers)) == Kind.NUMBER) {
          assertThat(numbers.parse(cell)).as("a spelling that is trusted").isFinite();
        }
      }
    }
    if (PLAIN.matcher(cell).matches()) {
      double expected = new BigDecimal(cell).doubleValue();
      assertThat(new Numbers('.', true).parse(cell) + 0.0).isEqualTo(expected + 0.0);
      assertThat(new Numbers(',', true).parse(cell.replace('.', ',')) + 0.0)
          .isEqualTo(expected + 0.0);
    }
  }
}
