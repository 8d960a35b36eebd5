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

  /**
   * A column of the user's table. PostgreSQL has a name in lower case unless it was created in
   * quotes, so there each spelling is sought in turn, in ever wider scopes.
   */
  String column(String name) {
    if (this != POSTGRES || !name.matches("\\w*[A-Z]\\w*")) {
      return Steps.ROW + "." + name(name);
    }
    return Text.format(
        "(SELECT (SELECT %1$s %3$s) FROM (SELECT (SELECT %2$s %3$s) AS %1$s FROM (SELECT"
            + " CAST((SELECT %4$s) AS integer) AS %2$s) AS qrp_absent) AS qrp_lower)",
        name(name),
        name(name.toLowerCase(Locale.ROOT)),
        "FROM (SELECT " + Steps.ROW + ".*) AS qrp_own",
        text("no column " + name));
  }

  /** SQLite keeps an imported empty cell, or a word such as NA, as text, and casts that to 0. */
  String numberIn(String cell) {
    return this == SQLITE
        ? Text.format("CASE WHEN CAST(%1$s AS NUMERIC) = %1$s THEN %2$s END", cell, real(cell))
        : real(cell);
  }

  String textIn(String cell) {
    return this == SQLITE ? "nullif(" + asText(cell) + ", '')" : asText(cell);
  }

  String truthIn(String cell) {
    return this == SQLITE
        ? Text.format(
            "CASE lower(%s) WHEN 'true' THEN 1 WHEN 'false' THEN 0 ELSE %s END",
            cell, numberIn(cell))
        : cell;
  }

  /** Whether a timestamp is an instant, and not a clock's reading. */
  String isInstant(String moment) {
    return switch (this) {
      case SPARK -> "typeof(" + moment + ") = 'timestamp'";
      case DUCKDB -> "typeof(" + moment + ") = 'TIMESTAMP WITH TIME ZONE'";
      case POSTGRES -> "pg_typeof(" + moment + ") = 'timestamptz'::regtype";
      case SQLITE -> "substr(" + moment + ", 12) GLOB '*[-+Zz]*'";
    };
  }

  /** Since 1970, with a clock's reading as if it were in UTC. SQLite keeps times as ISO text. */
  String seconds(String moment, boolean isDate) {
    return real(
        switch (this) {
          case SPARK ->
              isDate
                  ? "unix_date(CAST(" + moment + " AS DATE)) * 86400E0"
                  : Text.format(
                      "CASE WHEN %2$s THEN unix_micros(CAST(%1$s AS TIMESTAMP)) / 1E6 ELSE"
                          + " CAST(CAST(%1$s AS TIMESTAMP_NTZ) - TIMESTAMP_NTZ '1970-01-01"
                          + " 00:00:00' AS DECIMAL(20, 6)) END",
                      moment, isInstant(moment));
          case SQLITE ->
              Text.format(
                  "strftime('%%s', %1$s) + strftime('%%f', %1$s) - strftime('%%S', %1$s)", moment);
          default -> "extract(epoch FROM " + moment + ")";
        });
  }

  /** Spark and SQLite give a 64-bit integer, and a double that large is whole already. */
  String floor(String value) {
    return Text.format(
        "CASE WHEN abs(%1$s) < 1E18 THEN %2$s ELSE %1$s END", value, real("floor(" + value + ")"));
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
      case DUCKDB -> "list_sort([" + list + "], 'ASC')";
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
