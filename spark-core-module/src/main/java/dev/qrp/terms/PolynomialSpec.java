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
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A call of {@code poly} or {@code polym}, on one number or several.
 *
 * @param given the polynomials that {@code coefs} sets
 */
record PolynomialSpec(
    String label,
    List<Computation> inputs,
    int degree,
    boolean raw,
    boolean multiple,
    Optional<Polynomials> given)
    implements AtomSpec {
  static PolynomialSpec of(Expression.Call call, Resolver resolver) {
    Arguments arguments =
        new Arguments(resolver, call, "x", Arguments.REST, "degree", "coefs", "raw", "simple");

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
        inputs.size() > 1 || call.function().equals("polym"),
        arguments.has("coefs")
            ? Optional.of(given(arguments, resolver, inputs.size() == 1 ? degree : 0))
            : Optional.empty());
  }

  /**
   * R keeps the recurrence's centres, and the squared norms of the monic polynomials from degree
   * −1.
   */
  private static Polynomials given(Arguments arguments, Resolver resolver, int degree) {
    if (arguments.get("coefs") instanceof Expression.Call list && list.function().equals("list")) {
      Arguments coefs = new Arguments(resolver, list, "alpha", "norm2");
      double[] norms = coefs.numbers("norm2");
      if (coefs.numbers("alpha").length == degree
          && norms.length == degree + 2
          && Arrays.stream(norms).allMatch(norm -> norm > 0)) {
        return Polynomials.orthonormal(
            norms[1],
            coefs.numbers("alpha"),
            IntStream.range(0, degree)
                .mapToDouble(k -> Math.sqrt(norms[k + 2] / norms[k + 1]))
                .toArray());
      }
    }
    throw arguments.mistake("coefs must be R's list of alpha and norm2, for one variable");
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
                            : given.isPresent()
                                ? given.get()
                                : PowerTriangle.orthonormal(
                                    rows, label, input, degree, found.range(input).varying(label))))
            .toList();
    return multiple ? new ProductAtom(label, parts, degrees) : parts.get(0);
  }
}
