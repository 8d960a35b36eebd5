package dev.qrp.formula;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.InputException;
import dev.qrp.data.Kind;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Refuses a formula that adds or compares a date's days and a timestamp's seconds. */
public final class TimeUnits {
  /** The functions whose value has the unit of their arguments. */
  private static final Set<String> KEEPING =
      Set.of(
          "I",
          "offset",
          "abs",
          "floor",
          "ceiling",
          "trunc",
          "round",
          "pmin",
          "pmax",
          "ifelse",
          "min",
          "max",
          "mean",
          "median",
          "quantile",
          "sd");

  private TimeUnits() {}

  public static void check(ModelSpec spec) {
    spec.formula().expressions().forEach(expression -> unit(expression, spec.kinds()));
  }

  /** {@link Kind#NUMBER} for anything but days and seconds. */
  @CanIgnoreReturnValue
  private static Kind unit(Expression expression, Map<String, Kind> kinds) {
    if (expression instanceof Expression.Name name) {
      return kinds.getOrDefault(name.name(), Kind.NUMBER);
    }
    Set<Kind> units =
        expression.children().stream()
            .map(child -> unit(child, kinds))
            .filter(kind -> kind == Kind.DATE || kind == Kind.TIMESTAMP)
            .collect(Collectors.toSet());
    boolean compares = expression instanceof Expression.Chain chain && chain.isComparison();
    if (expression instanceof Expression.Call call && call.function().equals("as.Date")) {
      return Kind.DATE;
    } else if (units.isEmpty() || !(compares || keepsUnit(expression))) {
      return Kind.NUMBER;
    } else if (units.size() > 1) {
      throw mixed(expression);
    }
    return compares ? Kind.NUMBER : units.iterator().next();
  }

  private static boolean keepsUnit(Expression expression) {
    if (expression instanceof Expression.Chain chain) {
      return List.of("+", "-").containsAll(chain.operators());
    }
    return !(expression instanceof Expression.Call call) || KEEPING.contains(call.function());
  }

  static InputException mixed(Expression whole) {
    return InputException.of(
        "%s mixes a date, which counts days, with a timestamp, which counts seconds. Put"
            + " as.Date() around the timestamp.",
        whole.text());
  }
}
