package dev.qrp.terms;

import dev.qrp.data.Frame;
import dev.qrp.formula.Computation;
import dev.qrp.summary.Undefined;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/** A piece of a formula that gives one or more columns, with all that it learnt from the data. */
public abstract sealed class Atom implements Serializable
    permits NumberAtom, BasisAtom, ProductAtom, FactorAtom, VectorAtom {
  private static final long serialVersionUID = 1L;

  private final String label;

  Atom(String label) {
    this.label = label;
  }

  public String label() {
    return label;
  }

  /** What it computes from a row. */
  public abstract List<Computation> inputs();

  /** The names of the columns. A factor has one for every category only when {@code full}. */
  public abstract List<String> names(boolean full);

  /** The columns and their derivatives in the variable. A row that cannot be encoded holds NaN. */
  abstract Slots evaluate(Frame frame, boolean full, String variable, int order);

  /** Why the one row of a frame cannot be encoded. */
  String problem(Frame row) {
    return Undefined.number(label, variables().toList(), row, 0);
  }

  public Stream<String> variables() {
    return inputs().stream().flatMap(input -> input.columns().stream()).distinct();
  }

  List<String> labelled(List<String> suffixes) {
    return suffixes.stream().map(label::concat).toList();
  }
}
