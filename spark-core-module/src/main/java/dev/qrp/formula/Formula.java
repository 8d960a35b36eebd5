package dev.qrp.formula;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;

/**
 * A model formula expanded into terms, in R's order.
 *
 * @param atoms the distinct pieces that terms multiply, such as {@code region} or {@code bs(x, df =
 *     5)}
 * @param terms for each term, the positions of its atoms, rising
 * @param offsets the terms whose coefficient is fixed at 1
 * @param predictors the columns that the right side reads
 * @param warnings what is allowed, but probably not meant
 */
public record Formula(
    String text,
    Expression response,
    boolean intercept,
    List<Expression> atoms,
    List<List<Integer>> terms,
    List<Expression> offsets,
    List<String> predictors,
    List<Warning> warnings,
    Parts parts)
    implements Serializable {

  private static final Set<String> FACTOR_MAKERS =
      Set.of(
          "factor",
          "as.factor",
          "ordered",
          "as.ordered",
          "relevel",
          "C",
          "interaction",
          "lump",
          "as.character",
          "addNA");

  /** Refuses broken text, so that a mistake shows before any data are read. */
  public static void checkSyntax(String text) {
    Parser.parse(text);
  }

  /** A term as the names of its coefficients spell it. */
  public static String spelled(String term) {
    return Parser.parse(term + " ~ 1").response().text();
  }

  /** Parses a formula whose dot, if it has one, stands for the given columns less the response. */
  public static Formula parse(String text, List<String> columns) {
    return parse(text, columns, columns);
  }

  /** Parses a formula on some columns, of which the dot may stand for only a part. */
  public static Formula parse(String text, List<String> columns, List<String> dotted) {
    List<Warning> warnings = new ArrayList<>();
    Sections sections = Sections.of(Naming.among(columns, Parser.parse(text), warnings::add));
    List<String> reserved = sections.reserved();
    List<String> free =
        dotted.stream()
            .filter(name -> reserved.stream().noneMatch(name::equalsIgnoreCase))
            .toList();
    Function<Expression, Formula> expanding =
        terms ->
            expanded(text, new Parser.Sides(sections.response(), terms), columns, free, warnings);
    Parts parts = sections.parts();
    if (sections.instrumented().isEmpty()) {
      Formula formula = expanding.apply(sections.terms());
      sections.checkPanel(formula);
      return parts.isPanel() && formula.terms().isEmpty()
          ? expanding
              .apply(sections.factorsAsTerms())
              .with(new Parts(List.of(), Integer.MAX_VALUE, parts.columns(), List.of()))
          : formula.with(parts);
    }
    Expression endogenous = sections.instrumented().get(0);
    Formula reduced = expanding.apply(sections.plus(sections.instrumented().get(1)));
    Formula own = expanding.apply(endogenous);
    for (List<Integer> term : own.terms()) {
      List<Expression> atoms = term.stream().map(own.atoms()::get).toList();
      if (atoms.stream().flatMap(Expression::variables).allMatch(reduced.predictors()::contains)) {
        throw InputException.of(
            "%s is endogenous, so it cannot be in another term or an instrument. Interactions with"
                + " an endogenous variable go beside it, as in y ~ g | d + d:g ~ z + z:g.",
            atoms.stream().map(Expression::text).collect(Collectors.joining(":")));
      }
    }
    if (!own.offsets().isEmpty()
        || !expanding.apply(sections.instrumented().get(1)).offsets().isEmpty()) {
      throw new InputException("an offset goes before the first bar, with the exogenous terms.");
    } else if (own.terms().isEmpty()) {
      throw new InputException(
          "the formula has instruments but no endogenous term. Write y ~ x | d ~ z.");
    }
    return expanding
        .apply(sections.plus(endogenous))
        .with(new Parts(parts.factors(), parts.shownTerms(), parts.columns(), List.of(reduced)));
  }

  /** A number, a column or arithmetic on them, such as a limit. */
  public static Expression value(String text, List<String> columns) {
    return Names.find(text, columns)
        .<Expression>map(Expression.Name::new)
        .orElseGet(
            () ->
                Naming.among(columns, Parser.parse("(" + text + ") ~ 1"), warning -> {})
                    .response()
                    .children()
                    .get(0));
  }

  /** The units of a panel supply its constant. */
  public Formula with(Parts newParts) {
    return new Formula(
        text,
        response,
        intercept && !newParts.isPanel(),
        atoms,
        terms,
        offsets,
        predictors,
        warnings,
        newParts);
  }

  /** With one more term, which comes before a panel's hidden ones. */
  Formula adding(Expression atom) {
    int shown = Math.min(terms.size(), parts.shownTerms());
    List<List<Integer>> allTerms = new ArrayList<>(terms);
    allTerms.add(shown, List.of(atoms.size()));
    return new Formula(
        text,
        response,
        intercept,
        ListUtils.union(atoms, List.of(atom)),
        allTerms,
        offsets,
        predictors,
        warnings,
        parts.shownTerms() > terms.size()
            ? parts
            : new Parts(parts.factors(), shown + 1, parts.columns(), parts.reduced()));
  }

  /** With one of the factors after the bar absorbed, and the others as hidden terms. */
  public Formula absorbing(String unit) {
    List<String> others = parts.factors().stream().filter(name -> !name.equals(unit)).toList();
    List<Expression> allAtoms = new ArrayList<>(atoms);
    List<List<Integer>> allTerms = new ArrayList<>(terms);
    for (String name : others) {
      Expression atom = Parts.asTerm(name);
      if (!allAtoms.contains(atom)) {
        allAtoms.add(atom);
      }
      allTerms.add(List.of(allAtoms.indexOf(atom)));
    }
    return new Formula(
        text,
        response,
        false,
        allAtoms,
        allTerms,
        offsets,
        Stream.concat(
                predictors.stream(), others.stream().map(Parts::columnsOf).flatMap(List::stream))
            .distinct()
            .toList(),
        warnings,
        new Parts(
            Stream.concat(Stream.of(unit), others.stream()).toList(),
            terms.size(),
            parts.columns(),
            parts.reduced()));
  }

  private static Formula expanded(
      String text,
      Parser.Sides sides,
      List<String> columns,
      List<String> dotted,
      List<Warning> warnings) {
    checkOperators(sides.predictors(), false);
    List<String> rest = withoutResponse(dotted, sides.response(), columns);
    TermAlgebra algebra = new TermAlgebra(rest);
    Set<BitSet> terms = algebra.expand(sides.predictors());
    // In R one writes ". - weights", so removing a column that the dot leaves out is no mistake.
    List<String> spare =
        Naming.hasDot(sides.predictors())
            ? columns.stream().filter(name -> !rest.contains(name)).toList()
            : List.of();
    for (List<Expression> term : algebra.missed()) {
      String label = term.stream().map(Expression::text).collect(Collectors.joining(":"));
      if (!(term.size() == 1
          && term.get(0) instanceof Expression.Name name
          && spare.stream().anyMatch(name.name()::equalsIgnoreCase))) {
        warnings.add(
            Warning.of(
                Warning.Kind.FORMULA,
                "the formula removes %s, which matches no term before the minus, so nothing is"
                    + " removed.%s",
                Text.quote(label),
                (columns.contains(label)
                    ? ""
                    : Names.suggestion(label, columns).map(" "::concat).orElse(""))));
      }
    }
    return of(text, sides.response(), algebra, terms, warnings);
  }

  /** Parses with no constants, and with each spelling a column of its own, as release 1 did. */
  public static Formula parseLiterally(String text, List<String> rest) {
    Parser.Sides sides = Naming.literally(Parser.parse(text));
    TermAlgebra algebra = new TermAlgebra(withoutResponse(rest, sides.response(), rest));
    return of(text, sides.response(), algebra, algebra.expand(sides.predictors()), List.of());
  }

  /** A formula that has only to name its two sides, because its terms are known or absent. */
  public static Formula withoutTerms(
      String text, Expression response, boolean intercept, List<String> predictors) {
    return new Formula(
        text,
        response,
        intercept,
        List.of(),
        List.of(),
        List.of(),
        predictors,
        List.of(),
        Parts.NONE);
  }

  private static List<String> withoutResponse(
      List<String> dotted, Expression response, List<String> columns) {
    Set<String> responses =
        response
            .variables()
            .map(name -> Names.find(name, columns).orElse(name))
            .collect(Collectors.toSet());
    if (responses.isEmpty()) {
      throw new InputException("the left side of the formula must name the response column.");
    }
    return dotted.stream().filter(name -> !responses.contains(name)).toList();
  }

  private static Formula of(
      String text,
      Expression response,
      TermAlgebra algebra,
      Set<BitSet> terms,
      List<Warning> warnings) {
    Map<Boolean, List<BitSet>> byOffset =
        terms.stream()
            .sorted(Comparator.comparingInt(BitSet::cardinality))
            .collect(Collectors.partitioningBy(term -> isOffset(algebra.atom(term.nextSetBit(0)))));
    List<BitSet> expanded = byOffset.getOrDefault(false, List.of());
    if (expanded.isEmpty() && !algebra.intercept()) {
      throw new InputException(
          "the formula has no terms and no intercept, so there is nothing to fit.");
    }
    BitSet used = new BitSet();
    expanded.forEach(used::or);
    List<Integer> kept = used.stream().boxed().toList();
    List<Expression> atoms = kept.stream().map(algebra::atom).toList();
    if (atoms.contains(response)) {
      throw InputException.of(
          "the response %s is also on the right side of the formula. Remove it there.",
          response.text());
    }
    List<Expression> offsets =
        byOffset.getOrDefault(true, List.of()).stream()
            .map(term -> algebra.atom(term.nextSetBit(0)))
            .toList();
    return new Formula(
        text,
        response,
        algebra.intercept(),
        atoms,
        expanded.stream()
            .map(
                term ->
                    term.stream().mapToObj(atom -> Collections.binarySearch(kept, atom)).toList())
            .toList(),
        offsets,
        Stream.concat(atoms.stream(), offsets.stream())
            .flatMap(Expression::variables)
            .distinct()
            .toList(),
        warnings.stream().distinct().toList(),
        Parts.NONE);
  }

  private static boolean isOffset(Expression atom) {
    return atom instanceof Expression.Call call && call.function().equals("offset");
  }

  /** Refuses what R accepts and silently reads as something else. */
  private static void checkOperators(Expression expression, boolean combined) {
    if (isOffset(expression) && combined) {
      throw InputException.of(
          "%s can only be added, as a term by itself. Do any arithmetic inside it.",
          expression.text());
    } else if (expression instanceof Expression.Chain chain) {
      if (chain.operands().get(0) instanceof Expression.Constant
          && chain.operators().get(0).equals("/")) {
        throw InputException.of(
            "%s is not a term. Put arithmetic inside I().", Text.quote(chain.text()));
      }
      boolean sum = List.of("+", "-").contains(chain.operators().get(0));
      for (int i = 0; i < chain.operands().size(); i++) {
        boolean removed = i > 0 && chain.operators().get(i - 1).equals("-");
        checkOperators(chain.operands().get(i), combined || !sum || removed);
      }
    } else if (expression instanceof Expression.Negation negation) {
      checkOperators(negation.inner(), true);
    } else if (expression instanceof Expression.Parenthesised enclosed
        && !TermAlgebra.isCondition(enclosed.inner())) {
      checkOperators(enclosed.inner(), combined);
    }
  }

  /** The columns that either side reads. */
  public List<String> variables() {
    Set<String> names = new LinkedHashSet<>();
    response.variables().forEach(names::add);
    names.addAll(predictors);
    parts.variables().forEach(names::add);
    return List.copyOf(names);
  }

  /** The columns that a row needs for its prediction. */
  public List<String> scored() {
    return Stream.concat(predictors.stream(), parts.factorColumns()).distinct().toList();
  }

  /** The columns that a function such as {@code factor} turns directly into categories. */
  public List<String> factorInputs() {
    return Stream.of(
            atoms.stream().flatMap(atom -> inputs(atom, true)),
            parts.factorColumns(),
            parts.reduced().stream().flatMap(other -> other.factorInputs().stream()))
        .flatMap(names -> names)
        .distinct()
        .toList();
  }

  /** The columns that are read in any other way. */
  public List<String> otherInputs() {
    return expressions().flatMap(expression -> inputs(expression, false)).distinct().toList();
  }

  /** The response, the atoms and all else that is computed for a row. */
  Stream<Expression> expressions() {
    return Stream.concat(quantities(), allAtoms());
  }

  private Stream<Expression> quantities() {
    return Stream.of(List.of(response), offsets, parts.columns().values())
        .flatMap(Collection::stream);
  }

  private Stream<Expression> allAtoms() {
    return Stream.concat(
        atoms.stream(), parts.reduced().stream().flatMap(other -> other.atoms.stream()));
  }

  /** The columns that must hold numbers, where the others could hold categories. */
  public List<String> numericInputs() {
    return Stream.concat(
            quantities(), allAtoms().filter(atom -> !(atom instanceof Expression.Name)))
        .flatMap(Formula::numericInputs)
        .distinct()
        .toList();
  }

  /** The columns that are terms or factors of a term as they stand. */
  public List<String> bareInputs() {
    return allAtoms()
        .filter(Expression.Name.class::isInstance)
        .flatMap(Expression::variables)
        .toList();
  }

  private static Stream<String> numericInputs(Expression expression) {
    if (expression instanceof Expression.Name) {
      return expression.variables();
    }
    boolean factor =
        expression instanceof Expression.Call call && FACTOR_MAKERS.contains(call.function());
    boolean comparesText =
        expression instanceof Expression.Chain chain
            && (chain.isComparison() || chain.operators().contains("%in%"))
            && chain.operands().stream().anyMatch(Formula::isText);
    boolean takesAny =
        expression instanceof Expression.Call call
            && List.of("is.na", "coalesce").contains(call.function());
    return expression.children().stream()
        .filter(
            child -> !((factor || comparesText || takesAny) && child instanceof Expression.Name))
        .flatMap(Formula::numericInputs);
  }

  private static boolean isText(Expression expression) {
    return expression instanceof Expression.Quoted
        || (expression instanceof Expression.Call call
            && call.function().equals("c")
            && call.arguments().stream().anyMatch(Formula::isText));
  }

  private static Stream<String> inputs(Expression expression, boolean ofFactors) {
    if (expression instanceof Expression.Name) {
      return ofFactors ? Stream.empty() : expression.variables();
    }
    boolean factor =
        expression instanceof Expression.Call call && FACTOR_MAKERS.contains(call.function());
    return expression.children().stream()
        .flatMap(child -> inputs(child, ofFactors != (factor && child instanceof Expression.Name)));
  }

  /** The names in the text that may be columns, with "." if it has a dot. */
  public static List<String> mentions(String text) {
    Parser.Sides sides = Naming.literally(Parser.parse(text));
    return Stream.of(sides.response(), sides.predictors())
        .flatMap(Formula::mentions)
        .distinct()
        .toList();
  }

  public static List<String> mentionsOnTheLeft(String text) {
    return mentions(Naming.literally(Parser.parse(text)).response()).distinct().toList();
  }

  private static Stream<String> mentions(Expression expression) {
    return expression instanceof Expression.Rest
        ? Stream.of(".")
        : expression instanceof Expression.Name
            ? expression.variables()
            : expression.children().stream().flatMap(Formula::mentions);
  }

  /** Those of a {@link #value}. Text that is no arithmetic is a column's name. */
  public static List<String> mentionsOfValue(String text) {
    try {
      return mentions("(" + text + ") ~ 1");
    } catch (InputException name) {
      return List.of(text);
    }
  }
}
