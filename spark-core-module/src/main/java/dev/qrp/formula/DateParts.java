package dev.qrp.formula;

import dev.qrp.data.Kind;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * Resolves the parts of a date or a time, which are numbered as lubridate numbers them, in the
 * model's zone.
 */
public final class DateParts {
  static final List<String> FUNCTIONS =
      List.of("year", "quarter", "month", "day", "mday", "wday", "yday", "hour", "minute");

  private DateParts() {}

  /** The days after which each part of a column in an expression repeats. */
  public static DoubleStream cycles(Expression expression, String column) {
    double own =
        switch (expression instanceof Expression.Call call ? call.function() : "") {
          case "minute" -> 1.0 / 24;
          case "hour" -> 1;
          case "wday" -> 7;
          case "day", "mday" -> 31;
          case "yday", "month", "quarter" -> 365;
          default -> 0;
        };
    return own > 0 && expression.variables().anyMatch(column::equals)
        ? DoubleStream.of(own)
        : expression.children().stream().flatMapToDouble(child -> cycles(child, column));
  }

  /** The number of values that a part of a date runs through, or 0 for any other expression. */
  public static double period(Expression expression) {
    return switch (expression instanceof Expression.Call call ? call.function() : "") {
      case "minute" -> 60;
      case "hour" -> 24;
      case "wday" -> 7;
      case "day", "mday" -> 31;
      case "yday" -> 365.25;
      case "month" -> 12;
      case "quarter" -> 4;
      default -> 0;
    };
  }

  static Computation call(Resolver resolver, Expression.Call call) {
    String function = call.function();
    Arguments arguments =
        function.equals("wday")
            ? new Arguments(resolver, call, "x", "label", "abbr", "week_start")
            : new Arguments(resolver, call, "x", "label");
    Operand x = resolver.operand(arguments.get("x"));
    if (arguments.flag("label", false)) {
      throw arguments.mistake("label is not supported. Put factor() around the whole");
    } else if (x.kind() != Kind.DATE && x.kind() != Kind.TIMESTAMP) {
      throw arguments.mistake(
          "x must be a date or a timestamp. For a column of a file, list it in --date");
    }
    Computation local =
        x.kind() == Kind.DATE ? x.value() : resolver.declarations.localTime(x.value());
    Computation days = local.then(Operation.QUOTIENT, x.kind().day());
    Computation seconds =
        x.kind() == Kind.DATE ? days.then(Operation.MULTIPLY, Kind.SECONDS_A_DAY) : local;
    return switch (function) {
      case "year" -> days.then(Operation.YEAR);
      case "quarter" ->
          days.then(Operation.MONTH).then(Operation.ADD, 2).then(Operation.QUOTIENT, 3);
      case "month" -> days.then(Operation.MONTH);
      case "yday" -> days.then(Operation.YDAY);
      // 1970 began on a Thursday, which is day 4 of a week that starts on Monday.
      case "wday" ->
          days.then(Operation.ADD, 4 - arguments.whole("week_start", 7, 1, 7))
              .then(Operation.MODULO, 7)
              .then(Operation.ADD, 1);
      case "hour" -> seconds.then(Operation.QUOTIENT, 3600).then(Operation.MODULO, 24);
      case "minute" -> seconds.then(Operation.QUOTIENT, 60).then(Operation.MODULO, 60);
      default -> days.then(Operation.MDAY);
    };
  }
}
