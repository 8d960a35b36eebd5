package dev.qrp.formula;

import dev.qrp.common.Limits;
import dev.qrp.data.Kind;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How to compute a number or a text from a row. Unlike an {@link Expression} it leaves nothing to
 * interpret: arguments are matched, and what was learnt from the data is a constant.
 */
public sealed interface Computation extends Serializable {
  /** A fixed number. */
  record Constant(double value) implements Computation {}

  /** A fixed text. */
  record Literal(String text) implements Computation {}

  /** The cells of a frame's column. */
  record Column(String name) implements Computation {}

  /** An operation on other computations. */
  record Step(Operation operation, List<Computation> operands) implements Computation {}

  /** A step. One that continues a fold joins it, so that a long sum stays shallow. */
  static Computation of(Operation operation, List<? extends Computation> operands) {
    if (operation.shape == Operation.Shape.FOLD
        && operands.get(0) instanceof Step first
        && first.operation() == operation) {
      List<Computation> all = new ArrayList<>(first.operands());
      all.addAll(operands.subList(1, operands.size()));
      return new Step(operation, List.copyOf(all));
    }
    Computation step = new Step(operation, List.copyOf(operands));
    Limits.check(step.depth(), Limits.COMPUTATION_DEPTH, "nested steps in a term");
    return step;
  }

  static Computation of(Operation operation, Computation... operands) {
    return of(operation, List.of(operands));
  }

  /** A step on this computation and a list of others. */
  default Computation then(Operation operation, Stream<? extends Computation> others) {
    return of(operation, Stream.concat(Stream.of(this), others).toList());
  }

  /** A step on this computation and some numbers. */
  default Computation then(Operation operation, double... numbers) {
    return then(operation, Arrays.stream(numbers).mapToObj(Constant::new));
  }

  default List<Computation> operands() {
    return List.of();
  }

  /** With another computation in the place of the one column that it reads. */
  default Computation on(Computation value) {
    return this instanceof Step step
        ? new Step(step.operation(), operands().stream().map(operand -> operand.on(value)).toList())
        : this instanceof Column ? value : this;
  }

  default int depth() {
    return 1 + operands().stream().mapToInt(Computation::depth).max().orElse(0);
  }

  /** This computation and all inside it. */
  default Stream<Computation> parts() {
    return Stream.concat(Stream.of(this), operands().stream().flatMap(Computation::parts));
  }

  /** The columns that it reads, in order of appearance. */
  default List<String> columns() {
    return parts()
        .filter(Column.class::isInstance)
        .map(part -> ((Column) part).name())
        .distinct()
        .toList();
  }

  /** The column whose cells this gives, as they are or as labels. */
  default Optional<String> plainColumn() {
    Computation inner =
        (this instanceof Step step && step.operation().shape == Operation.Shape.LABELLING)
            ? operands().get(0)
            : this;
    return inner instanceof Column column ? Optional.of(column.name()) : Optional.empty();
  }

  /** Whether it turns the column's numbers into labels. */
  default boolean labels(String column) {
    return parts()
        .anyMatch(
            part ->
                part instanceof Step step
                    && step.operation().givesText()
                    && part.columns().contains(column));
  }

  /** Whether it can be evaluated on columns of these kinds, and gives text or else numbers. */
  default boolean gives(boolean text, Map<String, Kind> kinds) {
    if (this instanceof Column column) {
      Kind kind = kinds.get(column.name());
      return kind != null && kind != Kind.VECTOR && text == (kind == Kind.TEXT);
    } else if (this instanceof Step step) {
      Operation operation = step.operation();
      return operation.givesText() == text
          && operation.takes(operands().size())
          && (operation.shape != Operation.Shape.SEARCH
              || operands().stream().skip(1).allMatch(Constant.class::isInstance))
          && (operation.shape != Operation.Shape.ZONED || operands().get(1) instanceof Literal)
          && IntStream.range(0, operands().size())
              .allMatch(i -> operands().get(i).gives(operation.takesText(i), kinds));
    }
    return text == (this instanceof Literal);
  }
}
