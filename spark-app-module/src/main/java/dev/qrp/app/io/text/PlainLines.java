package dev.qrp.app.io.text;

import dev.qrp.app.io.Fields;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Reads a line without quotes straight into columns. Whatever is unusual is left to the full rules,
 * which also word the mistakes.
 */
final class PlainLines {
  private static final long LAST_DIGIT = 100_000_000_000_000_000L;

  /** Those that a double holds exactly. */
  private static final double[] POWERS =
      IntStream.rangeClosed(0, 22).mapToDouble(power -> Math.pow(10, power)).toArray();

  private final List<TextColumn> columns;
  private final int[] places;
  private final char delimiter;
  private final boolean applies;

  /** Where each cell of the line starts, and last where another would. */
  private final int[] starts;

  PlainLines(List<TextColumn> columns, int[] places, Dialect dialect) {
    this.columns = columns;
    this.places = places;
    delimiter = dialect.splitter().delimiter();
    starts = new int[dialect.headings().size() + 1];
    // A number in its place then shows that a line is no heading.
    applies =
        delimiter != ' '
            && !dialect.quotesText()
            && columns.stream().anyMatch(TextColumn::holdsNumbers)
            && IntStream.range(0, places.length)
                .allMatch(
                    j ->
                        places[j] >= 0
                            && (!columns.get(j).holdsNumbers()
                                || (columns.get(j).missing().isEmpty()
                                    && columns.get(j).numbers().takesDots()
                                    && !Numbers.resembles(dialect.headings().get(places[j])))));
  }

  /** Whether it has written the line into a row of a batch's columns. */
  boolean read(String line, Object[] batch, int row, Supplier<String> place) {
    if (!applies || line.indexOf('"') >= 0 || !cut(line)) {
      return false;
    }
    for (int j = 0; j < places.length; j++) {
      if (batch[j] instanceof double[] numbers) {
        numbers[row] = number(line, starts[places[j]], starts[places[j] + 1] - 1);
        if (Double.isNaN(numbers[row])) {
          return false;
        }
      }
    }
    for (int j = 0; j < places.length; j++) {
      if (batch[j] instanceof Object[] others) {
        String cell = line.substring(starts[places[j]], starts[places[j] + 1] - 1);
        TextColumn column = columns.get(j);
        others[row] =
            column.value(
                column.reading() == TextColumn.Reading.VERBATIM
                    ? cell
                    : column.unlessBareNa(Fields.trim(cell), false, place),
                place);
      }
    }
    return true;
  }

  private boolean cut(String line) {
    int last = starts.length - 1;
    for (int cell = 1; cell < last; cell++) {
      starts[cell] = line.indexOf(delimiter, starts[cell - 1]) + 1;
      if (starts[cell] == 0) {
        return false;
      }
    }
    starts[last] = line.length() + 1;
    return line.indexOf(delimiter, starts[last - 1]) < 0;
  }

  /** NaN unless it is written as a program would. Most such numbers need no substring. */
  static double number(String line, int from, int to) {
    boolean negative = from < to && line.charAt(from) == '-';
    long whole = 0;
    int digits = 0;
    int point = -1;
    for (int at = negative ? from + 1 : from; at < to; at++) {
      char letter = line.charAt(at);
      if (letter >= '0' && letter <= '9' && whole < LAST_DIGIT) {
        whole = 10 * whole + (letter - '0');
        digits++;
      } else if (letter == '.' && point < 0) {
        point = digits;
      } else {
        return Numbers.plain(line.substring(from, to));
      }
    }
    int decimals = point < 0 ? 0 : digits - point;
    if (digits > 0 && decimals < POWERS.length) {
      // The quotient and its exact remainder settle the rounding, unless they lie about halfway
      // between two doubles.
      double high = (double) whole;
      double quotient = high / POWERS[decimals];
      double rest =
          (Math.fma(-quotient, POWERS[decimals], high) + (double) (whole - (long) high))
              / POWERS[decimals];
      double size = quotient + rest * (1 + 1e-9);
      if (size == quotient + rest * (1 - 1e-9)) {
        return negative ? -size : size;
      }
    }
    return Numbers.plain(line.substring(from, to));
  }
}
