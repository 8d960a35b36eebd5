package dev.qrp.app.report;

import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;

/** One axis of a plot: its range, and its ticks with their labels. */
record Scale(double least, double greatest, SortedMap<Double, String> ticks) {
  private static final double MARGIN = 0.04;
  private static final double DAY = Kind.SECONDS_A_DAY;
  private static final double MONTH = 30.44 * DAY;
  private static final double[] CLOCK_STEPS = {
    1, 2, 5, 15, 30, 60, 120, 300, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, DAY, 2 * DAY,
    7 * DAY, 14 * DAY
  };

  /** Round numbers, at most about so many. */
  static Scale ofNumbers(DoubleSummaryStatistics data, int most) {
    Scale bare = around(data);
    double step = roundStep((bare.greatest - bare.least) / most);
    BigDecimal exact = new BigDecimal(step, new MathContext(1));
    bare.multiples(step)
        .forEach(
            count -> {
              double tick = exact.multiply(BigDecimal.valueOf(count)).doubleValue();
              bare.ticks.put(
                  tick,
                  Math.abs(tick) >= 1 && Math.abs(tick) < 1e7
                      ? Text.plain(tick)
                      : Text.number(tick));
            });
    return bare;
  }

  /** Whole years, months, days or times of day, in UTC. */
  static Scale ofTimes(DoubleSummaryStatistics data, double secondsPerUnit, int most) {
    Scale bare = around(data);
    double wanted = Math.max((bare.greatest - bare.least) * secondsPerUnit / most, secondsPerUnit);
    OptionalDouble clock = Arrays.stream(CLOCK_STEPS).filter(step -> step >= wanted).findFirst();
    if (clock.isPresent()) {
      double step = clock.getAsDouble();
      bare.multiples(step / secondsPerUnit)
          .forEach(
              count -> bare.ticks.put(count * step / secondsPerUnit, time(count * step, step)));
      return bare;
    }
    long months =
        wanted > 6 * MONTH
            ? 12 * Math.round(roundStep(Math.max(1, wanted / 12 / MONTH)))
            : wanted > 3 * MONTH ? 6 : wanted > MONTH ? 3 : 1;
    bare.multiples(months * MONTH / secondsPerUnit)
        .flatMap(count -> LongStream.rangeClosed(count - 1, count + 1))
        .forEach(
            count -> {
              LocalDate day = LocalDate.EPOCH.plusMonths(count * months);
              double place = day.toEpochDay() * DAY / secondsPerUnit;
              if (place >= bare.least && place <= bare.greatest) {
                bare.ticks.put(
                    place,
                    months >= 12
                        ? Integer.toString(day.getYear())
                        : YearMonth.from(day).toString());
              }
            });
    return bare;
  }

  /** The shortest label that tells a time from those a step away. Both are in seconds. */
  static String time(double seconds, double step) {
    return DateTimeFormatter.ofPattern(
            step >= DAY
                ? "uuuu-MM-dd"
                : step >= 60 ? "MM-dd HH:mm" : step >= 1 ? "HH:mm:ss" : "HH:mm:ss.SSS",
            Locale.ROOT)
        .withZone(ZoneOffset.UTC)
        .format(Instant.ofEpochMilli(Math.round(1000 * seconds)));
  }

  /** The places 1, 2, … with their names. */
  static Scale ofNames(List<String> names) {
    Scale scale = new Scale(0.4, names.size() + 0.6, new TreeMap<>());
    names.forEach(name -> scale.ticks.put(scale.ticks.size() + 1.0, name));
    return scale;
  }

  /** From 0 at the least to 1 at the greatest. */
  double share(double value) {
    return (value - least) / (greatest - least);
  }

  int longestLabel() {
    return ticks.values().stream().mapToInt(String::length).max().orElse(0);
  }

  /** Values that differ only by rounding count as one. */
  private static Scale around(DoubleSummaryStatistics data) {
    double least = data.getCount() == 0 ? 0 : data.getMin();
    double greatest = data.getCount() == 0 ? 0 : data.getMax();
    double margin =
        greatest - least > 1e-12 * Math.abs(greatest)
            ? MARGIN * (greatest - least)
            : greatest == 0 ? 1 : Math.abs(greatest) / 10;
    return new Scale(least - margin, greatest + margin, new TreeMap<>());
  }

  private LongStream multiples(double step) {
    return LongStream.rangeClosed(
        (long) Math.ceil(least / step), (long) Math.floor(greatest / step));
  }

  /** The least of 1, 2 and 5 times a power of ten that is as large. */
  private static double roundStep(double wanted) {
    double power = Math.pow(10, Math.floor(Math.log10(wanted)));
    return power
        * DoubleStream.of(1, 2, 5)
            .filter(factor -> factor * power >= wanted)
            .findFirst()
            .orElse(10);
  }
}
