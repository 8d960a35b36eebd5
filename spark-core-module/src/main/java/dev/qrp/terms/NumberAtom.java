package dev.qrp.terms;

import dev.qrp.data.Frame;
import dev.qrp.formula.Calculator;
import dev.qrp.formula.Computation;
import java.util.Arrays;
import java.util.List;

/** A numeric column, or arithmetic on such columns. */
public final class NumberAtom extends Atom {
  private static final long serialVersionUID = 1L;

  private final Computation input;

  public NumberAtom(String label, Computation input) {
    super(label);
    this.input = input;
  }

  @Override
  public List<Computation> inputs() {
    return List.of(input);
  }

  @Override
  public List<String> names(boolean full) {
    return List.of(label());
  }

  @Override
  Slots evaluate(Frame frame, boolean full, String variable, int order) {
    double[][] jet = new Calculator(frame, variable, order).evaluate(input);
    double[][][] values = new double[jet.length][][];
    Arrays.setAll(values, d -> new double[][] {jet[d]});
    return new Slots(1, new int[0][], values);
  }
}
