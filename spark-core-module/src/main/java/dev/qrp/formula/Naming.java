package dev.qrp.formula;

import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides which of a formula's names are columns, and gives each column one spelling. */
final class Naming {
  private static final Set<String> CONSTANTS =
      Set.of("pi", "T", "F", "TRUE", "FALSE", "Inf", "NA", "NaN", "NULL");

  /** Functions of one column, whose other arguments are settings. */
  private static final Set<String> CONFIGURED =
      Set.of(
          "bs",
          "ns",
          "s",
          "fourier",
          "piecewise",
          "factor",
          "ordered",
          "relevel",
          "C",
          "cut",
          "scale");

  private final List<String> columns;
  private final boolean hasConstants;
  private final Consumer<Warning> warn;

  private Naming(List<String> columns, boolean hasConstants, Consumer<Warning> warn) {
    this.columns = columns;
    this.hasConstants = hasConstants;
    this.warn = warn;
  }

  /** As in R, a column hides a constant of the same name. */
  static Parser.Sides among(List<String> columns, Parser.Sides sides, Consumer<Warning> warn) {
    Naming naming = new Naming(columns, true, warn);
    return naming.spelledOneWay(naming.marked(sides));
  }

  /** Every name but a setting is a column, as it is spelled. */
  static Parser.Sides literally(Parser.Sides sides) {
    return new Naming(List.of(), false, warning -> {}).marked(sides);
  }

  static boolean hasDot(Expression expression) {
    return expression instanceof Expression.Rest
        || expression.children().stream().anyMatch(Naming::hasDot);
  }

  private Parser.Sides marked(Parser.Sides sides) {
    return new Parser.Sides(mark(sides.response(), true), mark(sides.predictors(), true));
  }

  /** Turns the names that are no columns into words. */
  private Expression mark(Expression expression, boolean anyCase) {
    if (expression instanceof Expression.Name name) {
      return isConstant(name.name(), anyCase) ? new Expression.Word(name.name()) : name;
    } else if (!(expression instanceof Expression.Call)) {
      return expression.map(child -> mark(child, anyCase));
    }
    Expression.Call call = (Expression.Call) expression;
    int column = Math.max(call.names().indexOf("x"), call.names().indexOf("object"));
    column = column >= 0 ? column : call.names().indexOf("");
    List<Expression> arguments = new ArrayList<>();
    for (int i = 0; i < call.names().size(); i++) {
      Expression argument = call.arguments().get(i);
      boolean setting =
          i != column && CONFIGURED.contains(call.function()) && i != TermAlgebra.placeOfBy(call);
      boolean named = i != column && !call.names().get(i).isEmpty();
      if (argument instanceof Expression.Name name
          && (setting || (named && CONSTANTS.contains(name.name())))) {
        arguments.add(new Expression.Word(name.name()));
      } else {
        boolean listsValues = call.function().equals("c") || call.function().equals("ifelse");
        arguments.add(mark(argument, anyCase && !setting && !listsValues));
      }
    }
    return new Expression.Call(call.spelling(), call.names(), arguments);
  }

  private boolean isConstant(String name, boolean anyCase) {
    if (!hasConstants || !CONSTANTS.contains(name) || columns.contains(name)) {
      return false;
    }
    Optional<String> column = anyCase ? Names.find(name, columns) : Optional.empty();
    column.ifPresent(
        found ->
            warn.accept(
                Warning.of(
                    Warning.Kind.FORMULA,
                    "%s is read as the column %s. If you meant R's constant, rename the column.",
                    name,
                    Text.quote(found))));
    return column.isEmpty();
  }

  /** A column keeps the user's spelling, unless two spellings would make two variables of it. */
  private Parser.Sides spelledOneWay(Parser.Sides sides) {
    Map<String, Set<String>> spellings = new HashMap<>();
    Stream.concat(sides.response().variables(), sides.predictors().variables())
        .distinct()
        .forEach(name -> spellings.computeIfAbsent(column(name), key -> new HashSet<>()).add(name));
    if (hasDot(sides.predictors())) {
      Set<String> responses =
          sides.response().variables().map(this::column).collect(Collectors.toSet());
      spellings.forEach(
          (column, names) -> {
            if (!responses.contains(column)) {
              names.add(column);
            }
          });
    }
    Map<String, String> changes = new HashMap<>();
    spellings.forEach(
        (column, names) ->
            names.forEach(name -> changes.put(name, names.size() > 1 ? column : name)));
    return new Parser.Sides(
        renamed(sides.response(), changes), renamed(sides.predictors(), changes));
  }

  private String column(String name) {
    return Names.find(name, columns).orElse(name);
  }

  private static Expression renamed(Expression expression, Map<String, String> changes) {
    return expression instanceof Expression.Name name
        ? new Expression.Name(changes.getOrDefault(name.name(), name.name()))
        : expression.map(child -> renamed(child, changes));
  }
}
