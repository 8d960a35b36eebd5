package dev.qrp.terms;

import dev.qrp.data.Frame;
import dev.qrp.formula.Formula;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A product of atoms.
 *
 * @param full for each atom, whether a factor keeps the indicator of its baseline
 */
public record Term(List<Atom> atoms, List<Boolean> full) implements Serializable {

  /**
   * The formula's terms, with R's rule for baselines: drop one where the margin is in the model.
   */
  public static List<Term> of(Formula formula, List<Atom> atoms) {
    List<Term> terms = new ArrayList<>();
    boolean hasConstant = formula.intercept() || formula.parts().isPanel();
    for (List<Integer> term : formula.terms()) {
      List<Boolean> full = new ArrayList<>();
      for (int atom : term) {
        List<Integer> margin = term.stream().filter(other -> other != atom).toList();
        boolean covered =
            margin.isEmpty()
                || formula.terms().stream()
                    .limit(terms.size())
                    .anyMatch(earlier -> earlier.containsAll(margin));
        boolean suppliesConstant = !hasConstant && atoms.get(atom) instanceof FactorAtom;
        hasConstant |= suppliesConstant;
        full.add(!covered || suppliesConstant);
      }
      terms.add(new Term(term.stream().map(atoms::get).toList(), full));
    }
    return terms;
  }

  String label() {
    return atoms.stream().map(Atom::label).collect(Collectors.joining(":"));
  }

  /** A double, so that a runaway product can be refused rather than overflow. */
  double width() {
    return IntStream.range(0, atoms.size())
        .mapToDouble(i -> atoms.get(i).names(full.get(i)).size())
        .reduce(1, (a, b) -> a * b);
  }

  List<String> names() {
    List<String> names = atoms.get(0).names(full.get(0));
    for (int i = 1; i < atoms.size(); i++) {
      List<String> earlier = names;
      names =
          atoms.get(i).names(full.get(i)).stream()
              .flatMap(name -> earlier.stream().map(first -> first + ":" + name))
              .toList();
    }
    return names;
  }

  /** A basis is slow to evaluate, so those of earlier terms are kept in a map. */
  Slots evaluate(Frame frame, String variable, int order, Map<Atom, Slots> bases) {
    IntFunction<Slots> slots =
        i ->
            atoms.get(i) instanceof BasisAtom basis
                ? bases.computeIfAbsent(
                    basis, unseen -> basis.evaluate(frame, true, variable, order))
                : atoms.get(i).evaluate(frame, full.get(i), variable, order);
    Slots product = slots.apply(0);
    for (int i = 1; i < atoms.size(); i++) {
      product = product.times(slots.apply(i), frame.rows());
    }
    return product;
  }
}
