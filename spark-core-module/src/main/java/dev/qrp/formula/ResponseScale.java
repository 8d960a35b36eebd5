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
import org.jspecify.annotations.Nullable;

/**
 * A rising transformation of one column, such as log(wage), and its inverse. The quantiles of the
 * column are the inverse of those of the transformation.
 *
 * @param inverse it reads the transformed value under the column's name
 */
public record ResponseScale(String column, Computation forward, Computation inverse)
    implements Serializable {
  public static ResponseScale of(ModelSpec spec) {
    Computation response = spec.response();
    List<String> columns = response.columns();
    Computation inverse = new Computation.Column(columns.get(0));
    for (Computation left = response; left instanceof Computation.Step step; ) {
      List<Computation> varying =
          step.operands().stream().filter(operand -> !operand.columns().isEmpty()).toList();
      int place = step.operands().indexOf(varying.get(0));
      double[] constants =
          step.operands().stream()
              .filter(
                  operand ->
                      operand.columns().isEmpty()
                          && !step.operation().givesText()
                          && operand.gives(false, Map.of()))
              .mapToDouble(Calculator::value)
              .toArray();
      inverse =
          Optional.ofNullable(
                  varying.size() == 1 ? undone(step.operation(), place, constants, inverse) : null)
              .orElseThrow(
                  () ->
                      InputException.of(
                          "%s is not a rising transformation of one column that can be undone, as a"
                              + " logarithm, a root or a change of units is.",
                          spec.formula().response().text()));
      left = varying.get(0);
    }
    return new ResponseScale(columns.get(0), response, inverse);
  }

  /** A root is never negative, so a quantile of one that is stands for 0. */
  private static @Nullable Computation undone(
      Operation operation, int place, double[] constants, Computation value) {
    double product = Arrays.stream(constants).reduce(1, (a, b) -> a * b);
    return switch (operation) {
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
      case MULTIPLY -> product > 0 ? value.then(Operation.DIVIDE, product) : null;
      case DIVIDE -> place == 0 && product > 0 ? value.then(Operation.MULTIPLY, product) : null;
      case POWER ->
          place == 0 && product > 0 && product < 1
              ? value.then(Operation.MAX, 0).then(Operation.POWER, 1 / product)
              : null;
      default -> null;
    };
  }

  public double[] undo(double[] values) {
    return Calculator.values(
        inverse, Frame.of(0, values.length, Map.of(column, Cells.numbers(values))));
  }

  /** A value below all that the column can take is below every quantile. */
  public double apply(double value) {
    double transformed =
        Calculator.values(forward, Frame.of(0, 1, Map.of(column, Cells.numbers(value))))[0];
    return Double.isNaN(transformed) ? Double.NEGATIVE_INFINITY : transformed;
  }
}
