package dev.qrp.app.io.text;

import dev.qrp.common.InputException;
import dev.qrp.spark.ColumnNotes;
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
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Dates and times in their usual spellings. A time without an offset is taken as UTC.
 *
 * @param order "dmy" or "mdy", or empty while nothing has settled it
 * @param declared whether the column is known to hold dates, so that 20240113 is one, and so is a
 *     month or a quarter, by its first day
 * @param zone of its times, as {@link ColumnNotes} words it
 */
record Dates(String order, boolean declared, String zone) implements Serializable {
  private static final String TIME =
      "(?:(?:[T:]|,? +)(?<hour>\\d{1,2}):(?<minute>\\d{2})"
          + "(?::(?<second>\\d{2})(?:[.,](?<fraction>\\d{1,9}))?)?"
          + "\\h*+(?<half>[ap]m)?\\h*+(?<zone>Z|UTC|GMT|[-+]\\d{2}(?::?\\d{2})?)?)?";

  /** Three parts with gaps between them, or SAS's and Stata's 29JAN2021. */
  private static final List<Pattern> MOMENTS =
      List.of(
          Pattern.compile(
              "(?i)(?:[a-z]{3,9},? )??(?<a>\\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?[-/. ] ?"
                  + "(?<b>\\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?,?[-/. ] ?(?<c>\\d{1,4})"
                  + TIME),
          Pattern.compile("(?i)(?<a>\\d{1,2}|\\d{4})(?<b>[a-z]{3,9})(?<c>\\d{2}|\\d{4})" + TIME));

  private static final Pattern OFFSET =
      Pattern.compile("(?i):\\d\\d[.,\\d]*+\\h*+(?:[ap]m)?\\h*+(Z|UTC|GMT|[-+][\\d:]+)$");
  private static final Pattern DIGITS = Pattern.compile("(\\d{4})(\\d\\d)(\\d\\d)");
  private static final Pattern PERIOD =
      Pattern.compile("(?i)(\\d{4})(?:[-/m]|[- ]?([qh]))(\\d{1,2})");
  private static final Pattern NAMED_MONTH = Pattern.compile("(?i)([a-z]{3,9})[- ]?(\\d{4})");

  /** A year or a month's name with other digits, three numbers with gaps, or a time of day. */
  private static final Pattern HINT =
      Pattern.compile(
          "(?i)(?<!\\d)(19|20)\\d\\d\\D{1,6}\\d\\d?(?!\\d)|(?<!\\d)\\d\\d?\\D{1,14}(19|20)\\d\\d(?!\\d)|^\\d\\d?[-/]\\d\\d?[-/]\\d{1,4}|^\\d\\d?:\\d\\d|^\\d{8}[T"
              + " ]\\d|(?<![a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[-./"
              + " ]?\\d\\d|^\\d\\d?[-./"
              + " ]{0,2}(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)|^\\d\\d?[-."
              + " ]{1,2}\\p{L}{3,10}[-. ]{1,2}\\d\\d$");

  /** SAS puts a colon before the hour, so its time needs seconds to differ from 01:00:00. */
  private static final Pattern MIDNIGHT =
      Pattern.compile("[^:]*([ T]0?0:00(:00)?|:0?0:00:00)(\\.0+)?Z?");

  private static final Pattern SERIAL = Pattern.compile("[2-5]\\d{4}([.,]\\d{0,17})?");
  private static final int SERIAL_OF_1970 = 25_569;
  private static final int LONGEST = 80;

  /** Years written with two digits run from 1969 to 2068, as in POSIX. */
  private static final int CENTURY_PIVOT = 69;

  /** The order under which more of the cells are dates. */
  static String order(List<String> cells) {
    int balance =
        cells.stream()
            .distinct()
            .mapToInt(
                cell ->
                    (read(cell, true).isPresent() ? 1 : 0)
                        - (read(cell, false).isPresent() ? 1 : 0))
            .sum();
    return balance > 0 ? "dmy" : balance < 0 ? "mdy" : "";
  }

  static boolean hasOffset(String cell) {
    return OFFSET.matcher(cell).find();
  }

  /** Offsets other than Z do not tell the zone, unless all are known to be zero. */
  static String zone(List<String> cells, boolean whole) {
    Set<String> offsets =
        cells.stream()
            .map(OFFSET::matcher)
            .filter(Matcher::find)
            .map(found -> found.group(1))
            .collect(Collectors.toSet());
    return offsets.isEmpty()
        ? ColumnNotes.LOCAL
        : offsets.stream().allMatch(offset -> offset.matches(whole ? "\\p{L}+|[-+0:]+" : "\\p{L}+"))
            ? "UTC"
            : ColumnNotes.UNKNOWN;
  }

  static boolean resembles(String cell) {
    return read(cell, true).isPresent() || read(cell, false).isPresent();
  }

  /** Whether a person might take the cell for a date or a time, though it cannot be read as one. */
  static boolean hints(String cell) {
    return cell.length() <= LONGEST && (isPeriod(cell) || HINT.matcher(cell).find());
  }

  static boolean isPeriod(String cell) {
    return firstDay(cell).isPresent();
  }

  static boolean isMidnight(String cell) {
    return MIDNIGHT.matcher(cell).matches();
  }

  /**
   * Whether it could be a spreadsheet's count of days since 30 December 1899, between 1954 and
   * 2064.
   */
  static boolean isSerial(String cell) {
    return SERIAL.matcher(cell).matches();
  }

  Optional<Instant> parse(String cell) {
    if (declared && isSerial(cell)) {
      return Optional.of(
          Instant.ofEpochMilli(
              Math.round(
                  (Double.parseDouble(cell.replace(',', '.')) - SERIAL_OF_1970) * 86_400_000)));
    }
    return moment(cell)
        .or(
            () ->
                declared
                    ? firstDay(cell).map(day -> day.atStartOfDay().toInstant(ZoneOffset.UTC))
                    : Optional.empty());
  }

  private Optional<Instant> moment(String cell) {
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

  private static Optional<LocalDate> firstDay(String cell) {
    Matcher digits = DIGITS.matcher(cell);
    Matcher period = PERIOD.matcher(cell);
    Matcher month = NAMED_MONTH.matcher(cell);
    try {
      if (digits.matches()) {
        return Optional.of(date(digits.group(1), digits.group(2), digits.group(3)));
      } else if (period.matches()) {
        int months = period.group(2) == null ? 1 : period.group(2).equalsIgnoreCase("q") ? 3 : 6;
        return Optional.of(
            LocalDate.of(whole(period.group(1)), months * (whole(period.group(3)) - 1) + 1, 1));
      }
      return month.matches()
          ? Optional.of(date(month.group(2), month.group(1), "1"))
          : Optional.empty();
    } catch (DateTimeException | NumberFormatException noSuchDate) {
      return Optional.empty();
    }
  }

  private static Optional<Instant> read(String cell, boolean dayFirst) {
    for (Pattern pattern : MOMENTS) {
      Matcher parts = pattern.matcher(cell);
      if (cell.length() <= LONGEST && parts.matches()) {
        try {
          return Optional.of(instant(parts, dayFirst));
        } catch (DateTimeException | NumberFormatException noSuchDate) {
          return Optional.empty();
        }
      }
    }
    return Optional.empty();
  }

  private static Instant instant(Matcher parts, boolean dayFirst) {
    String a = parts.group("a");
    String b = parts.group("b");
    String c = parts.group("c");
    boolean numbered = Character.isDigit(a.charAt(0));
    LocalDate date =
        numbered && a.length() == 4
            ? date(a, b, c)
            : !Character.isDigit(b.charAt(0)) || (dayFirst && numbered)
                ? date(c, b, a)
                : date(c, a, b);
    int hour = whole(parts.group("hour"));
    String half = parts.group("half");
    String zone = parts.group("zone");
    String fraction = parts.group("fraction");
    if (half != null && hour > 12 && (hour > 23 || half.equalsIgnoreCase("am"))) {
      throw new DateTimeException("the hour is not in that half of the day");
    }
    return date.atTime(
            half == null ? hour : hour % 12 + (half.equalsIgnoreCase("pm") ? 12 : 0),
            whole(parts.group("minute")),
            whole(parts.group("second")),
            fraction == null ? 0 : whole((fraction + "00000000").substring(0, 9)))
        .toInstant(
            zone == null || Character.isLetter(zone.charAt(0))
                ? ZoneOffset.UTC
                : ZoneOffset.of(zone));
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
