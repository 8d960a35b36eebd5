package dev.qrp.sql;

import dev.qrp.common.Text;

/**
 * Arithmetic that gives null where a double overflows, and 0 where it underflows. PostgreSQL would
 * stop the whole query at either. Operands are the names of steps, or constants.
 */
record SafeArithmetic(Steps steps) {
  private String constant(double value) {
    return steps.dialect.number(value);
  }

  private static String size(String value) {
    return "ln(nullif(abs(" + value + "), 0))";
  }

  /** The size is the logarithm of the result's magnitude. */
  private String guarded(String isExact, String size, String result) {
    return steps.let(
        Text.format(
            "CASE WHEN %1$s THEN %3$s WHEN %2$s < -708 THEN %4$s WHEN %2$s < 709 THEN %3$s END",
            isExact, size, result, constant(0)));
  }

  String sum(String a, String b) {
    return steps.let(
        Text.format(
            "CASE WHEN abs(%1$s) < 8E307 AND abs(%2$s) < 8E307 THEN %1$s + %2$s END", a, b));
  }

  String product(String a, String b) {
    return guarded(a + " = 0 OR " + b + " = 0", size(a) + " + " + size(b), a + " * " + b);
  }

  String ratio(String a, String b) {
    return guarded(a + " = 0", size(a) + " - " + size(b), a + " / nullif(" + b + ", 0)");
  }

  String power(String a, String b) {
    String base =
        steps.let(
            Text.format(
                "CASE WHEN %1$s > 0 OR (%1$s = 0 AND %2$s >= 0) OR (%1$s < 0 AND %2$s = %3$s) THEN"
                    + " %1$s END",
                a, b, steps.dialect.floor(b)));
    return guarded(
        base + " = 0", product(b, steps.let(size(base))), "power(" + base + ", " + b + ")");
  }

  /** A value that is about to be multiplied by moderate constants, and by one more like it. */
  String moderate(String value) {
    return within(value, 1e-140, 1e140);
  }

  /** Zero below a magnitude, and null above another. */
  String within(String value, double least, double greatest) {
    return steps.let(
        Text.format(
            "CASE WHEN abs(%1$s) < %2$s THEN %4$s WHEN abs(%1$s) < %3$s THEN %1$s END",
            value, constant(least), constant(greatest), constant(0)));
  }
}
