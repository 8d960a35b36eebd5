package dev.qrp.terms;

import dev.qrp.common.InputException;
import dev.qrp.data.Kind;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Operand;
import dev.qrp.formula.Resolver;
import dev.qrp.summary.SummaryRequest;
import dev.qrp.summary.TermStatistics;
import dev.qrp.summary.TrainingRows;
import java.util.List;
import java.util.Map;

/** What the formula asks of one atom, before the data are summarised. */
sealed interface AtomSpec
    permits NumberSpec, FactorSpec, VectorSpec, SplineSpec, PolynomialSpec, FourierSpec {
  /** Asks for what the atom must know of the rows. */
  void request(SummaryRequest wanted);

  Atom fitted(TrainingRows rows, TermStatistics found);

  static AtomSpec of(
      Expression atom,
      Resolver resolver,
      Map<String, Kind> kinds,
      Map<String, List<String>> entryNames) {
    AtomSpec spec = resolved(atom, resolver, kinds, entryNames);
    if (atom.variables().findAny().isEmpty()) {
      throw InputException.of("the term %s uses no column.", atom.text());
    }
    return spec;
  }

  private static AtomSpec resolved(
      Expression atom,
      Resolver resolver,
      Map<String, Kind> kinds,
      Map<String, List<String>> entryNames) {
    if (atom instanceof Expression.Name name && kinds.get(name.name()) == Kind.VECTOR) {
      return new VectorSpec(
          atom.text(), name.name(), entryNames.getOrDefault(name.name(), List.of()));
    } else if (atom instanceof Expression.Call call) {
      return switch (call.function()) {
        case "bs", "ns", "s", "piecewise" -> SplineSpec.of(call, resolver);
        case "poly", "polym" -> PolynomialSpec.of(call, resolver);
        case "fourier" -> FourierSpec.of(call, resolver);
        case "C" -> FactorSpec.withContrasts(call, resolver);
        default -> plain(atom, resolver);
      };
    }
    return plain(atom, resolver);
  }

  private static AtomSpec plain(Expression atom, Resolver resolver) {
    Operand operand = resolver.operand(atom);
    return operand.kind().isNumeric()
        ? new NumberSpec(atom.text(), operand.value())
        : FactorSpec.of(atom.text(), operand);
  }
}
