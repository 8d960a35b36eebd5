package dev.qrp.app.io.text;

import com.fasterxml.jackson.core.io.NumberInput;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Numbers as people and spreadsheets write them.
 *
 * @param mark the decimal mark, or a space while nothing has settled it
 * @param dotIsUsual whether 1.234 may be taken at face value without other evidence
 */
public record Numbers(char mark, boolean dotIsUsual) implements Serializable {
  private static final Pattern WITH_DOT = pattern("\\.", ",");
  private static final Pattern WITH_COMMA = pattern(",", "\\.");
  private static final Pattern DECORATION = Pattern.compile("[\\p{Sc}%]\\h*|\\h*[\\p{Sc}%]");
  private static final Pattern EXPONENT = Pattern.compile("[eE][-+]?\\d{1,4}");
  private static final Pattern INFINITY = Pattern.compile("(?i)[-+]?inf(inity)?");

  private static Pattern pattern(String decimal, String group) {
    String separator = "[" + group + "\\h'\u2019]";
    String whole =
        "(\\d+|[1-9]\\d{0,2}("
            + separator
            + "\\d{3})+|[1-9]\\d?("
            + separator
            + "\\d{2})+"
            + separator
            + "\\d{3})";
    return Pattern.compile(
        "[-+]?(" + whole + "(" + decimal + "\\d*)?|" + decimal + "\\d+)([eE][-+]?\\d+)?");
  }

  /** The mark that most of the telling cells use. */
  static Numbers detect(Stream<String> cells, char delimiter) {
    int balance =
        cells
            .mapToInt(
                cell ->
                    (Double.isNaN(read(cell, '.')) ? 0 : 1)
                        - (Double.isNaN(read(cell, ',')) ? 0 : 1))
            .sum();
    return new Numbers(
        balance > 0 ? '.' : balance < 0 && delimiter != ',' ? ',' : ' ', delimiter != ';');
  }

  static boolean resembles(String cell) {
    return !Double.isNaN(read(cell, '.')) || !Double.isNaN(read(cell, ','));
  }

  /** Whether 1.234 is read as a little more than one. */
  boolean takesDots() {
    return mark == '.' || (mark == ' ' && dotIsUsual);
  }

  /** The same, with the dot for a mark if nothing has settled it. */
  Numbers withMark() {
    return mark == ' ' ? new Numbers('.', dotIsUsual) : this;
  }

  /** NaN if the cell is not a number. */
  double parse(String cell) {
    if (mark != ' ') {
      return read(cell, mark);
    }
    double withDot = read(cell, '.');
    if (cell.indexOf(',') < 0 && !Double.isNaN(withDot) && (dotIsUsual || cell.indexOf('.') < 0)) {
      return withDot;
    }
    double withComma = read(cell, ',');
    if (!Double.isNaN(withDot) && !Double.isNaN(withComma) && withDot != withComma) {
      throw InputException.of(
          "could be %s or %s. Settle it with --decimal . or --decimal ,",
          Text.plain(withDot), Text.plain(withComma));
    }
    return Double.isNaN(withDot) ? withComma : withDot;
  }

  /** NaN unless it is written as a program would, with a dot. */
  static double plain(String cell) {
    return isPlain(cell, '.') ? NumberInput.parseDouble(cell, true) : Double.NaN;
  }

  private static double read(String cell, char decimal) {
    if (isPlain(cell, decimal)) {
      // Jackson's copy of FastDoubleParser rounds as Java does, several times as fast.
      return NumberInput.parseDouble(cell.replace(decimal, '.'), true);
    } else if (INFINITY.matcher(cell).matches()) {
      return cell.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    } else if (cell.length() > 400 || cell.chars().noneMatch(Character::isDigit)) {
      return Double.NaN;
    }
    String bare = DECORATION.matcher(cell).replaceFirst("").replace('\u2212', '-');
    bare =
        bare.startsWith("(") && bare.endsWith(")")
            ? "-" + bare.substring(1, bare.length() - 1)
            : bare;
    if (!(decimal == '.' ? WITH_DOT : WITH_COMMA).matcher(bare).matches()) {
      return Double.NaN;
    }
    double value =
        Double.parseDouble(bare.replaceAll("[^-+eE\\d" + decimal + "]", "").replace(decimal, '.'));
    return cell.contains("%") && Double.isFinite(value)
        ? BigDecimal.valueOf(value).movePointLeft(2).doubleValue()
        : value;
  }

  /** The usual case, which needs no more than a look. */
  private static boolean isPlain(String cell, char decimal) {
    int signs = cell.startsWith("-") ? 1 : 0;
    int end = Math.max(cell.indexOf('e'), cell.indexOf('E'));
    int length = end < 0 ? cell.length() : end;
    int others = 0;
    for (int at = signs; at < length; at++) {
      // 1 for all but a digit, without a branch.
      others += (9 - (char) (cell.charAt(at) - '0')) >>> 31;
    }
    return (others == 0 || (others == 1 && cell.indexOf(decimal) >= 0))
        && length > signs + others
        && (end < 0 || EXPONENT.matcher(cell).region(end, cell.length()).matches());
  }
}
