package dev.qrp.terms;

import dev.qrp.basis.BSplines;
import dev.qrp.common.InputException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * One curve of a spline that has a roughness penalty or a shape. With a factor, each category has a
 * curve of its own. The rows are loadings on R's columns.
 *
 * @param lambda as in {@link Restraint}
 * @param roughness Σ |row′γ| is the curve's roughness; empty without a penalty
 * @param constraints row′γ ≥ 0 for each
 * @param columns those of the terms that it is part of
 */
public record Curve(
    String label,
    double lambda,
    List<double[]> roughness,
    List<double[]> constraints,
    int[] columns) {
  /** Some loadings on a spline's columns, as they enter one term. */
  private record Part(Design.Span span, boolean splineFirst, double[] partner) {
    void addTo(double[] row, double[] onSpline) {
      for (int j = 0; j < onSpline.length; j++) {
        for (int k = 0; k < partner.length; k++) {
          row[span.from() + (splineFirst ? j + k * onSpline.length : k + j * partner.length)] +=
              onSpline[j] * partner[k];
        }
      }
    }
  }

  public boolean choosesLambda() {
    return Double.isNaN(lambda);
  }

  public Stream<double[]> rows() {
    return Stream.concat(roughness.stream(), constraints.stream());
  }

  static List<Curve> of(Design design, SplineSpec spec) {
    BasisAtom spline =
        (BasisAtom)
            design.atoms().stream()
                .filter(atom -> atom.label().equals(spec.label()))
                .findFirst()
                .orElseThrow();
    if (!spec.restraint().shapes().isEmpty()) {
      checkAlone(design, spline);
    }
    Map<String, List<Part>> curves = new LinkedHashMap<>();
    List<Part> shared = new ArrayList<>();
    Set<Atom> factors = new HashSet<>();
    for (int t = 0; t < design.terms().size(); t++) {
      Term term = design.terms().get(t);
      Design.Span span = design.spans().get(t);
      int place = term.atoms().indexOf(spline);
      if (place < 0) {
        continue;
      }
      Atom partner = term.atoms().get(term.atoms().size() - 1 - place);
      if (term.atoms().size() == 1) {
        shared.add(new Part(span, true, new double[] {1}));
      } else if (term.atoms().size() == 2 && partner instanceof NumberAtom) {
        curves.put(span.label(), List.of(new Part(span, true, new double[] {1})));
      } else if (term.atoms().size() == 2
          && partner instanceof FactorAtom factor
          && factors.isEmpty()) {
        factors.add(factor);
        for (int c = 0; c < factor.categories().size(); c++) {
          // Terms come in order of size, so the spline's own term is known by now.
          List<Part> parts = new ArrayList<>(shared);
          parts.add(new Part(span, place == 0, factor.encoding(c, term.full().get(1 - place))));
          curves.put(spline.label() + ":" + factor.label() + factor.categories().get(c), parts);
        }
      } else {
        throw InputException.of(
            "%s cannot be part of %s. With a penalty or a shape, a spline can be crossed with one"
                + " factor. Join several with interaction().",
            spline.label(), span.label());
      }
    }
    if (factors.isEmpty() && !shared.isEmpty()) {
      curves.put(spline.label(), shared);
    }
    BSplines basis = (BSplines) spline.basis();
    double lambda = spec.restraint().lambda();
    List<double[]> roughness = lambda == 0 ? List.of() : SplineRows.roughness(basis);
    List<double[]> constraints = SplineRows.constraints(basis, spec.restraint().shapes());
    return curves.entrySet().stream()
        .map(
            curve ->
                new Curve(
                    curve.getKey(),
                    lambda,
                    placed(roughness, curve.getValue(), design),
                    placed(constraints, curve.getValue(), design),
                    curve.getValue().stream().flatMapToInt(part -> part.span.columns()).toArray()))
        .toList();
  }

  private static List<double[]> placed(List<double[]> rows, List<Part> parts, Design design) {
    return rows.stream()
        .map(
            onSpline -> {
              double[] row = new double[design.names().size()];
              parts.forEach(part -> part.addTo(row, onSpline));
              return row;
            })
        .toList();
  }

  /** A shape holds only if nothing else in the model moves with the spline's variable. */
  private static void checkAlone(Design design, BasisAtom spline) {
    List<String> variables = spline.variables().toList();
    Stream<String> terms =
        design.terms().stream()
            .filter(
                term ->
                    term.atoms().stream()
                        .anyMatch(
                            atom ->
                                !atom.equals(spline)
                                    && (atom.variables().anyMatch(variables::contains)
                                        || (term.atoms().contains(spline)
                                            && !(atom instanceof FactorAtom)))))
            .map(Term::label);
    Stream<String> offsets =
        design.offsets().stream()
            .filter(offset -> !Collections.disjoint(offset.value().columns(), variables))
            .map(Design.Offset::label);
    Optional<String> breaker = Stream.concat(terms, offsets).findFirst();
    if (breaker.isPresent()) {
      throw InputException.of(
          "the term %s would break the shape of %s. A spline with a shape can be crossed only with"
              + " a factor, and its variable can be in no other term.",
          breaker.get(), spline.label());
    }
  }
}
