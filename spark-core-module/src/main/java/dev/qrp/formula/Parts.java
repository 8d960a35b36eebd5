package dev.qrp.formula;

import dev.qrp.data.Field;
import dev.qrp.options.FitKind;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a formula has beside its response and its terms.
 *
 * @param factors those after the bar: each a column, or {@linkplain #crossed several}. Once a fit
 *     has chosen, the first is absorbed, and the others are hidden terms.
 * @param shownTerms how many terms come before the hidden ones
 * @param columns the numbers that go with each row, such as its limits
 * @param reduced with instruments, the one formula that has them in place of the endogenous terms
 */
public record Parts(
    List<String> factors, int shownTerms, Map<Field, Expression> columns, List<Formula> reduced)
    implements Serializable {
  public static final Parts NONE = new Parts(List.of(), Integer.MAX_VALUE, Map.of(), List.of());

  public static final Field LOWER = Field.derived("lower limit");
  public static final Field UPPER = Field.derived("upper limit");
  public static final Field EVENT = Field.derived("event");

  /** Joins the columns of a factor such as state^year. A caret may be part of a column's name. */
  private static final String CROSS = "\u001f";

  static String crossed(Stream<String> columns) {
    return columns.collect(Collectors.joining(CROSS));
  }

  public static List<String> columnsOf(String factor) {
    return List.of(factor.split(CROSS, -1));
  }

  /** A factor as the formula writes it. */
  public static String label(String factor) {
    return factor.replace(CROSS, "^");
  }

  static Expression asTerm(String factor) {
    List<Expression> arguments =
        columnsOf(factor).stream().<Expression>map(Expression.Name::new).toList();
    Expression only =
        arguments.size() == 1
            ? arguments.get(0)
            : new Expression.Call(
                "interaction", Collections.nCopies(arguments.size(), ""), arguments);
    return new Expression.Call("factor", List.of(""), List.of(only));
  }

  public List<String> labels() {
    return factors.stream().map(Parts::label).toList();
  }

  public Stream<String> factorColumns() {
    return factors.stream().map(Parts::columnsOf).flatMap(List::stream).distinct();
  }

  public boolean isPanel() {
    return !factors.isEmpty();
  }

  /** The absorbed factor. */
  public String unit() {
    return factors.get(0);
  }

  public Parts with(Field field, Expression value) {
    Map<Field, Expression> more = new LinkedHashMap<>(columns);
    more.put(field, value);
    return new Parts(factors, shownTerms, more, reduced);
  }

  /** The kind of fit that these call for. Two at once are refused. */
  public Optional<FitKind> kind() {
    List<FitKind> kinds = new ArrayList<>();
    if (isPanel()) {
      kinds.add(reduced.isEmpty() ? FitKind.PANEL : FitKind.PANEL_WITH_INSTRUMENTS);
    }
    if (columns.containsKey(LOWER) || columns.containsKey(UPPER)) {
      kinds.add(FitKind.CENSORED);
    }
    if (columns.containsKey(EVENT)) {
      kinds.add(FitKind.SURVIVAL);
    }
    if (!reduced.isEmpty() && !isPanel()) {
      kinds.add(FitKind.INSTRUMENTS);
    }
    if (kinds.size() > 1) {
      throw kinds.get(0).refusal(kinds.get(1));
    }
    return kinds.stream().findFirst();
  }

  Stream<String> variables() {
    List<String> names = new ArrayList<>(factorColumns().toList());
    columns.values().forEach(column -> column.variables().forEach(names::add));
    reduced.forEach(formula -> names.addAll(formula.predictors()));
    return names.stream();
  }
}
