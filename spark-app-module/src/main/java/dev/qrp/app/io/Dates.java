package dev.qrp.app.io;

import dev.qrp.common.InputException;
import java.io.Serializable;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.Month;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Dates and times in their usual spellings. A time without an offset is taken as UTC.
 *
 * @param order "dmy" or "mdy", or empty while nothing has settled it
 */
record Dates(String order) implements Serializable {
  private static final Pattern MOMENT =
      Pattern.compile(
          "(?i)(?:[a-z]{3,9},? )??(?<a>\\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?(?<gap>[-/. ])"
              + " ?(?<b>\\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?,?[-/. ] ?(?<c>\\d{1,4})(?:(?:T|,?"
              + " +)(?<hour>\\d{1,2}):(?<minute>\\d{2})(?::(?<second>\\d{2})(?:[.,](?<fraction>\\d{1,9}))?)?\\h*(?<half>[ap]m)?\\h*(?<zone>Z|UTC|GMT|[-+]\\d{2}(?::?\\d{2})?)?)?");

  /** Years written with two digits run from 1969 to 2068, as in POSIX. */
  private static final int CENTURY_PIVOT = 69;

  static Dates detect(List<String> cells) {
    int balance =
        cells.stream()
            .mapToInt(
                cell ->
                    (read(cell, true).isPresent() ? 1 : 0)
                        - (read(cell, false).isPresent() ? 1 : 0))
            .sum();
    return new Dates(balance > 0 ? "dmy" : balance < 0 ? "mdy" : "");
  }

  static boolean resembles(String cell) {
    return read(cell, true).isPresent() || read(cell, false).isPresent();
  }

  Optional<Instant> parse(String cell) {
    if (!order.isEmpty()) {
      return read(cell, order.equals("dmy"));
    }
    Optional<Instant> dayFirst = read(cell, true);
    Optional<Instant> monthFirst = read(cell, false);
    // Nobody writes the month first with dots.
    if (dayFirst.isPresent()
        && monthFirst.isPresent()
        && !dayFirst.equals(monthFirst)
        && !cell.matches("\\d+\\..*")) {
      throw new InputException(
          "could have the day or the month first. Settle it with --date-order dmy or --date-order"
              + " mdy");
    }
    return dayFirst.or(() -> monthFirst);
  }

  private static Optional<Instant> read(String cell, boolean dayFirst) {
    Matcher parts = MOMENT.matcher(cell);
    if (!parts.matches()) {
      return Optional.empty();
    }
    String a = parts.group("a");
    String b = parts.group("b");
    String c = parts.group("c");
    try {
      LocalDate date =
          a.matches("\\d{4}")
              ? date(a, b, c)
              : !b.matches("\\d+") || (dayFirst && a.matches("\\d+"))
                  ? date(c, b, a)
                  : date(c, a, b);
      int hour = whole(parts.group("hour"));
      String half = parts.group("half");
      String zone = parts.group("zone");
      String fraction = parts.group("fraction");
      return Optional.of(
          date.atTime(
                  half == null ? hour : hour % 12 + (half.equalsIgnoreCase("pm") ? 12 : 0),
                  whole(parts.group("minute")),
                  whole(parts.group("second")),
                  fraction == null ? 0 : whole((fraction + "00000000").substring(0, 9)))
              .toInstant(
                  zone == null || !zone.matches("[-+].*") ? ZoneOffset.UTC : ZoneOffset.of(zone)));
    } catch (DateTimeException | NumberFormatException noSuchDate) {
      return Optional.empty();
    }
  }

  private static LocalDate date(String year, String month, String day) {
    int number = whole(year);
    if (year.length() % 2 == 1) {
      throw new DateTimeException("a year has two or four digits");
    }
    int monthNumber =
        Arrays.stream(Month.values())
            .filter(known -> known.name().startsWith(month.toUpperCase(Locale.ROOT)))
            .findFirst()
            .map(Month::getValue)
            .orElseGet(() -> whole(month));
    return LocalDate.of(
        year.length() == 4 ? number : number + (number < CENTURY_PIVOT ? 2000 : 1900),
        monthNumber,
        whole(day));
  }

  private static int whole(@Nullable String digits) {
    return digits == null ? 0 : Integer.parseInt(digits);
  }
}
