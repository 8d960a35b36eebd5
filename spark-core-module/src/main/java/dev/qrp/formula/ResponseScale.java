package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A rising transformation of one column, such as log(wage), and its inverse. The quantiles of the
 * column are the inverse of those of the transformation.
 *
 * @param inverse it reads the transformed value under the column's name
 */
public record ResponseScale(String column, Computation forward, Computation inverse)
    implements Serializable {
  /** The inverse of some outer steps, and whether those rise. */
  private record Undoing(Computation inverse, boolean rises) {
    Undoing then(Computation inner, boolean stepRises) {
      return new Undoing(inner, rises == stepRises);
    }
  }

  /** Whether the response is sure to rise or to fall with one column. */
  public static boolean isMonotone(ModelSpec spec) {
    return undoing(spec.response()) != null;
  }

  private static @Nullable Undoing undoing(Computation response) {
    return response.columns().size() > 1
        ? null
        : undone(response, new Undoing(new Computation.Column(response.columns().get(0)), true));
  }

  public static Optional<ResponseScale> find(ModelSpec spec) {
    Computation response = spec.response();
    return Optional.ofNullable(undoing(response))
        .filter(Undoing::rises)
        .map(undoing -> new ResponseScale(response.columns().get(0), response, undoing.inverse()));
  }

  public static ResponseScale of(ModelSpec spec) {
    return find(spec)
        .orElseThrow(
            () ->
                InputException.of(
                    "%s is not a rising transformation of one column that can be undone, as a"
                        + " logarithm, a logit, a root or a change of units is.",
                    spec.formula().response().text()));
  }

  private static @Nullable Undoing undone(Computation inner, Undoing outer) {
    if (!(inner instanceof Computation.Step step)) {
      return outer;
    }
    List<Computation> varying =
        step.operands().stream().filter(operand -> !operand.columns().isEmpty()).toList();
    if (varying.size() > 1) {
      return step.operation() == Operation.DIVIDE && step.operands().size() == 2
          ? ofOdds(varying.get(0), varying.get(1), outer)
          : null;
    }
    double[] constants =
        step.operands().stream()
            .filter(
                operand ->
                    operand.columns().isEmpty()
                        && !step.operation().givesText()
                        && operand.gives(false, Map.of()))
            .mapToDouble(Calculator::value)
            .toArray();
    Undoing next =
        ofStep(step.operation(), step.operands().indexOf(varying.get(0)), constants, outer);
    return next == null ? null : undone(varying.get(0), next);
  }

  /** A root is never negative, so a quantile of one that is stands for 0. */
  private static @Nullable Undoing ofStep(
      Operation operation, int place, double[] constants, Undoing outer) {
    Computation value = outer.inverse();
    double product = Arrays.stream(constants).reduce(1, (a, b) -> a * b);
    Computation inverse =
        switch (operation) {
          case NEGATE -> value.then(Operation.NEGATE);
          case LOG -> value.then(Operation.EXP);
          case LOG1P -> value.then(Operation.EXPM1);
          case LOG2, LOG10 ->
              Computation.of(
                  Operation.POWER,
                  new Computation.Constant(operation == Operation.LOG2 ? 2 : 10),
                  value);
          case SQRT -> value.then(Operation.MAX, 0).then(Operation.POWER, 2);
          case ASINH ->
              Computation.of(
                      Operation.ADD,
                      value.then(Operation.EXPM1),
                      value.then(Operation.NEGATE).then(Operation.EXPM1).then(Operation.NEGATE))
                  .then(Operation.DIVIDE, 2);
          case ADD -> value.then(Operation.ADD, -Arithmetic.sum(constants));
          case MULTIPLY -> product != 0 ? value.then(Operation.DIVIDE, product) : null;
          case DIVIDE ->
              place == 0 && product != 0 ? value.then(Operation.MULTIPLY, product) : null;
          // A whole power is defined for negative values too, and need not be monotone across zero.
          case POWER ->
              place == 0 && constants.length == 1 && product % 1 != 0
                  ? value.then(Operation.MAX, 0).then(Operation.POWER, 1 / product)
                  : null;
          default -> null;
        };
    return inverse == null
        ? null
        : outer.then(
            inverse, operation == Operation.ADD || (operation != Operation.NEGATE && product > 0));
  }

  /**
   * v = (ay + b) / (cy + d) under a logarithm. If a and c differ in sign, v is positive on one
   * interval, and there y = (dv − b) / (a − cv).
   */
  private static @Nullable Undoing ofOdds(Computation above, Computation below, Undoing outer) {
    if (!(outer.inverse() instanceof Computation.Step logged
        && Set.of(Operation.EXP, Operation.POWER).contains(logged.operation())
        && isLinear(above)
        && isLinear(below))) {
      return null;
    }
    double b = at(above, 0);
    double a = at(above, 1) - b;
    double d = at(below, 0);
    double c = at(below, 1) - d;
    Computation v = outer.inverse();
    return a * c < 0 && a * d != b * c
        ? outer.then(
            Computation.of(
                Operation.DIVIDE,
                v.then(Operation.MULTIPLY, d).then(Operation.ADD, -b),
                v.then(Operation.MULTIPLY, -c).then(Operation.ADD, a)),
            a * d > b * c)
        : null;
  }

  private static boolean isLinear(Computation value) {
    if (!(value instanceof Computation.Step step) || value.columns().isEmpty()) {
      return true;
    }
    List<Computation> operands = step.operands();
    return operands.stream().allMatch(ResponseScale::isLinear)
        && switch (step.operation()) {
          case ADD, NEGATE -> true;
          case MULTIPLY ->
              operands.stream().filter(operand -> !operand.columns().isEmpty()).count() == 1;
          case DIVIDE -> operands.stream().skip(1).allMatch(operand -> operand.columns().isEmpty());
          default -> false;
        };
  }

  private static double at(Computation value, double y) {
    return Calculator.values(
        value, Frame.of(0, 1, Map.of(value.columns().get(0), Cells.numbers(y))))[0];
  }

  public double[] undo(double[] values) {
    return Calculator.values(
        inverse, Frame.of(0, values.length, Map.of(column, Cells.numbers(values))));
  }

  /** The same, and then the derivatives. */
  public double[][] undoWithSlopes(double[] values) {
    return new Calculator(
            Frame.of(0, values.length, Map.of(column, Cells.numbers(values))), column, 1)
        .evaluate(inverse);
  }

  /** A value beyond all that the column can take is beyond every quantile. */
  public double[] apply(double[] values) {
    double[] transformed =
        Calculator.values(
            forward, Frame.of(0, values.length, Map.of(column, Cells.numbers(values))));
    return IntStream.range(0, values.length)
        .mapToDouble(
            i ->
                Double.isNaN(transformed[i])
                    ? Math.signum(values[i] - at(inverse, 0)) * Double.POSITIVE_INFINITY
                    : transformed[i])
        .toArray();
  }
}
