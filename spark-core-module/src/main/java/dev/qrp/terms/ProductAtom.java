package dev.qrp.terms;

import dev.qrp.common.Limits;
import dev.qrp.data.Frame;
import dev.qrp.formula.Computation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Polynomials in several numbers: some products of each one's polynomials, as R's {@code polym}.
 */
public final class ProductAtom extends Atom {
  private static final long serialVersionUID = 1L;

  private final List<BasisAtom> parts;
  private final int[][] degrees;

  /** For each column, the degrees give the polynomial of each part; degree 0 is the constant 1. */
  public ProductAtom(String label, List<BasisAtom> parts, int[][] degrees) {
    super(label);
    this.parts = parts;
    this.degrees = degrees;
  }

  /** All degrees whose total is from 1 to the given one, the first part's varying fastest. */
  static int[][] degreesUpTo(int total, int parts) {
    List<int[]> all = List.of(new int[parts]);
    for (int part = 0; part < parts; part++) {
      List<int[]> longer = new ArrayList<>();
      for (int degree = 0; degree <= total; degree++) {
        for (int[] earlier : all) {
          if (Arrays.stream(earlier).sum() + degree <= total) {
            longer.add(earlier.clone());
            longer.get(longer.size() - 1)[part] = degree;
          }
        }
        Limits.check(longer.size() - 1L, Limits.COLUMNS, "columns in a polynomial");
      }
      all = longer;
    }
    return all.stream().skip(1).toArray(int[][]::new);
  }

  public List<BasisAtom> parts() {
    return parts;
  }

  public int[][] degrees() {
    return degrees;
  }

  @Override
  public List<Computation> inputs() {
    return parts.stream().flatMap(part -> part.inputs().stream()).toList();
  }

  @Override
  public List<String> names(boolean full) {
    return Arrays.stream(degrees)
        .map(
            column ->
                Arrays.stream(column)
                    .mapToObj(Integer::toString)
                    .collect(Collectors.joining(".", label(), "")))
        .toList();
  }

  @Override
  Slots evaluate(Frame frame, boolean full, String variable, int order) {
    List<Slots> factors =
        parts.stream().map(part -> part.evaluate(frame, full, variable, order)).toList();
    double[][][] values = new double[order + 1][degrees.length][];
    for (int column = 0; column < degrees.length; column++) {
      int[] wanted = degrees[column];
      Slots product =
          IntStream.range(0, wanted.length)
              .filter(part -> wanted[part] > 0)
              .mapToObj(part -> factors.get(part).slot(wanted[part] - 1))
              .reduce((left, right) -> left.times(right, frame.rows()))
              .orElseThrow();
      for (int d = 0; d <= order; d++) {
        values[d][column] = product.values()[d][0];
      }
    }
    return new Slots(degrees.length, new int[0][], values);
  }
}
