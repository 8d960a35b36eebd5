package dev.qrp.format;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.basis.BSplines;
import dev.qrp.basis.Basis;
import dev.qrp.basis.Fourier;
import dev.qrp.basis.NaturalSplines;
import dev.qrp.basis.Piecewise;
import dev.qrp.basis.Polynomials;
import dev.qrp.common.Limits;
import dev.qrp.formula.Arguments;
import dev.qrp.formula.Computation;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Learner;
import dev.qrp.formula.Operation;
import dev.qrp.formula.Resolver;
import dev.qrp.terms.BasisAtom;
import dev.qrp.terms.Contrasts;
import dev.qrp.terms.FactorAtom;
import dev.qrp.terms.NumberAtom;
import dev.qrp.terms.VectorAtom;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What each piece of a formula meant in release 1. */
final class Format1Atoms {
  private final Map<String, String> kinds;

  Format1Atoms(Map<String, String> kinds) {
    this.kinds = kinds;
  }

  JsonNode atom(Expression atom, Format1.Facts facts) throws Damage {
    if (atom instanceof Expression.Call call) {
      Expression input = call.arguments().get(0);
      if (call.function().equals("factor")) {
        return factor(call.text(), input, facts.levels());
      } else if (List.of("bs", "ns", "piecewise", "poly", "fourier").contains(call.function())) {
        Basis basis = basis(call, facts.numbers());
        List<String> suffixes =
            basis instanceof Polynomials && basis.width() == 1 ? List.of("") : basis.suffixes();
        return Atoms.write(new BasisAtom(call.text(), number(input), basis, suffixes));
      }
    }
    return switch (kind(atom)) {
      case "text", "boolean" -> factor(atom.text(), atom, facts.levels());
      case "vector" -> vectors((Expression.Name) atom, facts);
      default -> Atoms.write(new NumberAtom(atom.text(), number(atom)));
    };
  }

  /** Only a comparison, bare or directly inside I(), was a truth value. */
  private String kind(Expression expression) {
    if (expression instanceof Expression.Name name) {
      return kinds.getOrDefault(name.name(), "");
    }
    Expression inner =
        expression instanceof Expression.Call call && call.function().equals("I")
            ? call.arguments().get(0)
            : expression;
    return inner instanceof Expression.Chain chain && chain.isComparison() ? "boolean" : "number";
  }

  private JsonNode factor(String label, Expression input, List<String> categories) throws Damage {
    Damage.unless(!categories.isEmpty(), "a factor and its categories");
    Computation value = number(input);
    Computation text =
        switch (kind(input)) {
          case "text" -> value;
          case "boolean" -> value.then(Operation.LOGICAL_TEXT);
          case "date" -> value.then(Operation.DATE_TEXT);
          default -> value.then(Operation.NUMBER_TEXT);
        };
    return Atoms.write(new FactorAtom(label, text, categories, Contrasts.treatment(categories, 0)));
  }

  private static JsonNode vectors(Expression.Name column, Format1.Facts facts) throws Damage {
    double[] numbers = facts.numbers();
    Damage.unless(
        numbers.length == 2 && numbers[0] >= 1 && numbers[0] <= Limits.COLUMNS,
        "a term and its vectors");
    return Atoms.write(
        new VectorAtom(
            column.text(),
            column.name(),
            VectorAtom.entryNames(column.text(), facts.levels(), (int) numbers[0]),
            numbers[1] != 0));
  }

  private static Basis basis(Expression.Call call, double[] numbers) throws Damage {
    if (call.function().equals("poly")) {
      int degree = settings(call, "degree", "raw").whole("degree", 1, 1, Limits.DEGREE);
      Damage.unless(
          numbers.length == 0 || numbers.length == 1 + 2 * degree, "the parts of a polynomial");
      return numbers.length == 0
          ? Polynomials.powers(degree)
          : Polynomials.orthonormal(
              numbers[0],
              Arrays.copyOfRange(numbers, 1, degree + 1),
              Arrays.copyOfRange(numbers, degree + 1, numbers.length));
    } else if (call.function().equals("fourier")) {
      Damage.unless(numbers.length == 1, "harmonics and their period");
      return new Fourier(
          settings(call, "harmonics", "period").whole("harmonics", 1, 1, Limits.COLUMNS),
          numbers[0]);
    }
    Bases.checkKnots(0, numbers);
    return switch (call.function()) {
      case "ns" -> new NaturalSplines(numbers, false);
      case "bs" ->
          new BSplines(
              settings(call, "df", "knots", "degree", "spacing", "Boundary.knots")
                  .whole("degree", 3, 1, Limits.DEGREE),
              numbers,
              false);
      default ->
          new Piecewise(
              settings(call, "pieces", "degree", "knots", "spacing", "Boundary.knots")
                  .whole("degree", 1, 0, Limits.DEGREE),
              numbers);
    };
  }

  private static Arguments settings(Expression.Call call, String... parameters) {
    return new Arguments(
        new Resolver(Map.of(), new Learner.Refusing()),
        call,
        Stream.concat(Stream.of("x"), Stream.of(parameters)).toArray(String[]::new));
  }

  static Computation number(Expression expression) throws Damage {
    if (expression instanceof Expression.Name name) {
      return new Computation.Column(name.name());
    } else if (expression instanceof Expression.Constant constant) {
      return new Computation.Constant(constant.value());
    } else if (expression instanceof Expression.Parenthesised enclosed) {
      return number(enclosed.inner());
    } else if (expression instanceof Expression.Negation negation) {
      return number(negation.inner()).then(Operation.NEGATE);
    } else if (expression instanceof Expression.Call call) {
      return function(call.function(), number(call.arguments().get(0)));
    } else if (expression instanceof Expression.Chain chain) {
      Computation result = number(chain.operands().get(0));
      for (int i = 0; i < chain.operators().size(); i++) {
        Computation next = number(chain.operands().get(i + 1));
        String operator = chain.operators().get(i);
        result =
            operator.equals("-")
                ? Computation.of(Operation.ADD, result, next.then(Operation.NEGATE))
                : Computation.of(operation(operator), result, next);
      }
      return result;
    }
    throw new Damage("its formula cannot be read");
  }

  /** Logarithms to other bases keep release 1's rounding, on which a comparison may have turned. */
  private static Computation function(String name, Computation inner) throws Damage {
    return switch (name) {
      case "I" -> inner;
      case "log2" -> inner.then(Operation.LOG).then(Operation.MULTIPLY, 1 / Math.log(2));
      case "log10" -> inner.then(Operation.LOG).then(Operation.MULTIPLY, 1 / Math.log(10));
      default -> inner.then(operation(name));
    };
  }

  private static Operation operation(String word) throws Damage {
    return Operation.named(word).orElseThrow(() -> new Damage("its formula cannot be read"));
  }
}
