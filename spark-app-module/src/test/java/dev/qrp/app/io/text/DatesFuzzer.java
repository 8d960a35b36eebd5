package dev.qrp.app.io.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.app.testing.OneLine;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Any text is a date or is not, whatever its case, and an ISO date is the one that Java reads. */
public final class DatesFuzzer {
  private DatesFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    String cell = new String(input, UTF_8);
    Dates.hints(cell);
    Dates.isMidnight(cell);
    for (String order : List.of("", "dmy", "mdy")) {
      OneLine.orResult(() -> new Dates(order, true, "UTC").parse(cell));
    }
    Dates dates = new Dates("dmy", true, "UTC");
    if (cell.chars().allMatch(letter -> letter < 128)) {
      assertThat(dates.parse(cell.toUpperCase(Locale.ROOT)))
          .isEqualTo(dates.parse(cell.toLowerCase(Locale.ROOT)));
    }
    if (cell.matches("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?(Z|[-+]\\d\\d:\\d\\d)")) {
      assertThat(dates.parse(cell)).isEqualTo(byJava(cell));
    }
  }

  private static Optional<Instant> byJava(String cell) {
    try {
      return Optional.of(OffsetDateTime.parse(cell).toInstant());
    } catch (DateTimeException invalid) {
      return Optional.empty();
    }
  }
}
