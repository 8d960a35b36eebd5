package dev.qrp.sql;

import dev.qrp.common.Text;
import dev.qrp.formula.Clock;
import java.time.Instant;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;

/** A zone's offsets as cases, since the databases know different zones, and SQLite none. */
record ZoneOffsets(Clock clock, Dialect dialect) {
  private static final Instant LAST = Instant.parse("2100-01-01T00:00:00Z");

  /** The offset in seconds at an instant, or at a local time. It is null once the list runs out. */
  String at(String seconds, boolean isLocal) {
    ZoneRules rules = clock.zone().getRules();
    StringBuilder cases = new StringBuilder("CASE");
    ZoneOffsetTransition change = rules.nextTransition(Instant.MIN);
    for (;
        change != null && change.getInstant().isBefore(LAST);
        change = rules.nextTransition(change.getInstant())) {
      int before = change.getOffsetBefore().getTotalSeconds();
      long from =
          change.toEpochSecond()
              + (isLocal ? Math.max(before, change.getOffsetAfter().getTotalSeconds()) : 0);
      cases.append(Text.format(" WHEN %s < %d THEN %d", seconds, from, before));
    }
    return cases
        + Text.format(
            " WHEN %s < %s THEN %d END",
            seconds,
            dialect.number(change == null ? Double.MAX_VALUE : (double) LAST.getEpochSecond()),
            rules.getOffset(LAST).getTotalSeconds());
  }
}
