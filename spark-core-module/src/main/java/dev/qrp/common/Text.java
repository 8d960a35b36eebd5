package dev.qrp.common;

import com.fasterxml.jackson.core.io.NumberOutput;
import com.google.errorprone.annotations.FormatMethod;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Numbers and names as they appear in messages and column names, in any locale. */
public final class Text {
  private static final int LONGEST_QUOTE = 60;
  private static final int LONGEST_LIST = 8;

  private Text() {}

  @FormatMethod
  public static String format(String format, @Nullable Object... values) {
    return String.format(Locale.ROOT, format, values);
  }

  /** Up to 15 digits, in the shorter of fixed and scientific notation, as R prints a number. */
  public static String number(double value) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded = new BigDecimal(value, new MathContext(15)).stripTrailingZeros();
    String fixed = rounded.toPlainString();
    // The digits, a sign, a point and an exponent such as e-07. Formatting is slow, so this comes
    // first.
    int scientific =
        rounded.precision() + (value < 0 ? 1 : 0) + (rounded.precision() > 1 ? 1 : 0) + 4;
    return fixed.length() <= scientific
        ? fixed
        : String.format(Locale.ROOT, "%." + (rounded.precision() - 1) + "e", rounded);
  }

  /** The shortest decimal that reads back as the same number, without an exponent. */
  public static String plain(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  /** Users' text in quotes, on one line and of bounded length. */
  public static String quote(String text) {
    String shown = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
    return '"' + shown.replaceAll("\\p{Cntrl}", " ") + '"';
  }

  public static String count(long count, String noun) {
    return (count < 1000 ? Long.toString(count) : format("%,d", count))
        + " "
        + noun
        + (count == 1 ? "" : "s");
  }

  public static String list(Collection<String> items) {
    String shown = items.stream().limit(LONGEST_LIST).collect(Collectors.joining(", "));
    int more = items.size() - LONGEST_LIST;
    return more > 0 ? shown + " and " + more + " more" : shown;
  }

  /** Some names in quotes, and a count of the rest. */
  public static String quoted(Collection<String> names) {
    return list(names.stream().map(Text::quote).toList());
  }

  /** "level 0.5" or "levels 0.1, 0.5". */
  public static String levels(List<Double> taus) {
    return (taus.size() == 1 ? "level " : "levels ")
        + list(taus.stream().map(Text::plain).toList());
  }

  /** A value that reads back as itself. Whole numbers have no decimal point. */
  public static String cell(Object value) {
    if (value instanceof Double number) {
      return Math.rint(number) == number && Math.abs(number) < 1e15
          ? Long.toString(number.longValue())
          : NumberOutput.toString(number, true);
    }
    return value instanceof BigDecimal decimal ? decimal.toPlainString() : value.toString();
  }

  /** To so many significant digits; empty for what is not finite. */
  public static String rounded(double value, int digits) {
    return !Double.isFinite(value)
        ? ""
        : Math.abs(value) >= 1e-4 && Math.abs(value) < 1e9
            ? new BigDecimal(value, new MathContext(digits)).stripTrailingZeros().toPlainString()
            : number(new BigDecimal(value, new MathContext(digits)).doubleValue());
  }
}
