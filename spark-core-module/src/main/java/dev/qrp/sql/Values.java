package dev.qrp.sql;

import static java.util.Objects.requireNonNull;

import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import dev.qrp.formula.Calculator;
import dev.qrp.formula.Clock;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Labeller;
import dev.qrp.formula.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A {@link Computation} as SQL. What is not a finite number is null, and raises no error.
 *
 * @param bound the values that stand for columns, in place of the table's
 */
record Values(Steps steps, Map<String, Kind> kinds, Clock clock, Map<String, String> bound) {
  private static final String ALWAYS = "1 = 1";
  private static final String NEVER = "1 = 0";

  private String constant(double value) {
    return steps.dialect.number(value);
  }

  SafeArithmetic safe() {
    return new SafeArithmetic(steps);
  }

  private String column(String name) {
    return steps.letText(steps.dialect.column(name));
  }

  String number(Computation computation) {
    if (computation instanceof Computation.Constant fixed) {
      return constant(fixed.value());
    } else if (computation instanceof Computation.Column column) {
      return bound.containsKey(column.name()) ? bound.get(column.name()) : read(column.name());
    }
    Operation operation = ((Computation.Step) computation).operation();
    List<Computation> operands = computation.operands();
    List<Computation> rest = operands.subList(1, operands.size());
    if (operation == Operation.AMONG_TEXT || operation == Operation.POSITION) {
      return place(operands.get(0), rest, operation == Operation.POSITION);
    }
    String first = number(operands.get(0));
    if (operation == Operation.LOCAL_TIME) {
      return steps.let(
          first
              + " + "
              + new ZoneOffsets(Clock.of(((Computation.Literal) rest.get(0)).text()), steps.dialect)
                  .at(first, false));
    }
    List<String> others = rest.stream().map(this::number).toList();
    return switch (operation) {
      case IF_ELSE ->
          steps.let(
              Text.format(
                  "CASE WHEN %1$s <> 0 THEN %2$s WHEN %1$s = 0 THEN %3$s END",
                  first, others.get(0), others.get(1)));
      case AMONG -> truth(first + " IN (" + String.join(", ", others) + ")");
      case INTERVAL ->
          steps.let(
              "CASE"
                  + IntStream.range(0, others.size())
                      .mapToObj(
                          at ->
                              " WHEN "
                                  + first
                                  + " <= "
                                  + others.get(at)
                                  + " THEN "
                                  + constant(at == 0 ? Double.NaN : at))
                      .collect(Collectors.joining())
                  + " END");
      case ROUND -> rounded(first, Math.floor(Calculator.value(rest.get(0)) + 0.5));
      default ->
          others.isEmpty()
              ? steps.let(function(operation, first))
              : others.stream().reduce(first, (left, right) -> operate(operation, left, right));
    };
  }

  private String read(String name) {
    Dialect dialect = steps.dialect;
    String cell = column(name);
    String raw =
        switch (requireNonNull(kinds.get(name))) {
          case BOOLEAN -> truth(dialect.truthIn(cell));
          case DATE -> dialect.seconds(cell, true) + " / " + constant(Kind.SECONDS_A_DAY);
          case TIMESTAMP -> instant(cell);
          default -> dialect.numberIn(cell);
        };
    return steps.let(Text.format("CASE WHEN abs(%1$s) < %2$s THEN %1$s END", raw, constant(1e308)));
  }

  /** As {@link Clock#count}. */
  private String instant(String cell) {
    String seconds = steps.let(steps.dialect.seconds(cell, false));
    return clock.isUtc()
        ? seconds
        : steps.let(
            Text.format(
                "CASE WHEN %1$s THEN %2$s ELSE %2$s - %3$s END",
                steps.dialect.isInstant(cell),
                seconds,
                new ZoneOffsets(clock, steps.dialect).at(seconds, true)));
  }

  private String truth(String condition) {
    return steps.let(
        Text.format(
            "CASE WHEN %1$s THEN %2$s WHEN NOT (%1$s) THEN %3$s END",
            condition, constant(1), constant(0)));
  }

  String floor(String value) {
    return steps.dialect.floor(value);
  }

  private String exp(String x) {
    return Text.format(
        "CASE WHEN %1$s < -708 THEN %2$s WHEN %1$s < 709 THEN exp(%1$s) END", x, constant(0));
  }

  private String function(Operation operation, String x) {
    String sign =
        Text.format(
            "CASE WHEN %1$s > 0 THEN %2$s WHEN %1$s < 0 THEN %3$s WHEN %1$s = 0 THEN %4$s END",
            x, constant(1), constant(-1), constant(0));
    String positive = "CASE WHEN " + x + " > 0 THEN ";
    return switch (operation) {
      case NEGATE -> "(- " + x + ")";
      case NOT -> truth(x + " = 0");
      case LOG -> positive + "ln(" + x + ") END";
      case LOG2 -> positive + steps.dialect.log2(x) + " END";
      case LOG10 -> positive + "log10(" + x + ") END";
      case LOG1P -> Text.format("CASE WHEN %1$s > -1 THEN ln(1 + %1$s) END", x);
      case SQRT -> Text.format("CASE WHEN %1$s >= 0 THEN sqrt(%1$s) END", x);
      case EXP -> exp(x);
      case EXPM1 -> exp(x) + " - 1";
      case TANH ->
          "1 - 2 / (1 + "
              + exp(
                  steps.let(
                      Text.format(
                          "CASE WHEN %1$s > 99 THEN 198 WHEN %1$s < -99 THEN -198 ELSE 2 * %1$s"
                              + " END",
                          x)))
              + ")";
      case ASINH ->
          Text.format(
              "CASE WHEN abs(%1$s) < 1E-6 THEN %1$s WHEN abs(%1$s) > 1E9 THEN %2$s * (ln(abs(%1$s))"
                  + " + ln(2E0)) ELSE %2$s * ln(abs(%1$s) + sqrt(1 + %1$s * %1$s)) END",
              x, sign);
      case FLOOR -> floor(x);
      case CEILING -> "(- " + floor("- " + x) + ")";
      case TRUNC -> sign + " * " + floor("abs(" + x + ")");
      case SIGN -> sign;
      case YEAR, MONTH, MDAY, YDAY -> steps.dialect.datePart(operation, x);
      default -> operation.word() + "(" + x + ")";
    };
  }

  private String operate(Operation operation, String a, String b) {
    return switch (operation) {
      case ADD -> safe().sum(a, b);
      case MULTIPLY -> safe().product(a, b);
      case DIVIDE -> safe().ratio(a, b);
      case QUOTIENT -> steps.let(floor(safe().ratio(a, b)));
      case MODULO -> steps.let(a + " - " + b + " * " + floor(safe().ratio(a, b)));
      case POWER -> safe().power(a, b);
      case COALESCE -> steps.let("coalesce(" + a + ", " + b + ")");
      case MAX, MIN ->
          steps.let(
              Text.format(
                  "CASE WHEN %1$s >= %2$s THEN %3$s WHEN %1$s < %2$s THEN %4$s END",
                  a, b, operation == Operation.MAX ? a : b, operation == Operation.MAX ? b : a));
      case AND -> truth(a + " <> 0 AND " + b + " <> 0");
      case OR -> truth(a + " <> 0 OR " + b + " <> 0");
      case EQUAL -> truth(a + " = " + b);
      case UNEQUAL -> truth(a + " <> " + b);
      default -> truth(a + " " + operation.word() + " " + b);
    };
  }

  /** R's rule: the nearer neighbour, and on a tie the even one. */
  private String rounded(String x, double digits) {
    String unit = constant(Math.pow(10, digits));
    String whole = steps.let(floor(safe().product(steps.let("abs(" + x + ")"), unit)));
    String down = steps.let(whole + " / " + unit);
    String up = steps.let("(" + whole + " + 1) / " + unit);
    return steps.let(
        Text.format(
            "%5$s * CASE WHEN %2$s IS NULL OR %2$s >= 1E15 THEN abs(%1$s) WHEN abs(%1$s) - %3$s <"
                + " %4$s - abs(%1$s) OR (abs(%1$s) - %3$s = %4$s - abs(%1$s) AND %2$s = 2 *"
                + " floor(%2$s / 2)) THEN %3$s ELSE %4$s END",
            x, whole, down, up, function(Operation.SIGN, x)));
  }

  /** The place, from 1, of a text among others, or else whether it is among them. */
  String place(Computation text, List<? extends Computation> others, boolean numbered) {
    List<String> used = new ArrayList<>();
    StringBuilder cases =
        new StringBuilder("CASE WHEN NOT " + isKnown(text, used) + " THEN " + constant(Double.NaN));
    for (int at = 0; at < others.size(); at++) {
      Computation other = others.get(at);
      cases
          .append(" WHEN ")
          .append(
              other instanceof Computation.Literal literal
                  ? equal(text, literal.text(), used)
                  : plain(text, used) + " = " + plain(other, used))
          .append(" THEN ")
          .append(constant(numbered ? at + 1 : 1));
    }
    return steps.letText(
        cases + " ELSE " + constant(numbered ? Double.NaN : 0) + " END",
        used.toArray(String[]::new));
  }

  private String plain(Computation text, List<String> used) {
    if (text instanceof Computation.Column column) {
      used.add(steps.let(steps.dialect.textIn(column(column.name()))));
      return used.get(used.size() - 1);
    } else if (text instanceof Computation.Literal literal) {
      return steps.dialect.text(literal.text());
    }
    throw steps.dialect.refusal("a comparison of two computed texts");
  }

  /** The list collects the earlier values that a condition reads. */
  private String read(Computation number, List<String> used) {
    used.add(number(number));
    return used.get(used.size() - 1);
  }

  private String isKnown(Computation text, List<String> used) {
    if (!(text instanceof Computation.Step step)) {
      return "(" + plain(text, used) + " IS NOT NULL)";
    }
    return step.operation() == Operation.JOIN
        ? Steps.joined(
            step.operands().stream().map(part -> isKnown(part, used)).toList(), " AND ", "")
        : "(" + read(step.operands().get(0), used) + " IS NOT NULL)";
  }

  /** A computed text is never built, since each database spells numbers in its own way. */
  private String equal(Computation text, String wanted, List<String> used) {
    if (text instanceof Computation.Literal literal) {
      return literal.text().equals(wanted) ? ALWAYS : NEVER;
    } else if (!(text instanceof Computation.Step)) {
      return plain(text, used) + " = " + steps.dialect.text(wanted);
    }
    Operation operation = ((Computation.Step) text).operation();
    List<Computation> operands = text.operands();
    if (operation == Operation.JOIN) {
      Computation rest =
          operands.size() == 2
              ? operands.get(1)
              : new Computation.Step(operation, operands.subList(1, operands.size()));
      return any(
          IntStream.rangeClosed(0, wanted.length())
              .filter(at -> at == wanted.length() || !Character.isLowSurrogate(wanted.charAt(at)))
              .mapToObj(
                  at ->
                      both(
                          equal(operands.get(0), wanted.substring(0, at), used),
                          () -> equal(rest, wanted.substring(at), used))));
    }
    String value = read(operands.get(0), used);
    if (operation == Operation.CHOOSE) {
      return any(
          IntStream.range(1, operands.size())
              .mapToObj(
                  at -> both(equal(operands.get(at), wanted, used), () -> value + " = " + at)));
    }
    double number = Labeller.numberOf(operation, wanted);
    // A fraction's label has 15 digits.
    return Double.isNaN(number)
        ? NEVER
        : operation == Operation.LOGICAL_TEXT
            ? value + (number == 0 ? " = 0" : " <> 0")
            : number % 1 == 0
                ? value + " = " + constant(number)
                : "abs("
                    + value
                    + " - "
                    + constant(number)
                    + ") <= "
                    + constant(5e-15 * Math.abs(number));
  }

  private static String both(String first, Supplier<String> later) {
    String second = first.equals(NEVER) ? NEVER : later.get();
    return second.equals(NEVER) || first.equals(ALWAYS)
        ? second
        : second.equals(ALWAYS) ? first : "(" + first + " AND " + second + ")";
  }

  private static String any(Stream<String> conditions) {
    return Steps.joined(
        conditions.filter(condition -> !condition.equals(NEVER)).toList(), " OR ", NEVER);
  }
}
