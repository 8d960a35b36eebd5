package dev.qrp.terms;

import dev.qrp.basis.Basis;
import dev.qrp.data.Frame;
import dev.qrp.formula.Calculator;
import dev.qrp.formula.Computation;
import dev.qrp.numeric.Arithmetic;
import java.util.List;

/** A series basis in a number. */
public final class BasisAtom extends Atom {
  private static final long serialVersionUID = 1L;

  private final Computation input;
  private final Basis basis;
  private final List<String> suffixes;

  public BasisAtom(String label, Computation input, Basis basis, List<String> suffixes) {
    super(label);
    this.input = input;
    this.basis = basis;
    this.suffixes = suffixes;
  }

  /** As in R, a single column has the label for its name. */
  static BasisAtom of(String label, Computation input, Basis basis) {
    return new BasisAtom(label, input, basis, basis.width() == 1 ? List.of("") : basis.suffixes());
  }

  public Basis basis() {
    return basis;
  }

  public List<String> suffixes() {
    return suffixes;
  }

  @Override
  public List<Computation> inputs() {
    return List.of(input);
  }

  @Override
  public List<String> names(boolean full) {
    return labelled(suffixes);
  }

  @Override
  Slots evaluate(Frame frame, boolean full, String variable, int order) {
    double[][] jet = new Calculator(frame, variable, order).evaluate(input);
    int slots = basis.slots();
    int[][] columns = Slots.noColumns(slots, frame.rows());
    double[][][] values = Slots.noValues(order + 1, slots, frame.rows());
    int[] rowColumns = new int[slots];
    double[][] rowValues = Arithmetic.zeros(order + 1, slots);
    for (int i = 0; i < frame.rows(); i++) {
      if (!Double.isFinite(jet[0][i])) {
        values[0][0][i] = Double.NaN;
        continue;
      }
      for (int d = 0; d <= order; d++) {
        basis.evaluate(jet[0][i], d, rowColumns, rowValues[d]);
      }
      for (int slot = 0; slot < slots; slot++) {
        columns[slot][i] = rowColumns[slot];
        values[0][slot][i] = rowValues[0][slot];
        if (order > 0) {
          values[1][slot][i] = rowValues[1][slot] * jet[1][i];
        }
        if (order > 1) {
          values[2][slot][i] =
              rowValues[2][slot] * jet[1][i] * jet[1][i] + rowValues[1][slot] * jet[2][i];
        }
      }
    }
    return new Slots(basis.width(), columns, values).compact(frame.rows());
  }
}
