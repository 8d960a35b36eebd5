package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Text;
import dev.qrp.numeric.Arithmetic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** Evaluates what is the same for all rows: lists such as {@code c(1, 2)}, and statistics. */
final class Constants {
  static final List<String> STATISTICS =
      List.of("mean", "sd", "var", "median", "min", "max", "quantile");
  static final List<String> LISTS = List.of("c", "seq", "range");

  private final Resolver resolver;

  Constants(Resolver resolver) {
    this.resolver = resolver;
  }

  double[] numbers(Expression expression) {
    double[] numbers = unchecked(expression);
    Limits.check(numbers.length, Limits.COLUMNS, "values in a list");
    if (Arrays.stream(numbers).anyMatch(Double::isNaN)) {
      throw InputException.of("%s is not a number.", Text.quote(expression.text()));
    }
    return numbers;
  }

  /** The items of a list of numbers, texts or truth values. */
  List<Operand> items(Expression expression) {
    if (expression instanceof Expression.Call call && call.function().equals("c")) {
      List<Operand> items = new ArrayList<>();
      for (Expression item : unnamed(call)) {
        items.addAll(items(item));
        Limits.check(items.size(), Limits.COLUMNS, "values in a list");
      }
      return items;
    }
    return expression instanceof Expression.Quoted
            || expression instanceof Expression.Word
            || isDate(expression)
        ? List.of(resolver.operand(expression))
        : Arrays.stream(numbers(expression)).mapToObj(Operand::number).toList();
  }

  /** The items of a list as a factor would label them. */
  List<String> texts(Expression expression) {
    return items(expression).stream().map(Constants::text).toList();
  }

  static String text(Operand constant) {
    return Objects.requireNonNullElse(
        Labeller.at(Labeller.labels(constant.text(), Calculator.ONE_ROW), 0), "Inf");
  }

  private static boolean isDate(Expression expression) {
    return expression instanceof Expression.Call call && call.function().equals("as.Date");
  }

  private List<Expression> unnamed(Expression.Call call) {
    if (call.names().stream().anyMatch(name -> !name.isEmpty())) {
      throw InputException.of("in %s, the values cannot have names.", call.text());
    }
    return call.arguments();
  }

  private double[] unchecked(Expression expression) {
    if (expression instanceof Expression.Parenthesised enclosed) {
      return numbers(enclosed.inner());
    } else if (expression instanceof Expression.Negation negation) {
      return Arithmetic.scaled(-1, numbers(negation.inner()));
    } else if (expression instanceof Expression.Chain chain) {
      double[] result = numbers(chain.operands().get(0));
      for (int i = 0; i < chain.operators().size(); i++) {
        result =
            combine(chain, chain.operators().get(i), result, numbers(chain.operands().get(i + 1)));
      }
      return result;
    } else if (expression instanceof Expression.Call call && call.function().equals("c")) {
      return unnamed(call).stream().flatMapToDouble(item -> Arrays.stream(numbers(item))).toArray();
    } else if (expression instanceof Expression.Call call && call.function().equals("seq")) {
      return sequence(new Arguments(resolver, call, "from", "to", "by", "length.out"));
    } else if (expression instanceof Expression.Call call
        && (STATISTICS.contains(call.function()) || call.function().equals("range"))) {
      return statistic(call);
    }
    Computation number = resolver.number(expression);
    if (!number.columns().isEmpty()) {
      throw InputException.of(
          "%s differs from row to row, but fixed numbers are needed there.",
          Text.quote(expression.text()));
    }
    return new double[] {Calculator.value(number)};
  }

  private double[] combine(Expression whole, String operator, double[] left, double[] right) {
    int length = Math.max(left.length, right.length);
    boolean range = operator.equals(":");
    if (operator.equals("%in%")
        || (range
            ? length > 1
            : left.length != right.length && Math.min(left.length, right.length) > 1)) {
      throw InputException.of(
          "the two sides of %s in %s do not go together.", operator, Text.quote(whole.text()));
    } else if (range) {
      return steps(left[0], right[0], left[0] <= right[0] ? 1 : -1);
    }
    return IntStream.range(0, length)
        .mapToDouble(
            i ->
                Calculator.value(
                    Resolver.arithmetic(
                        operator,
                        new Computation.Constant(left[i % left.length]),
                        new Computation.Constant(right[i % right.length]))))
        .toArray();
  }

  private static double[] sequence(Arguments arguments) {
    if (!arguments.has("length.out")) {
      double from = arguments.number("from");
      double to = arguments.number("to");
      double by = arguments.has("by") ? arguments.number("by") : from <= to ? 1 : -1;
      if (by == 0 || (to - from) / by < 0) {
        throw arguments.mistake("by must lead from the first number to the last");
      }
      return steps(from, to, by);
    }
    int length = arguments.whole("length.out", 1, 1, Limits.COLUMNS);
    double from = arguments.number("from");
    if (arguments.has("to") && arguments.has("by")) {
      throw arguments.mistake("give only two of to, by and length.out");
    } else if (arguments.has("to")) {
      return spaced(from, arguments.number("to"), length);
    }
    double by = arguments.has("by") ? arguments.number("by") : 1;
    return IntStream.range(0, length).mapToDouble(i -> from + i * by).toArray();
  }

  /** Equally spaced numbers that end exactly at the last. */
  static double[] spaced(double from, double to, int length) {
    double by = (to - from) / (length - 1);
    return IntStream.range(0, length)
        .mapToDouble(i -> i == 0 ? from : i == length - 1 ? to : from + i * by)
        .toArray();
  }

  /** The slack lets 0.1, 0.2, … reach 0.3. */
  private static double[] steps(double from, double to, double by) {
    double count = Math.floor((to - from) / by + 1e-10) + 1;
    Limits.check(
        Double.isNaN(count) ? Long.MAX_VALUE : (long) count, Limits.COLUMNS, "values in a list");
    return IntStream.range(0, (int) count)
        .mapToDouble(i -> by > 0 ? Math.min(to, from + i * by) : Math.max(to, from + i * by))
        .toArray();
  }

  private double[] statistic(Expression.Call call) {
    boolean quantile = call.function().equals("quantile");
    Arguments arguments =
        quantile
            ? new Arguments(resolver, call, "x", "probs", "na.rm", "names")
            : new Arguments(resolver, call, "x", Arguments.REST, "na.rm");
    if (!arguments.rest().isEmpty()) {
      throw arguments.mistake(
          "there must be one column. To compare within each row, write pmin or pmax");
    }
    Computation column = arguments.column("x");
    if (column.columns().isEmpty()) {
      throw arguments.mistake("x must use a column");
    } else if (quantile || call.function().equals("median")) {
      double[] probabilities =
          !quantile
              ? new double[] {0.5}
              : arguments.has("probs") ? arguments.numbers("probs") : spaced(0, 1, 5);
      if (Arrays.stream(probabilities).anyMatch(p -> p < 0 || p > 1)) {
        throw arguments.mistake("probs must lie between 0 and 1");
      }
      return resolver.learner.quantiles(column, probabilities, call);
    }
    Learner.Spread spread = resolver.learner.spread(column, call);
    return switch (call.function()) {
      case "mean" -> new double[] {spread.mean()};
      case "sd" -> new double[] {spread.deviation()};
      case "var" -> new double[] {spread.deviation() * spread.deviation()};
      case "min" -> new double[] {spread.least()};
      case "max" -> new double[] {spread.greatest()};
      default -> new double[] {spread.least(), spread.greatest()};
    };
  }
}
