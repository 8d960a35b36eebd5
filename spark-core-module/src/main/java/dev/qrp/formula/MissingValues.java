package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.data.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Resolves the functions inside which a missing value does not drop its row. */
public final class MissingValues {
  static final List<String> FUNCTIONS = List.of("is.na", "coalesce", "addNA", "impute");

  /** As R prints it, which keeps it apart from a real category NA. */
  private static final String CATEGORY = "<NA>";

  private MissingValues() {}

  static Operand call(Resolver resolver, Expression.Call call) {
    if (call.function().equals("coalesce")) {
      return coalesce(resolver, new Arguments(resolver, call, Arguments.REST));
    }
    Expression argument = new Arguments(resolver, call, "x").get("x");
    Operand x = resolver.operand(argument);
    return switch (call.function()) {
      case "is.na" -> Operand.of(isMissing(x), Kind.BOOLEAN);
      case "addNA" -> withCategory(resolver, x, call);
      default -> {
        if (x.kind() == Kind.TEXT) {
          throw InputException.of(
              "%s needs numbers. For categories, write addNA(%s).", call.text(), argument.text());
        }
        yield Operand.of(
            x.value().then(Operation.COALESCE, resolver.learner.present(x.value(), call).median()),
            x.kind() == Kind.BOOLEAN ? Kind.NUMBER : x.kind());
      }
    };
  }

  /**
   * A value equals itself unless it is missing. A computed text is compared with a fixed one, as
   * SQL needs.
   */
  static Computation isMissing(Operand x) {
    Computation known =
        x.kind() != Kind.TEXT
            ? Computation.of(Operation.EQUAL, x.value(), x.value())
            : Computation.of(
                    Operation.AMONG_TEXT,
                    x.value(),
                    x.value() instanceof Computation.Column
                        ? x.value()
                        : new Computation.Literal(""))
                .then(Operation.MAX, 1);
    return known.then(Operation.COALESCE, 0).then(Operation.NOT);
  }

  private static Computation filled(Operand x, Computation text) {
    return Computation.of(
        Operation.CHOOSE, isMissing(x).then(Operation.IF_ELSE, 2, 1), x.text(), text);
  }

  private static Operand coalesce(Resolver resolver, Arguments arguments) {
    List<Operand> values = arguments.rest().stream().map(resolver::operand).toList();
    if (values.size() < 2) {
      throw arguments.mistake("there must be at least two values");
    } else if (values.stream().map(each -> each.kind() == Kind.TEXT).distinct().count() > 1) {
      throw arguments.mistake("the values must be all numbers or all text");
    }
    return values.stream()
        .reduce(
            (first, next) ->
                first.kind() == Kind.TEXT
                    ? Operand.of(filled(first, next.value()), Kind.TEXT)
                    : Operand.of(
                        Computation.of(Operation.COALESCE, first.value(), next.value()),
                        first.kind() == next.kind() ? first.kind() : Kind.NUMBER))
        .orElseThrow();
  }

  private static Operand withCategory(Resolver resolver, Operand x, Expression call) {
    Computation text = filled(x, new Computation.Literal(CATEGORY));
    List<String> seen = resolver.learner.categories(text, call);
    List<String> order =
        new ArrayList<>(
            x.order().isEmpty()
                ? Labeller.sorted(
                    x.text(),
                    seen.stream()
                        .filter(each -> !each.equals(CATEGORY))
                        .collect(Collectors.toSet()))
                : x.order());
    if (seen.contains(CATEGORY)) {
      order.add(CATEGORY);
    }
    return new Operand(text, Kind.TEXT, Operand.Grouping.FACTOR, order);
  }

  /** What a call of {@code addNA} or {@code impute} fills. */
  static Optional<Expression> filledBy(Expression expression, List<String> functions) {
    return expression instanceof Expression.Call call
            && functions.contains(call.function())
            && call.arguments().size() == 1
        ? Optional.of(call.arguments().get(0))
        : Optional.empty();
  }

  private static Stream<Expression> imputations(Expression expression) {
    return Stream.concat(
        filledBy(expression, List.of("impute")).map(inner -> expression).stream(),
        expression.children().stream().flatMap(MissingValues::imputations));
  }

  /**
   * The formula with an indicator for each imputed number that some rows miss, unless it has that
   * term already.
   */
  public static Formula withIndicators(Formula formula, Resolver resolver) {
    Formula wider = formula;
    for (Expression call :
        formula.atoms().stream().flatMap(MissingValues::imputations).distinct().toList()) {
      Expression.Call indicator = new Expression.Call("is.na", List.of(""), call.children());
      Operand x = resolver.operand(call.children().get(0));
      if (x.kind() != Kind.TEXT
          && !formula.terms().contains(List.of(formula.atoms().indexOf(indicator)))
          && resolver.learner.present(x.value(), call).someAreMissing()) {
        wider = wider.adding(new Expression.Settled(indicator.text(), isMissing(x)));
      }
    }
    return wider;
  }
}
