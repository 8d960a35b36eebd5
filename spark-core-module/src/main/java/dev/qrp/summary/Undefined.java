package dev.qrp.summary;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.formula.Calculator;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Labeller;
import java.util.List;
import java.util.stream.Collectors;

/** Says at which cells a piece of a formula has no value. */
public final class Undefined {
  private Undefined() {}

  public static String number(String label, List<String> columns, Frame frame, int row) {
    return label + " is not a finite number" + where(columns, frame, row);
  }

  public static String category(String label, List<String> columns, Frame frame, int row) {
    return label + " has no category" + where(columns, frame, row);
  }

  /** The values of a computation on rows to fit, which must all be finite. */
  @CanIgnoreReturnValue
  static double[] refusing(String label, Computation number, Frame frame) {
    double[] values = Calculator.values(number, frame);
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        throw new InputException(
            number(label, number.columns(), frame, i)
                + ". Remove such rows, or change the formula.");
      }
    }
    return values;
  }

  private static String where(List<String> columns, Frame frame, int row) {
    return columns.isEmpty()
        ? ""
        : columns.stream()
            .map(name -> "column " + Text.quote(name) + " is " + cell(frame.column(name), row))
            .collect(Collectors.joining(" and ", " where ", ""));
  }

  private static String cell(Cells cells, int row) {
    String text = cells.labels().length > 0 ? Labeller.at(cells, row) : null;
    return text == null ? Text.number(cells.values()[row]) : Text.quote(text);
  }
}
