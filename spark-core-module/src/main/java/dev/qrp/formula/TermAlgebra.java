package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Text;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Wilkinson and Rogers' operators on sets of terms. A term is a set of atoms. */
final class TermAlgebra {
  private final List<String> rest;
  private final List<Expression> atoms = new ArrayList<>();
  private final Map<Expression, Integer> positions = new HashMap<>();
  private final List<BitSet> missed = new ArrayList<>();
  private boolean intercept = true;
  private boolean removing;

  TermAlgebra(List<String> rest) {
    this.rest = rest;
  }

  boolean intercept() {
    return intercept;
  }

  Expression atom(int position) {
    return atoms.get(position);
  }

  /** The terms that a minus named, but that were not there to remove. */
  List<List<Expression>> missed() {
    return missed.stream().map(term -> term.stream().mapToObj(atoms::get).toList()).toList();
  }

  Set<BitSet> expand(Expression expression) {
    Set<BitSet> terms = new LinkedHashSet<>();
    if (expression instanceof Expression.Parenthesised enclosed && isCondition(enclosed.inner())) {
      terms.add(single(enclosed.inner()));
    } else if (expression instanceof Expression.Parenthesised enclosed) {
      return expand(enclosed.inner());
    } else if (expression instanceof Expression.Chain chain && chain.operators().contains("|")) {
      throw InputException.of(
          "%s is not a term: random effects are not supported. For an intercept for each unit,"
              + " write y ~ x | unit. Put a logical or inside I().",
          Text.quote(chain.text()));
    } else if (expression instanceof Expression.Negation negation) {
      remove(terms, negation.inner());
    } else if (expression instanceof Expression.Constant constant
        && (constant.value() == 0 || constant.value() == 1)) {
      intercept = (constant.value() == 1) != removing;
    } else if (expression instanceof Expression.Rest) {
      rest.forEach(name -> terms.add(single(new Expression.Name(name))));
    } else if (expression instanceof Expression.Chain chain
        && !isCondition(chain)
        && !chain.operators().contains("%%")
        && !chain.operators().contains("%/%")) {
      terms.addAll(expand(chain.operands().get(0)));
      for (int i = 0; i < chain.operators().size(); i++) {
        apply(terms, chain.operators().get(i), chain.operands().get(i + 1));
      }
    } else if (expression instanceof Expression.Call call && placeOfBy(call) >= 0) {
      terms.addAll(nested(call, placeOfBy(call)));
    } else if (expression instanceof Expression.Name || expression instanceof Expression.Call) {
      terms.add(single(expression));
    } else {
      throw InputException.of(
          "%s is not a term. Put arithmetic inside I(), and a column's name in back-quotes.",
          Text.quote(expression.text()));
    }
    return terms;
  }

  /** The place of the argument {@code by} in a call of {@code s}, or −1. */
  static int placeOfBy(Expression.Call call) {
    return call.function().equals("s") ? call.names().indexOf("by") : -1;
  }

  /** {@code s(x, by = g)} is {@code g + s(x):g}. */
  private Set<BitSet> nested(Expression.Call call, int place) {
    List<String> names = new ArrayList<>(call.names());
    List<Expression> arguments = new ArrayList<>(call.arguments());
    names.remove(place);
    Expression by = arguments.remove(place);
    BitSet curve =
        single(new Expression.Call(call.spelling(), List.copyOf(names), List.copyOf(arguments)));
    Set<BitSet> terms = expand(by);
    terms.addAll(cross(Set.of(curve), terms));
    return terms;
  }

  /** As in R, a condition in parentheses is a term. */
  static boolean isCondition(Expression expression) {
    return expression instanceof Expression.Not
        || (expression instanceof Expression.Chain chain
            && (chain.isComparison() || chain.operators().contains("&")));
  }

  private static Set<BitSet> joined(Set<BitSet> terms) {
    BitSet all = new BitSet();
    terms.forEach(all::or);
    return Set.of(all);
  }

  private void apply(Set<BitSet> terms, String operator, Expression operand) {
    switch (operator) {
      case "+" -> terms.addAll(expand(operand));
      case "-" -> remove(terms, operand);
      case "^" -> raise(terms, operand);
      case "/" -> terms.addAll(cross(joined(terms), expand(operand)));
      case "%in%" -> {
        Set<BitSet> nested = cross(terms, joined(expand(operand)));
        terms.clear();
        terms.addAll(nested);
      }
      default -> {
        Set<BitSet> right = expand(operand);
        Set<BitSet> products = cross(terms, right);
        if (operator.equals(":")) {
          terms.clear();
        } else {
          terms.addAll(right);
        }
        terms.addAll(products);
      }
    }
    Limits.check(terms.size(), Limits.WIDE_COLUMNS, "terms in the formula");
  }

  private void remove(Set<BitSet> terms, Expression operand) {
    removing = !removing;
    for (BitSet term : expand(operand)) {
      if (!terms.remove(term)) {
        missed.add(term);
      }
    }
    removing = !removing;
  }

  private static void raise(Set<BitSet> terms, Expression power) {
    if (!(power instanceof Expression.Constant order)
        || order.value() < 1
        || order.value() % 1 != 0) {
      throw InputException.of(
          "^%s must be a whole number of at least 1. For a power of a column, write I(x^2).",
          power.text());
    }
    if (terms.size() == 1 && order.value() > 1) {
      throw new InputException(
          "^ crosses terms, and does nothing to a single one. For a power of a column, write"
              + " I(x^2).");
    }
    Set<BitSet> base = new LinkedHashSet<>(terms);
    for (int i = 1; i < Math.min(order.value(), base.size()); i++) {
      terms.addAll(cross(base, terms));
    }
  }

  private static Set<BitSet> cross(Set<BitSet> left, Set<BitSet> right) {
    Set<BitSet> products = new LinkedHashSet<>();
    for (BitSet first : left) {
      for (BitSet second : right) {
        BitSet product = (BitSet) first.clone();
        product.or(second);
        products.add(product);
      }
      Limits.check(products.size(), Limits.WIDE_COLUMNS, "terms in the formula");
    }
    return products;
  }

  private BitSet single(Expression atom) {
    if (positions.putIfAbsent(atom, atoms.size()) == null) {
      atoms.add(atom);
    }
    BitSet term = new BitSet();
    term.set(positions.getOrDefault(atom, 0));
    return term;
  }
}
