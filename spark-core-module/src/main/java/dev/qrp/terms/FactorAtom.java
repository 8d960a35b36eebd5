package dev.qrp.terms;

import dev.qrp.common.Meaning;
import dev.qrp.common.Text;
import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Labeller;
import dev.qrp.summary.Undefined;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Indicators of a factor's categories, or contrasts between them. */
public final class FactorAtom extends Atom {
  private static final long serialVersionUID = 1L;

  private final Computation input;
  private final List<String> categories;
  private final Contrasts contrasts;
  private final Map<String, Integer> positions = new HashMap<>();

  /** Made when a text first matches no category. A race only repeats the work. */
  private transient volatile @Nullable Map<String, Integer> byMeaning;

  public FactorAtom(String label, Computation input, List<String> categories, Contrasts contrasts) {
    super(label);
    this.input = input;
    this.categories = categories;
    this.contrasts = contrasts;
    categories.forEach(category -> positions.put(category, positions.size()));
  }

  public List<String> categories() {
    return categories;
  }

  public Contrasts contrasts() {
    return contrasts;
  }

  @Override
  public List<Computation> inputs() {
    return List.of(input);
  }

  /** A factor with one category keeps its column, which is then dropped by name as redundant. */
  private boolean keepsAll(boolean full) {
    return full || categories.size() == 1;
  }

  @Override
  public List<String> names(boolean full) {
    return labelled(keepsAll(full) ? categories : contrasts.suffixes());
  }

  @Override
  Slots evaluate(Frame frame, boolean full, String variable, int order) {
    Cells cells = Labeller.labels(input, frame);
    int[] positionOfCode = new int[cells.labels().length];
    Arrays.setAll(positionOfCode, code -> position(cells.labels()[code]));
    int[] found = new int[frame.rows()];
    for (int i = 0; i < found.length; i++) {
      found[i] = Double.isNaN(cells.values()[i]) ? -1 : positionOfCode[(int) cells.values()[i]];
    }
    if (keepsAll(full)) {
      return indicators(found, categories.size(), categories.size(), order);
    }
    return contrasts.matrix().length == 0
        ? indicators(found, categories.size() - 1, contrasts.baseline(), order)
        : contrasted(found, order);
  }

  private int position(String text) {
    Integer exact = positions.get(text);
    if (exact != null) {
      return exact;
    }
    Map<String, Integer> meanings = byMeaning;
    if (meanings == null) {
      meanings = Meaning.places(categories);
      byMeaning = meanings;
    }
    return meanings.getOrDefault(Meaning.of(text), -1);
  }

  /** One category's value in one of the columns. */
  public double encoding(int category, boolean full, int column) {
    if (keepsAll(full)) {
      return category == column ? 1 : 0;
    } else if (contrasts.matrix().length > 0) {
      return contrasts.matrix()[category][column];
    }
    return category == (column < contrasts.baseline() ? column : column + 1) ? 1 : 0;
  }

  double[] encoding(int category, boolean full) {
    return IntStream.range(0, categories.size() - (keepsAll(full) ? 0 : 1))
        .mapToDouble(column -> encoding(category, full, column))
        .toArray();
  }

  private static Slots indicators(int[] found, int width, int baseline, int order) {
    int[] columns = new int[found.length];
    double[][][] values = Slots.noValues(order + 1, 1, found.length);
    for (int i = 0; i < found.length; i++) {
      columns[i] = Math.max(0, found[i] < baseline ? found[i] : found[i] - 1);
      values[0][0][i] = found[i] < 0 ? Double.NaN : found[i] == baseline ? 0 : 1;
    }
    return new Slots(width, new int[][] {columns}, values);
  }

  private Slots contrasted(int[] found, int order) {
    int width = categories.size() - 1;
    double[][][] values = Slots.noValues(order + 1, width, found.length);
    for (int j = 0; j < width; j++) {
      for (int i = 0; i < found.length; i++) {
        values[0][j][i] = found[i] < 0 ? Double.NaN : contrasts.matrix()[found[i]][j];
      }
    }
    return new Slots(width, new int[0][], values);
  }

  @Override
  String problem(Frame row) {
    String category = Labeller.at(Labeller.labels(input, row), 0);
    return category == null
        ? Undefined.category(label(), input.columns(), row, 0)
        : label()
            + " has the category "
            + Text.quote(category)
            + ", which the model never saw"
            + (category.equals("NA") && positions.containsKey("<NA>")
                ? "; that of missing values is <NA>"
                : "");
  }
}
