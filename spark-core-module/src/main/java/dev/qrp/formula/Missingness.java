package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Which missing values drop a row. As in R, one does not if the term has a value without it: in the
 * branch that {@code ifelse} does not take, before {@code %in%}, or beside a condition that settles
 * {@code &} or {@code |}.
 *
 * @param optional the columns that only such steps read
 * @param guards the outermost of those steps
 */
public record Missingness(Set<String> optional, List<Computation> guards) implements Serializable {
  private static final Set<Operation> TOLERANT =
      Set.of(Operation.IF_ELSE, Operation.COALESCE, Operation.AND, Operation.OR);

  /** Of all that a model computes, and the other columns that it needs. */
  public static Missingness of(Stream<Computation> values, Stream<String> needed) {
    Set<String> strict = needed.collect(Collectors.toCollection(HashSet::new));
    Set<Computation> guards = new LinkedHashSet<>();
    values.forEach(value -> sort(value, strict, guards));
    guards.removeIf(guard -> strict.containsAll(guard.columns()));
    return new Missingness(
        guards.stream()
            .flatMap(guard -> guard.columns().stream())
            .filter(name -> !strict.contains(name))
            .collect(Collectors.toUnmodifiableSet()),
        List.copyOf(guards));
  }

  /** Before any rows are read. A step that learns from the rows needs all of its columns. */
  static Missingness of(Formula formula, Resolver resolver, String weights) {
    return of(
        formula.expressions().flatMap(expression -> knownParts(expression, resolver)),
        Stream.concat(formula.parts().factorColumns(), Stream.of(weights)));
  }

  private static Stream<Computation> knownParts(Expression expression, Resolver resolver) {
    if (expression instanceof Expression.Name name) {
      return Stream.of(new Computation.Column(name.name()));
    }
    try {
      return Stream.of(resolver.operand(expression).value());
    } catch (InputException learnsOrIsNoValue) {
      Optional<Expression> filled = MissingValues.filledBy(expression, List.of("addNA", "impute"));
      if (filled.isPresent()) {
        return filled
            .get()
            .variables()
            .flatMap(
                name ->
                    knownParts(
                        new Expression.Call(
                            "is.na", List.of(""), List.of(new Expression.Name(name))),
                        resolver));
      }
      return expression.children().stream().flatMap(child -> knownParts(child, resolver));
    }
  }

  private static void sort(Computation value, Set<String> strict, Set<Computation> guards) {
    if (value instanceof Computation.Column column) {
      strict.add(column.name());
    } else if (isTolerant(value)) {
      guards.add(value);
    } else {
      value.operands().forEach(operand -> sort(operand, strict, guards));
    }
  }

  private static boolean isTolerant(Computation value) {
    return value instanceof Computation.Step step
        && (TOLERANT.contains(step.operation())
            || (step.operation() == Operation.CHOOSE && isTolerant(step.operands().get(0))));
  }

  /** The rows that miss nothing that they need in some fields. */
  public Frame complete(Frame raw, List<Field> fields) {
    if (guards.isEmpty()) {
      return raw.complete(fields);
    }
    List<Field> needed = new ArrayList<>(fields);
    optional.forEach(name -> needed.remove(Field.variable(name)));
    List<Computation> evaluated = new ArrayList<>();
    for (Computation guard : guards) {
      List<Field> read = guard.columns().stream().map(Field::variable).toList();
      if (fields.containsAll(read)) {
        evaluated.add(guard);
      } else {
        read.stream().filter(fields::contains).forEach(needed::add);
      }
    }
    Frame frame = raw.complete(needed);
    for (Computation guard : evaluated) {
      frame = withValue(guard, frame);
    }
    return frame;
  }

  /** A row that is undefined though nothing is missing stays, so that it is refused by name. */
  private static Frame withValue(Computation guard, Frame frame) {
    double[] values =
        ((Computation.Step) guard).operation().givesText()
            ? Labeller.labels(guard, frame).values()
            : Calculator.values(guard, frame);
    List<double[]> columns = guard.columns().stream().map(frame::numbers).toList();
    int[] kept =
        IntStream.range(0, values.length)
            .filter(
                row ->
                    !Double.isNaN(values[row])
                        || columns.stream().noneMatch(column -> Double.isNaN(column[row])))
            .toArray();
    return kept.length == values.length ? frame : frame.select(kept);
  }
}
