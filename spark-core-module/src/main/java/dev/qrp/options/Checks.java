package dev.qrp.options;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/** The checks that options share. */
public final class Checks {
  private Checks() {}

  static UnaryOperator<String> oneOf(String kind, String... choices) {
    return value -> Names.resolve(value, List.of(choices), kind);
  }

  static <E extends Enum<E>> UnaryOperator<String> oneOf(String kind, Class<E> choices) {
    return value -> Names.word(Names.choice(value, choices, kind));
  }

  static UnaryOperator<Integer> between(int least, int most, String what) {
    return value -> {
      if (value < least || value > most) {
        throw InputException.of(
            "the number of %s must be from %d to %,d, not %d.", what, least, most, value);
      }
      return value;
    };
  }

  static UnaryOperator<Integer> atLeast(int least, String what) {
    return value -> {
      if (value < least) {
        throw InputException.of("%s must be at least %d, not %d.", what, least, value);
      }
      return value;
    };
  }

  /** For an option whose default stands for no choice. */
  static <T> UnaryOperator<T> unless(T unset, UnaryOperator<T> check) {
    return value -> value.equals(unset) ? value : check.apply(value);
  }

  static double lambda(double value) {
    if (!(value > 0 && Double.isFinite(value))) {
      throw InputException.of(
          "the lasso's lambda must be a positive number, not %s.", Text.number(value));
    }
    return value;
  }

  static double step(double value) {
    if (!(value > 0 && Double.isFinite(value))) {
      throw InputException.of(
          "the step of a rounded response must be a positive number, not %s.", Text.number(value));
    }
    return value;
  }

  static double[] lambdas(double[] values) {
    Limits.check(values.length, Limits.LAMBDAS, "values of lambda");
    return Arrays.stream(values).map(Checks::lambda).toArray();
  }

  static double confidence(double value) {
    if (!(value > 0 && value < 1)) {
      throw InputException.of(
          "the confidence %s is outside (0, 1). Write 0.95 for 95%%.", Text.number(value));
    }
    return value;
  }

  /** The levels in order, without repeats. */
  public static double[] levels(double[] taus) {
    if (taus.length == 0) {
      throw new InputException("give at least one quantile level.");
    }
    for (double tau : taus) {
      if (!(tau > 0 && tau < 1)) {
        throw InputException.of("the quantile level %s is outside (0, 1).", Text.number(tau));
      }
    }
    // Rounding makes 0.1 + 0.2 the level 0.3.
    double[] levels =
        Arrays.stream(taus)
            .map(tau -> Math.min(Math.nextDown(1.0), Double.parseDouble(Text.number(tau))))
            .sorted()
            .distinct()
            .toArray();
    Limits.check(levels.length, Limits.QUANTILE_LEVELS, "quantile levels");
    return levels;
  }

  static double plannedSize(double value) {
    if (!(value >= 1 && Double.isFinite(value))) {
      throw InputException.of(
          "the planned number of clusters or rows must be at least 1, not %s.", Text.number(value));
    }
    return value;
  }

  static double[] shares(double[] values) {
    if (!Arrays.stream(values).allMatch(share -> share > 0 && Double.isFinite(share))) {
      throw new InputException("the planned shares must be positive, such as 0.9,0.1 or 1,1,2.");
    }
    return values;
  }
}
