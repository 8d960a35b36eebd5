package dev.qrp.terms;

import dev.qrp.basis.Polynomials;
import dev.qrp.common.Limits;
import dev.qrp.formula.Arguments;
import dev.qrp.formula.Calculator;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Resolver;
import dev.qrp.summary.SummaryRequest;
import dev.qrp.summary.TermStatistics;
import dev.qrp.summary.TrainingRows;
import java.util.ArrayList;
import java.util.List;

/** A call of {@code poly} or {@code polym}, on one number or several. */
record PolynomialSpec(
    String label, List<Computation> inputs, int degree, boolean raw, boolean multiple)
    implements AtomSpec {
  static PolynomialSpec of(Expression.Call call, Resolver resolver) {
    Arguments arguments =
        new Arguments(resolver, call, "x", Arguments.REST, "degree", "coefs", "raw", "simple");
    arguments.refuse("coefs");
    List<Computation> inputs = new ArrayList<>(List.of(arguments.column("x")));
    arguments.rest().forEach(other -> inputs.add(resolver.number(other)));
    int degree = arguments.whole("degree", 1, 1, Limits.DEGREE);
    // As in R, one further argument that is a fixed number is the degree.
    if (inputs.size() == 2 && inputs.get(1).columns().isEmpty() && !arguments.has("degree")) {
      degree =
          arguments.checkedWhole("degree", Calculator.value(inputs.remove(1)), 1, Limits.DEGREE);
    }
    if (inputs.stream().anyMatch(input -> input.columns().isEmpty())) {
      throw arguments.mistake("name the settings, as in degree = 2, raw = TRUE");
    }
    return new PolynomialSpec(
        call.text(),
        inputs,
        degree,
        arguments.flag("raw", false),
        inputs.size() > 1 || call.function().equals("polym"));
  }

  @Override
  public void request(SummaryRequest wanted) {
    inputs.forEach(input -> wanted.range(label, input));
  }

  @Override
  public Atom fitted(TrainingRows rows, TermStatistics found) {
    int[][] degrees = ProductAtom.degreesUpTo(degree, inputs.size());
    List<BasisAtom> parts =
        inputs.stream()
            .map(
                input ->
                    BasisAtom.of(
                        label,
                        input,
                        raw
                            ? Polynomials.powers(degree)
                            : PowerTriangle.orthonormal(
                                rows, label, input, degree, found.range(input).varying(label))))
            .toList();
    return multiple ? new ProductAtom(label, parts, degrees) : parts.get(0);
  }
}
