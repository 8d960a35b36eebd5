package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import java.io.Serializable;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;

/**
 * The time zone in which a model reads its timestamps. A timestamp is seconds since 1970 in UTC,
 * and its local time is what a clock in the zone then shows, counted in the same way.
 */
public record Clock(ZoneId zone) implements Serializable {
  public static final Clock UTC = new Clock(ZoneOffset.UTC);

  /** About three million years, which is well within the calendar of java.time. */
  private static final double FARTHEST_SECONDS = 1e14;

  public static Clock of(String name) {
    try {
      return new Clock(ZoneId.of(name, ZoneId.SHORT_IDS).normalized());
    } catch (DateTimeException unknown) {
      throw InputException.of(
          "there is no time zone %s. Write one such as UTC, Europe/Paris or -05:00.",
          Text.quote(name));
    }
  }

  public boolean isUtc() {
    return equals(UTC);
  }

  public String name() {
    return isUtc() ? "UTC" : zone.getId();
  }

  public double local(double seconds) {
    return Math.abs(seconds) < FARTHEST_SECONDS
        ? seconds
            + zone.getRules()
                .getOffset(Instant.ofEpochSecond((long) Math.floor(seconds)))
                .getTotalSeconds()
        : Double.NaN;
  }

  /** A local time that the zone skips or repeats takes the offset from before the change. */
  public double instant(double local) {
    return Math.abs(local) < FARTHEST_SECONDS
        ? local
            - zone.getRules()
                .getOffset(LocalDateTime.ofEpochSecond((long) Math.floor(local), 0, ZoneOffset.UTC))
                .getTotalSeconds()
        : Double.NaN;
  }

  /**
   * A date or a time as a model counts it: a timestamp as an instant, and a date in local days.
   *
   * @param isLocal whether the seconds are a clock's reading, which names no zone
   */
  public double count(double seconds, boolean isLocal, Kind wanted) {
    return wanted == Kind.DATE
        ? (isLocal ? seconds : local(seconds)) / Kind.SECONDS_A_DAY
        : isLocal ? instant(seconds) : seconds;
  }
}
