package dev.qrp.terms;

import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.formula.Computation;
import java.util.List;
import java.util.stream.IntStream;

/** A column of feature vectors, kept sparse when most of their entries are zero. */
public final class VectorAtom extends Atom {
  private static final long serialVersionUID = 1L;

  private final String column;
  private final List<String> names;
  private final boolean sparse;

  public VectorAtom(String label, String column, List<String> names, boolean sparse) {
    super(label);
    this.column = column;
    this.names = names;
    this.sparse = sparse;
  }

  /** The given names if there is one for each entry, or else numbered ones. */
  public static List<String> entryNames(String label, List<String> given, int width) {
    return given.size() == width
        ? given
        : IntStream.range(0, width).mapToObj(j -> label + "_" + j).toList();
  }

  public String column() {
    return column;
  }

  public boolean isSparse() {
    return sparse;
  }

  @Override
  public List<Computation> inputs() {
    return List.of(new Computation.Column(column));
  }

  @Override
  public List<String> names(boolean full) {
    return names;
  }

  @Override
  String problem(Frame row) {
    return label() + " is not a vector of " + names.size() + " finite numbers";
  }

  @Override
  Slots evaluate(Frame frame, boolean full, String variable, int order) {
    Cells cells = frame.column(column);
    int width = names.size();
    int rows = frame.rows();
    int longest =
        IntStream.range(0, rows)
            .map(i -> cells.starts()[i + 1] - cells.starts()[i])
            .max()
            .orElse(0);
    int slots = sparse ? Math.max(1, longest) : width;
    int[][] columns = new int[sparse ? slots : 0][rows];
    double[][][] values = new double[order + 1][slots][rows];
    for (int i = 0; i < rows; i++) {
      if (cells.values()[i] != width) {
        values[0][0][i] = Double.NaN;
        continue;
      }
      for (int at = cells.starts()[i]; at < cells.starts()[i + 1]; at++) {
        int slot = sparse ? at - cells.starts()[i] : cells.indices()[at];
        values[0][slot][i] = cells.entries()[at];
        if (sparse) {
          columns[slot][i] = cells.indices()[at];
        }
      }
    }
    return new Slots(width, columns, values);
  }
}
