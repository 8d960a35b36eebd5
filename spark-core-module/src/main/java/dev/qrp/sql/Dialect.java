package dev.qrp.sql;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.formula.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What the databases spell differently. Every number is a double, and users' names and texts stay
 * text.
 */
public enum Dialect {
  SPARK,
  DUCKDB,
  POSTGRES,
  SQLITE;

  private static final Pattern PART =
      Pattern.compile("\\G(?:\"((?:[^\"]|\"\")+)\"|`((?:[^`]|``)+)`|([^.\"`][^.]*))(\\.(?!$)|$)");

  String name(String name) {
    if (name.contains("\0") || (this == SPARK && name.contains("${"))) {
      throw refusal("the name " + Text.quote(name));
    }
    String quote = this == SPARK ? "`" : "\"";
    return quote + name.replace(quote, quote + quote) + quote;
  }

  /**
   * Parts that dots divide, any of which may be in quotes. PostgreSQL reads a plain word in lower
   * case.
   */
  String table(String typed) {
    List<String> parts = new ArrayList<>();
    Matcher part = PART.matcher(typed);
    int end = 0;
    for (; part.find(); end = part.end()) {
      String plain = part.group(3);
      parts.add(
          name(
              part.group(1) != null
                  ? part.group(1).replace("\"\"", "\"")
                  : part.group(2) != null
                      ? part.group(2).replace("``", "`")
                      : this == POSTGRES && plain.matches("\\w+")
                          ? plain.toLowerCase(Locale.ROOT)
                          : plain));
    }
    if (parts.isEmpty() || end < typed.length()) {
      throw InputException.of(
          "%s is not the name of a table, such as sales or shop.sales.", Text.quote(typed));
    }
    return String.join(".", parts);
  }

  /**
   * Spark would put a setting in place of ${name}, and PostgreSQL may read a backslash as an
   * escape.
   */
  String text(String text) {
    if (text.contains("\0")) {
      throw refusal("the text " + Text.quote(text));
    }
    return switch (this) {
      case SPARK ->
          "'" + text.replace("\\", "\\\\").replace("'", "\\'").replace("$", "\\u0024") + "'";
      case POSTGRES -> "E'" + text.replace("\\", "\\\\").replace("'", "''") + "'";
      default -> "'" + text.replace("'", "''") + "'";
    };
  }

  /** With an exponent, since most take a plain decimal for an exact one. */
  String number(double value) {
    if (Double.isNaN(value)) {
      return real("NULL");
    } else if (Double.isInfinite(value)) {
      return this == SQLITE
          ? (value > 0 ? "9e999" : "(-9e999)")
          : real(value > 0 ? "'Infinity'" : "'-Infinity'");
    }
    String digits = Double.toString(Math.abs(value) < Double.MIN_NORMAL ? 0 : value);
    String written = digits.contains("E") ? digits : digits + "E0";
    return this == POSTGRES
        ? "'" + written + "'::float8"
        : value < 0 ? "(" + written + ")" : written;
  }

  String real(String value) {
    return "CAST("
        + value
        + (this == SQLITE ? " AS REAL)" : this == POSTGRES ? " AS float8)" : " AS DOUBLE)");
  }

  String asText(String value) {
    return "CAST(" + value + (this == SPARK ? " AS STRING)" : " AS TEXT)");
  }

  /** Since 1970. SQLite keeps times as ISO text. */
  String seconds(String moment, boolean isDate) {
    return real(
        switch (this) {
          case SPARK ->
              isDate
                  ? "unix_date(CAST(" + moment + " AS DATE)) * 86400E0"
                  : "unix_micros(CAST(" + moment + " AS TIMESTAMP)) / 1E6";
          case SQLITE ->
              "strftime('%s', "
                  + moment
                  + ") + strftime('%f', "
                  + moment
                  + ") - strftime('%S', "
                  + moment
                  + ")";
          default -> "extract(epoch FROM " + moment + ")";
        });
  }

  String datePart(Operation part, String days) {
    int place =
        List.of(Operation.YEAR, Operation.MONTH, Operation.MDAY, Operation.YDAY).indexOf(part);
    String whole = "CAST(floor(" + days + ") AS INTEGER)";
    return real(
        this == SQLITE
            ? "strftime('%" + "Ymdj".charAt(place) + "', " + whole + " * 86400, 'unixepoch')"
            : "extract("
                + List.of("year", "month", "day", "doy").get(place)
                + " FROM DATE '1970-01-01' + "
                + whole
                + ")");
  }

  /** Exact at powers of two. */
  String log2(String value) {
    return this == POSTGRES
        ? real("round(log(2, CAST(" + value + " AS numeric)), 20)")
        : "log2(" + value + ")";
  }

  /** An array of values in rising order. SQLite has none. */
  String sorted(List<String> values) {
    String list = String.join(", ", values);
    return switch (this) {
      case SPARK -> "array_sort(array(" + list + "))";
      case DUCKDB -> "list_sort([" + list + "])";
      default -> "ARRAY(SELECT v FROM unnest(ARRAY[" + list + "]) AS v ORDER BY v)";
    };
  }

  String element(String array, int place) {
    return array + "[" + (this == SPARK ? place : place + 1) + "]";
  }

  InputException refusal(String what) {
    return InputException.of("%s cannot be written in the dialect %s.", what, Names.word(this));
  }
}
