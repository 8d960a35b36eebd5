package dev.qrp.sql;

import dev.qrp.basis.BSplines;
import dev.qrp.basis.Basis;
import dev.qrp.basis.Fourier;
import dev.qrp.basis.NaturalSplines;
import dev.qrp.basis.Piecewise;
import dev.qrp.basis.Polynomials;
import dev.qrp.common.Text;
import dev.qrp.formula.Computation;
import dev.qrp.terms.Atom;
import dev.qrp.terms.BasisAtom;
import dev.qrp.terms.Design;
import dev.qrp.terms.FactorAtom;
import dev.qrp.terms.ProductAtom;
import dev.qrp.terms.Term;
import dev.qrp.terms.VectorAtom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A design's columns as SQL. Each is written only when it is asked for. */
record DesignColumns(Design design, Values values, Map<FactorAtom, String> categories) {
  DesignColumns(Design design, Values values) {
    this(design, values, new IdentityHashMap<>());
  }

  /** Values that are all there only if the row can be scored. */
  Stream<String> required() {
    return Stream.concat(
        design.atoms().stream()
            .flatMap(
                atom ->
                    atom instanceof FactorAtom factor ? Stream.of(category(factor)) : inputs(atom)),
        design.offsets().stream().map(offset -> values.number(offset.value())));
  }

  private Stream<String> inputs(Atom atom) {
    if (atom instanceof VectorAtom) {
      throw values.steps().dialect.refusal("the column of vectors " + Text.quote(atom.label()));
    }
    return atom.inputs().stream().map(values::number);
  }

  private String constant(double value) {
    return values.steps().dialect.number(value);
  }

  /** The first atom of a term varies fastest. */
  String column(int column) {
    for (int t = 0; t < design.terms().size(); t++) {
      Design.Span span = design.spans().get(t);
      Term term = design.terms().get(t);
      if (column >= span.from() && column < span.to()) {
        List<String> codes = new ArrayList<>();
        List<String> numbers = new ArrayList<>();
        int rest = column - span.from();
        for (int a = 0; a < term.atoms().size(); a++) {
          int width = term.atoms().get(a).names(term.full().get(a)).size();
          (term.atoms().get(a) instanceof FactorAtom ? codes : numbers)
              .add(of(term.atoms().get(a), term.full().get(a), rest % width));
          rest /= width;
        }
        // The coefficients that it meets are far from the ends of a double's range.
        numbers.stream()
            .reduce(values.safe()::product)
            .map(product -> values.safe().within(product, 1e-250, 1e250))
            .ifPresent(codes::add);
        return values.steps().let(String.join(" * ", codes));
      }
    }
    return constant(1);
  }

  /** The number of the row's category. All of a factor's columns share it. */
  private String category(FactorAtom factor) {
    return categories.computeIfAbsent(
        factor,
        key ->
            values.place(
                factor.inputs().get(0),
                factor.categories().stream().map(Computation.Literal::new).toList(),
                true));
  }

  private String of(Atom atom, boolean full, int column) {
    if (atom instanceof FactorAtom factor) {
      return "CASE "
          + category(factor)
          + IntStream.range(0, factor.categories().size())
              .mapToObj(at -> Map.entry(at + 1, factor.encoding(at, full, column)))
              .filter(entry -> entry.getValue() != 0)
              .map(entry -> " WHEN " + entry.getKey() + " THEN " + constant(entry.getValue()))
              .collect(Collectors.joining())
          + " ELSE "
          + constant(0)
          + " END";
    } else if (atom instanceof ProductAtom products) {
      int[] degrees = products.degrees()[column];
      return IntStream.range(0, degrees.length)
          .filter(part -> degrees[part] > 0)
          .mapToObj(part -> of(products.parts().get(part), full, degrees[part] - 1))
          .reduce(values.safe()::product)
          .orElseThrow();
    }
    String x = values.number(atom.inputs().get(0));
    return atom instanceof BasisAtom series
        ? values.steps().let(of(series.basis(), values.safe().moderate(x), column))
        : x;
  }

  private String of(Basis basis, String x, int column) {
    if (basis instanceof Fourier waves) {
      String period = constant(waves.period());
      return Text.format(
          "%s(%s * (%s - %s * %s))",
          column % 2 == 0 ? "sin" : "cos",
          constant(2 * Math.PI * (1 + Math.floorDiv(column, 2)) / waves.period()),
          x,
          period,
          values.floor(x + " / " + period));
    } else if (basis instanceof Polynomials family) {
      String before = constant(0);
      String current = constant(family.constant());
      for (int k = 0; k <= column; k++) {
        String next =
            values
                .steps()
                .let(
                    Text.format(
                        "((%s - %s) * %s - %s * %s) / %s",
                        x,
                        constant(family.centres()[k]),
                        current,
                        constant(family.backWeights()[k]),
                        before,
                        constant(family.scales()[k])));
        before = current;
        current = values.safe().moderate(next);
      }
      return current;
    }
    BSplines splines =
        basis instanceof NaturalSplines natural
            ? natural.source()
            : basis instanceof BSplines own ? own : null;
    return splines != null
        ? pieces(
            basis,
            DoubleStream.concat(Arrays.stream(splines.breaks()), Arrays.stream(splines.reach()))
                .sorted()
                .toArray(),
            splines.degree(),
            x,
            column)
        : pieces(basis, ((Piecewise) basis).breaks(), ((Piecewise) basis).degree(), x, column);
  }

  /**
   * A break belongs to the piece on its right, and the ends go on straight. Neighbours that are the
   * same, as zeros are, share a case.
   */
  private String pieces(Basis basis, double[] repeated, int degree, String x, int column) {
    double[] breaks = Arrays.stream(repeated).distinct().toArray();
    int last = breaks.length - 1;
    double range = breaks[last] - breaks[0];
    List<String> pieces =
        IntStream.rangeClosed(0, breaks.length)
            .mapToObj(
                at ->
                    polynomial(
                        basis,
                        column,
                        x,
                        at == 0 ? breaks[0] - range : breaks[at - 1],
                        at > last ? breaks[last] + range : breaks[at],
                        at == 0 || at > last ? Math.min(1, degree) : degree))
            .toList();
    return "CASE"
        + IntStream.range(0, breaks.length)
            .filter(at -> at == last || !pieces.get(at).equals(pieces.get(at + 1)))
            .mapToObj(at -> " WHEN " + x + " < " + constant(breaks[at]) + " THEN " + pieces.get(at))
            .collect(Collectors.joining())
        + " ELSE "
        + pieces.get(breaks.length)
        + " END";
  }

  /** Newton's form through Chebyshev's nodes, which keeps its digits at any degree and offset. */
  private String polynomial(Basis basis, int column, String x, double from, double to, int degree) {
    double[] nodes =
        IntStream.rangeClosed(0, degree)
            .mapToDouble(
                k ->
                    (from + to) / 2
                        + (to - from) / 2 * Math.cos(Math.PI * (k + 0.5) / (degree + 1)))
            .toArray();
    int[] columns = new int[basis.slots()];
    double[] slots = new double[columns.length];
    double[] differences =
        Arrays.stream(nodes)
            .map(
                node -> {
                  basis.evaluate(node, 0, columns, slots);
                  return IntStream.range(0, slots.length)
                      .filter(slot -> columns[slot] == column)
                      .mapToDouble(slot -> slots[slot])
                      .sum();
                })
            .toArray();
    for (int order = 1; order <= degree; order++) {
      for (int k = degree; k >= order; k--) {
        differences[k] = (differences[k] - differences[k - 1]) / (nodes[k] - nodes[k - order]);
      }
    }
    String sum = "";
    for (int k = degree; k >= 0; k--) {
      sum =
          !sum.isEmpty()
              ? Text.format(
                  "(%s + (%s - %s) * %s)", constant(differences[k]), x, constant(nodes[k]), sum)
              : differences[k] != 0 || k == 0 ? constant(differences[k] + 0.0) : "";
    }
    return sum;
  }
}
