package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A formula cut at its bars, as in fixest: {@code Surv(time, event) ~ terms | factors | endogenous
 * ~ instruments}.
 *
 * @param instrumented the endogenous terms and their instruments, or nothing
 */
record Sections(Expression response, Expression terms, Parts parts, List<Expression> instrumented) {
  static Sections of(Parser.Sides sides) {
    List<Expression> halves = split(sides.predictors(), "~");
    List<Expression> bars = new ArrayList<>(split(halves.get(0), "|"));
    List<Expression> instrumented = List.of();
    if (halves.size() > 1) {
      instrumented = List.of(bars.remove(bars.size() - 1), halves.get(1));
    }
    if (bars.size() > 2) {
      throw new InputException(
          "the formula has too many bars. Join factors with +, as in y ~ x | unit + year.");
    }
    Parts parts =
        bars.size() == 1
            ? Parts.NONE
            : new Parts(
                split(bars.get(1), "+").stream().map(Sections::factor).distinct().toList(),
                Integer.MAX_VALUE,
                Map.of(),
                List.of());
    if (sides.response() instanceof Expression.Call call && call.function().equals("Surv")) {
      if (call.arguments().size() != 2) {
        throw new InputException(
            "Surv takes a time and an event, for times that are censored on the right.");
      }
      Arguments arguments =
          new Arguments(new Resolver(Map.of(), new Learner.Refusing()), call, "time", "event");
      return new Sections(
          arguments.get("time"),
          bars.get(0),
          parts.with(Parts.EVENT, arguments.get("event")),
          instrumented);
    }
    return new Sections(sides.response(), bars.get(0), parts, instrumented);
  }

  /** Refuses what is probably ivreg's way to name instruments. */
  void checkPanel(Formula formula) {
    List<String> after =
        parts.factors().stream().map(name -> new Expression.Name(name).text()).toList();
    List<String> before = formula.atoms().stream().map(Expression::text).toList();
    List<String> shared = before.stream().filter(after::contains).toList();
    if (!shared.isEmpty() && shared.size() < Math.min(before.size(), after.size())) {
      throw InputException.of(
          "%s is on both sides of the bar, as in ivreg's syntax. Here instruments are written %s ~"
              + " %s | %s ~ %s. If the names after the bar are a panel's factors, leave them out"
              + " before it.",
          Text.quoted(shared),
          response.text(),
          String.join(" + ", shared),
          without(before, shared),
          without(after, shared));
    }
  }

  private static String without(List<String> names, List<String> others) {
    return names.stream().filter(name -> !others.contains(name)).collect(Collectors.joining(" + "));
  }

  /**
   * A panel without slopes has nothing to absorb its units for, so its factors become the terms.
   */
  Expression factorsAsTerms() {
    List<Expression> operands = new ArrayList<>(List.of(terms, new Expression.Constant(0)));
    parts.factors().forEach(factor -> operands.add(Parts.asTerm(factor)));
    return new Expression.Chain(operands, Collections.nCopies(operands.size() - 1, "+"));
  }

  /** The terms, and some more. */
  Expression plus(Expression more) {
    return new Expression.Chain(List.of(terms, more), List.of("+"));
  }

  /** The columns that the dot leaves out, since they have another job. */
  List<String> reserved() {
    return Stream.concat(parts.variables(), instrumented.stream().flatMap(Expression::variables))
        .toList();
  }

  private static List<Expression> split(Expression expression, String operator) {
    return expression instanceof Expression.Chain chain
            && chain.operators().stream().allMatch(operator::equals)
        ? chain.operands()
        : List.of(expression);
  }

  private static String factor(Expression expression) {
    if (expression instanceof Expression.Call call
        && call.function().matches("(as\\.)?factor")
        && call.arguments().size() == 1) {
      return factor(call.arguments().get(0));
    } else if (split(expression, "^").size() > 1) {
      return Parts.crossed(split(expression, "^").stream().map(Sections::factor));
    } else if (expression instanceof Expression.Name name) {
      return name.name();
    }
    throw InputException.of(
        "after the bar come the names of columns, joined by + or ^, unlike %s. Compute such a"
            + " factor first. Put a logical or inside I().",
        Text.quote(expression.text()));
  }
}
