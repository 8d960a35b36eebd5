package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.numeric.Arithmetic;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/**
 * A response's column that holds multiples of a step. Spreading each value over its step gives it a
 * density again (Machado and Santos Silva, 2005).
 *
 * @param origin a value of the column, from which the others lie whole steps
 * @param masses values at a floor or a cap that far more rows have than rounding explains. They
 *     stay as they are, or their share would pass for an effect on the quantiles among them.
 */
public record Rounding(String column, double step, double origin, List<Double> masses)
    implements Serializable {
  public static final Rounding NONE = new Rounding("", 0, 0, List.of());

  /** In steps. No value is moved by quite a half, so log(y + 0.5) is defined for y = 0. */
  private static final double REACH = 0.5 - 1e-9;

  /** The step is 0 for none. */
  public static Rounding of(Formula formula, Map<String, Kind> kinds, double step) {
    List<String> columns = formula.response().variables().distinct().toList();
    if (step == 0) {
      return NONE;
    } else if (columns.size() != 1 || kinds.get(columns.get(0)) != Kind.NUMBER) {
      throw InputException.of(
          "a rounded response must come from one column of numbers, unlike %s.",
          formula.response().text());
    } else if (formula.predictors().contains(columns.get(0))) {
      throw InputException.of(
          "the rounded column %s cannot be on the right side too.", Text.quote(columns.get(0)));
    }
    return new Rounding(columns.get(0), step, 0, List.of());
  }

  public boolean applies() {
    return step > 0;
  }

  /** The rows at the two ends of their steps, if a transformation may be undefined there. */
  public List<Frame> ends(Frame frame, Computation response) {
    if (!applies() || response instanceof Computation.Column) {
      return List.of();
    }
    return DoubleStream.of(-step, step)
        .mapToObj(
            way ->
                frame.with(
                    column,
                    Cells.numbers(
                        Arithmetic.combine(
                            1, frame.numbers(column), way * REACH, Arithmetic.ones(frame.rows())))))
        .toList();
  }

  /** The rows with each value moved by up to half a step. */
  public Frame undo(Frame frame) {
    if (!applies()) {
      return frame;
    }
    double[] values = frame.evenDraws();
    double[] rounded = frame.numbers(column);
    Arrays.setAll(
        values,
        i ->
            !masses.isEmpty() && masses.contains(rounded[i] + 0.0)
                ? rounded[i]
                : rounded[i] + step * (values[i] - 0.5));
    return frame.with(column, Cells.numbers(values));
  }

  /** The upper end of the step of the greatest recorded value that is at most a given one. */
  public Computation upperEnd(Computation value) {
    return value
        .then(Operation.ADD, -origin)
        .then(Operation.DIVIDE, step)
        .then(Operation.ADD, 1e-6)
        .then(Operation.FLOOR)
        .then(Operation.MULTIPLY, step)
        .then(Operation.ADD, origin + step / 2);
  }
}
