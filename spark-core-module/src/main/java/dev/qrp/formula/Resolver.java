package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.data.Kind;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Turns an expression into a computation with R's meaning, or refuses it by name. */
public final class Resolver {
  /** Functions that give columns of the design, and so cannot stand inside another. */
  private static final List<String> WHOLE_TERMS =
      List.of("bs", "ns", "s", "poly", "polym", "fourier", "piecewise", "C", "offset");

  private static final List<String> ELEMENTARY =
      List.of(
          "log1p", "log2", "log10", "sqrt", "exp", "expm1", "abs", "sin", "cos", "tan", "atan",
          "tanh", "asinh", "floor", "ceiling", "trunc", "sign");

  private static final List<String> OTHERS =
      List.of(
          "I",
          "log",
          "round",
          "pmin",
          "pmax",
          "ifelse",
          "scale",
          "as.numeric",
          "as.double",
          "as.integer",
          "as.character",
          "as.Date");

  final Learner learner;
  final Declarations declarations;
  final Constants constants = new Constants(this);
  private final Factors factors = new Factors(this);
  private final Map<String, Kind> kinds;
  private final Map<String, List<String>> orders;

  public Resolver(Map<String, Kind> kinds, Learner learner) {
    this(kinds, Map.of(), Declarations.NONE, learner);
  }

  /** A column of text that has an order is a factor with those categories. */
  public Resolver(
      Map<String, Kind> kinds,
      Map<String, List<String>> orders,
      Declarations declarations,
      Learner learner) {
    this.declarations = declarations;
    this.kinds = kinds;
    this.orders = orders;
    this.learner = learner;
  }

  /** An expression that must give numbers. Truth values count as 0 and 1. */
  public Computation number(Expression expression) {
    return number(operand(expression), expression);
  }

  /** An expression that must give a list of fixed numbers. */
  public double[] numbers(Expression expression) {
    return constants.numbers(expression);
  }

  /** An expression that gives one number or text for each row. */
  public Operand operand(Expression expression) {
    if (expression instanceof Expression.Name name) {
      return column(name.name());
    } else if (expression instanceof Expression.Constant constant) {
      return Operand.number(constant.value());
    } else if (expression instanceof Expression.Quoted quoted) {
      return Operand.of(new Computation.Literal(quoted.value()), Kind.TEXT);
    } else if (expression instanceof Expression.Word word) {
      return constant(word.text());
    } else if (expression instanceof Expression.Settled settled) {
      return Operand.number(settled.value());
    } else if (expression instanceof Expression.Parenthesised enclosed) {
      return operand(enclosed.inner());
    } else if (expression instanceof Expression.Negation negation) {
      return Operand.number(number(negation.inner()).then(Operation.NEGATE));
    } else if (expression instanceof Expression.Not not) {
      return Operand.of(number(not.inner()).then(Operation.NOT), Kind.BOOLEAN);
    } else if (expression instanceof Expression.Call call) {
      return call(call);
    } else if (expression instanceof Expression.Chain chain && !chain.operators().contains(":")) {
      return chain(chain);
    }
    throw InputException.of("%s is not arithmetic on numbers.", Text.quote(expression.text()));
  }

  /** A factor's categories: those declared, or else those in the data. */
  public List<String> categories(Operand factor, Expression call) {
    return factor.order().isEmpty() ? learner.categories(factor.text(), call) : factor.order();
  }

  static Computation number(Operand operand, Expression source) {
    if (operand.kind() != Kind.TEXT) {
      return operand.value();
    }
    throw InputException.of(
        "%s text, but the formula needs numbers there.",
        source instanceof Expression.Name name
            ? "column " + Text.quote(name.name()) + " holds"
            : source.text() + " is");
  }

  static Computation arithmetic(String operator, Computation left, Computation right) {
    return operator.equals("-")
        ? Computation.of(Operation.ADD, left, right.then(Operation.NEGATE))
        : Computation.of(Operation.named(operator).orElseThrow(), left, right);
  }

  private Operand column(String name) {
    Kind kind = kinds.get(name);
    if (kind == null) {
      throw InputException.of("there is no column %s.", Text.quote(name));
    } else if (kind == Kind.VECTOR) {
      throw InputException.of(
          "column %s holds vectors, which can only be a term by themselves.", Text.quote(name));
    }
    List<String> order = orders.getOrDefault(name, List.of());
    return new Operand(
        new Computation.Column(name),
        kind,
        order.isEmpty() ? Operand.Grouping.NONE : Operand.Grouping.FACTOR,
        order);
  }

  private static Operand constant(String word) {
    return switch (word) {
      case "pi" -> Operand.number(Math.PI);
      case "Inf" -> Operand.number(Double.POSITIVE_INFINITY);
      case "TRUE", "T" -> Operand.of(new Computation.Constant(1), Kind.BOOLEAN);
      case "FALSE", "F" -> Operand.of(new Computation.Constant(0), Kind.BOOLEAN);
      case "NA", "NaN", "NULL" ->
          throw InputException.of(
              "%s is not supported in a formula. Remove such rows from the data.", word);
      default ->
          throw InputException.of(
              "%s is not a value. Write a number, or put text in quotes.", Text.quote(word));
    };
  }

  private Operand chain(Expression.Chain chain) {
    if (chain.isComparison() && chain.operators().size() > 1) {
      throw InputException.of(
          "%s joins two comparisons. Write a < x & x < b.", Text.quote(chain.text()));
    }
    Operand result = operand(chain.operands().get(0));
    for (int i = 0; i < chain.operators().size(); i++) {
      String operator = chain.operators().get(i);
      Expression next = chain.operands().get(i + 1);
      if (operator.equals("%in%")) {
        result = new Comparisons(declarations).among(result, constants.items(next), chain);
      } else if (chain.isComparison()) {
        result = new Comparisons(declarations).compare(operator, result, operand(next), chain);
      } else {
        Operand right = operand(next);
        Comparisons.checkUnits(result, right, chain);
        result =
            Operand.of(
                arithmetic(operator, number(result, chain.operands().get(0)), number(right, next)),
                operator.equals("&") || operator.equals("|") ? Kind.BOOLEAN : Kind.NUMBER);
      }
    }
    return result;
  }

  private Operand call(Expression.Call call) {
    String function = call.function();
    if (ELEMENTARY.contains(function)) {
      return Operand.number(
          new Arguments(this, call, "x").column("x").then(Operation.named(function).orElseThrow()));
    } else if (Factors.FUNCTIONS.contains(function)) {
      return factors.call(call);
    } else if (MissingValues.FUNCTIONS.contains(function)) {
      return MissingValues.call(this, call);
    } else if (DateParts.FUNCTIONS.contains(function)) {
      return Operand.number(DateParts.call(this, call));
    } else if (Constants.STATISTICS.contains(function) || Constants.LISTS.contains(function)) {
      double[] numbers = constants.numbers(call);
      if (numbers.length > 1) {
        throw InputException.of(
            "%s is a list, but one value for each row is needed there.", call.text());
      }
      return Operand.number(numbers[0]);
    }
    return switch (function) {
      case "I" -> {
        Operand inner = operand(new Arguments(this, call, "x").get("x"));
        yield inner.kind().isNumeric() ? Operand.number(inner.value()) : inner;
      }
      case "log" -> Operand.number(logarithm(new Arguments(this, call, "x", "base")));
      case "round" -> {
        Arguments arguments = new Arguments(this, call, "x", "digits");
        yield Operand.number(
            arguments.column("x").then(Operation.ROUND, arguments.whole("digits", 0, -300, 300)));
      }
      case "pmin", "pmax" ->
          Operand.number(extreme(function, new Arguments(this, call, Arguments.REST, "na.rm")));
      case "ifelse" -> choice(new Arguments(this, call, "test", "yes", "no"));
      case "scale" ->
          Operand.number(scale(call, new Arguments(this, call, "x", "center", "scale")));
      case "as.numeric", "as.double" -> Operand.number(numeric(call));
      case "as.integer" -> Operand.number(numeric(call).then(Operation.TRUNC));
      // Joined to nothing, numbers sort as the text that they now are.
      case "as.character" ->
          Operand.of(
              Computation.of(
                  Operation.JOIN,
                  operand(new Arguments(this, call, "x").get("x")).text(),
                  new Computation.Literal("")),
              Kind.TEXT);
      case "as.Date" -> date(new Arguments(this, call, "x"));
      default -> throw unknown(call);
    };
  }

  /** The functions that a term may call. */
  public static List<String> functions() {
    return Stream.of(
            WHOLE_TERMS,
            OTHERS,
            MissingValues.FUNCTIONS,
            DateParts.FUNCTIONS,
            Factors.FUNCTIONS,
            ELEMENTARY,
            Constants.STATISTICS,
            Constants.LISTS)
        .flatMap(List::stream)
        .toList();
  }

  private static InputException unknown(Expression.Call call) {
    if (WHOLE_TERMS.contains(call.function())) {
      return InputException.of(
          "%s must be a term by itself. It cannot be the response, or stand inside a function.",
          call.text());
    } else if (List.of("lag", "lead", "diff", "shift").contains(call.function())) {
      return InputException.of(
          "%s needs rows in an order, which a formula does not know. Make the column first: in"
              + " pandas, rows.sort_values(\"time\").y.shift(24); in SQL, lag(y, 24) OVER (ORDER BY"
              + " time). Then name that time with --time.",
          call.text());
    }
    return InputException.of(
        "there is no function %s in formulas. %s",
        Text.quote(call.spelling()),
        Names.suggestion(call.function(), functions())
            .orElse("Compute the column first, and use it by name."));
  }

  /** Bases 2 and 10 have their own functions, which are exact at whole powers. */
  private static Computation logarithm(Arguments arguments) {
    Computation x = arguments.column("x");
    if (!arguments.has("base")) {
      return x.then(Operation.LOG);
    }
    Computation base = arguments.column("base");
    double fixed = base.columns().isEmpty() ? Calculator.value(base) : 0;
    return fixed == 2 || fixed == 10
        ? x.then(fixed == 2 ? Operation.LOG2 : Operation.LOG10)
        : Computation.of(Operation.DIVIDE, x.then(Operation.LOG), base.then(Operation.LOG));
  }

  private Computation extreme(String function, Arguments arguments) {
    if (arguments.flag("na.rm", false)) {
      throw arguments.mistake(
          "na.rm = TRUE is not supported: a row with a missing value is not fitted");
    } else if (arguments.rest().size() < 2) {
      throw arguments.mistake("there must be at least two values");
    }
    return Computation.of(
        Operation.named(function).orElseThrow(),
        arguments.rest().stream().map(this::number).toList());
  }

  private Operand choice(Arguments arguments) {
    Computation test = arguments.column("test");
    Operand yes = operand(arguments.get("yes"));
    Operand no = operand(arguments.get("no"));
    if (yes.grouping() != Operand.Grouping.NONE || no.grouping() != Operand.Grouping.NONE) {
      throw arguments.mistake("yes and no cannot be factors. Put factor() around the whole");
    } else if (yes.kind() == Kind.TEXT || no.kind() == Kind.TEXT) {
      Computation place = test.then(Operation.IF_ELSE, 1, 2);
      return Operand.of(Computation.of(Operation.CHOOSE, place, yes.text(), no.text()), Kind.TEXT);
    }
    return Operand.of(
        Computation.of(Operation.IF_ELSE, test, yes.value(), no.value()),
        yes.kind() == Kind.BOOLEAN && no.kind() == Kind.BOOLEAN ? Kind.BOOLEAN : Kind.NUMBER);
  }

  /** As in R, the default scale is the root mean square about the centre, with n − 1. */
  private Computation scale(Expression.Call call, Arguments arguments) {
    Computation x = arguments.column("x");
    double centre =
        arguments.has("center") && !arguments.isFlag("center")
            ? arguments.number("center")
            : arguments.flag("center", true) ? learner.spread(x, call).mean() : 0;
    double scale = 1;
    if (arguments.has("scale") && !arguments.isFlag("scale")) {
      scale = arguments.number("scale");
    } else if (arguments.flag("scale", true)) {
      Learner.Spread spread = learner.spread(x, call);
      scale =
          Math.hypot(
              spread.deviation(),
              (spread.mean() - centre) * Math.sqrt(spread.count() / (spread.count() - 1)));
    }
    if (!(Math.abs(scale) > 0)) {
      throw arguments.mistake("the scale is zero. The values must vary");
    }
    return x.then(Operation.ADD, -centre).then(Operation.DIVIDE, scale);
  }

  /** As in R, a factor gives the places of its categories. */
  private Computation numeric(Expression.Call call) {
    Expression argument = new Arguments(this, call, "x").get("x");
    Operand x = operand(argument);
    return x.grouping() == Operand.Grouping.NONE
        ? number(x, argument)
        : Factors.position(x.value(), categories(x, call));
  }

  private Operand date(Arguments arguments) {
    Operand x = operand(arguments.get("x"));
    if (x.value() instanceof Computation.Literal literal) {
      return Comparisons.read(literal.text(), Kind.DATE);
    } else if (x.kind() == Kind.TIMESTAMP) {
      return Operand.of(
          declarations.localTime(x.value()).then(Operation.QUOTIENT, Kind.SECONDS_A_DAY),
          Kind.DATE);
    } else if (x.kind() != Kind.DATE) {
      throw arguments.mistake("x must be a date, a timestamp, or text such as \"2020-01-31\"");
    }
    return x;
  }
}
