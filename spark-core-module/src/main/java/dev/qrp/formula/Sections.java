package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A formula cut at its bars, as in fixest: {@code Surv(time, event) ~ terms | factors | endogenous
 * ~ instruments}.
 *
 * @param instrumented the endogenous variable and its instruments, or nothing
 */
record Sections(Expression response, Expression terms, Parts parts, List<Expression> instrumented) {
  static Sections of(Parser.Sides sides) {
    List<Expression> halves = split(sides.predictors(), "~");
    List<Expression> bars = new ArrayList<>(split(halves.get(0), "|"));
    List<Expression> instrumented = List.of();
    if (halves.size() > 1) {
      instrumented = List.of(endogenous(bars.remove(bars.size() - 1)), halves.get(1));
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

  /** The terms, and one more. */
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

  private static Expression endogenous(Expression expression) {
    if (expression instanceof Expression.Name || expression instanceof Expression.Call) {
      return expression;
    }
    throw InputException.of(
        "there can be one endogenous variable, which %s is not.", Text.quote(expression.text()));
  }

  private static String factor(Expression expression) {
    if (expression instanceof Expression.Call call
        && call.function().matches("(as\\.)?factor")
        && call.arguments().size() == 1) {
      return factor(call.arguments().get(0));
    } else if (expression instanceof Expression.Name name) {
      return name.name();
    }
    throw InputException.of(
        "after the bar come the names of columns, joined by +, unlike %s. Compute such a factor"
            + " first. Put a logical or inside I().",
        Text.quote(expression.text()));
  }
}
